"""How much of a code's rate a channel can carry, from the SNRs of its carriers.

The tables hold the mutual information of a coded bit, which the link's own demappers measure once
on seeded noise. A pair's fade state has a random phase, as B's rotation makes it.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from ....support.checks import Floats, Samples
from ..wire.rungs import LOWEST, RATES, Shape, bits_of
from .maps import can_cancel, network_demapper, own_masks, plain_masks
from .shapes import demapper, points_of

_STEP = 3
"""dB between the SNRs of a pair's table, which is smooth enough to interpolate."""
_PAIR_SNRS = np.arange(-12, 40, _STEP)
_SINGLE_SNRS = np.arange(-20, 31.0)
_DRAWS = 512
"""Stratified, so many give the information to about 0.01."""
_GAP, _LOWEST_LOSS = 1.0, 0.15
"""In dB: how far the codes are from the limit, and what the fast arithmetic adds to that with
the code of the lowest rate."""


def _draws(*modulations: Shape) -> tuple[Samples, Samples, list[Samples]]:
    """Noise, phases, and each source's symbols, with every joint label equally often."""
    random, labels, sent = np.random.default_rng(0), np.arange(_DRAWS), []
    for points in map(points_of, modulations):
        labels, own = np.divmod(labels, points.size)
        sent.append(points[own])
    energies = -np.log(random.permutation(np.arange(0.5, _DRAWS)) / _DRAWS)
    angles = np.exp(2j * np.pi * np.array([random.permutation(_DRAWS) for _ in "np"]) / _DRAWS)
    return (np.sqrt(energies) * angles[0]).astype("F"), angles[1].astype("F"), sent


def _information(llrs: Floats, shape: Sequence[int]) -> Floats:
    """For each stream. True LLRs tell their own worth, without the bits that were sent."""
    sizes = abs(llrs)
    odds = np.exp(-sizes)
    doubt = (np.log1p(odds) + sizes * odds / (1 + odds)) / np.float32(np.log(2))
    return 1 - doubt.reshape(len(llrs), *shape, _DRAWS).mean(axis=-1)


@cache
def _single_table(modulation: Shape, rows: int | None = None) -> Floats:
    noise, _, (sent,) = _draws(modulation)
    h = np.broadcast_to(10 ** (_SINGLE_SNRS[:, None] / 20), (_SINGLE_SNRS.size, _DRAWS))
    llrs = demapper(modulation).llrs((h * sent + noise).ravel(), h.ravel(), 1)
    table = _information(llrs, _SINGLE_SNRS.shape)
    return table.mean(axis=0) if rows is None else table[:rows].min(axis=0)


@cache
def _pair_table(pair: tuple[Shape, ...]) -> Floats:
    """By both SNRs: the network-coded streams; where one can be cancelled, A's and B's own bits."""
    noise, phases, (a, b) = _draws(*pair)
    gains = (10 ** (_PAIR_SNRS / 20)).astype("f")
    h_a, h_b = np.broadcast_arrays(gains[:, None, None], gains[:, None] * phases)
    seen = (h_a * a + h_b * b + noise).ravel(), h_a.ravel(), h_b.ravel(), 1
    coded = _information(network_demapper(pair, plain_masks(pair)).llrs(*seen), h_a.shape[:2])
    rows = [coded.mean(axis=0) if pair[0] == pair[1] else coded.min(axis=0)]
    for end in (0, 1) if can_cancel(pair) else ():
        rows.append(
            _information(
                network_demapper(pair, own_masks(pair, end)).llrs(*seen), h_a.shape[:2]
            ).min(axis=0)
        )
    return np.array(rows)


def single_rate(modulation: Shape, snrs: Floats, rows: int | None = None) -> float:
    """Of words that have all of a symbol's bits, or of the worst of its first `rows`."""
    return float(np.interp(snrs, _SINGLE_SNRS, _single_table(modulation, rows)).sum()) / snrs.size


def pair_rate(pair: tuple[Shape, ...], snrs_a: Floats, snrs_b: Floats) -> float:
    """The better of the XOR bits alone, and of the stronger end first and the other in the clear.
    The joint decoder, which does better than both, is the link's reserve."""
    snrs = np.array([snrs_a, snrs_b])
    places = np.minimum(np.maximum((snrs - _PAIR_SNRS[0]) / _STEP, 0), _PAIR_SNRS.size - 1.001)
    (i, j), (u, v) = places.astype(int), places % 1
    corners = _pair_table(pair)[:, [i, i, i + 1, i + 1], [j, j + 1, j, j + 1]]
    weights = np.array([(1 - u) * (1 - v), (1 - u) * v, u * (1 - v), u * v]) / u.size
    coded, *own = (corners.reshape(len(corners), -1) @ weights.ravel()).tolist()
    strong = int(snrs.sum(axis=1).argmax())
    if not own or own[strong] <= coded:
        return coded
    weak = pair[1 - strong]
    return max(coded, min(own[strong], single_rate(weak, snrs[1 - strong], bits_of(weak))))


@cache
def needed(rate: str) -> float:
    """The information at which words of this rate mostly get through. It is that of BPSK at the
    family's distance from the limit, and holds for the other constellations too."""
    table, gap = _single_table("bpsk"), _GAP + _LOWEST_LOSS * (RATES[rate] == LOWEST.rate)
    limit = np.interp(float(Fraction(rate)), table[table < 0.99], _SINGLE_SNRS[table < 0.99])
    return float(np.interp(limit + gap, _SINGLE_SNRS, table))
