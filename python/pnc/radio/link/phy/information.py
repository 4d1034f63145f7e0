"""How much of a code's rate a channel can carry, from the SNRs of its carriers.

The tables hold the mutual information of a coded bit, which the link's own demappers measure once
on seeded noise. They are for a fade state of random phase, as B's rotation makes it. A steady one
is measured when it is asked for.

SNRs are in dB, with a row of carriers for each case.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from .... import _native
from ....support.checks import Floats, Samples
from ..wire.rungs import LOWEST, RATES, Shape, bits_of
from .maps import Masks, can_cancel, network_demapper, own_masks
from .overlay_llrs import overlay_llrs
from .shapes import llrs_of, points_of

_STEP = 3
"""dB between the SNRs of a pair's table, which is smooth enough to interpolate."""
_PAIR_SNRS = np.arange(-12, 40, _STEP)
_PAIR_SHAPE = (_PAIR_SNRS.size, _PAIR_SNRS.size)
_SINGLE_SNRS = np.arange(-20, 41.0)
_DRAWS = 512
"""Stratified, so many give the information to about 0.01."""
_GAP, _LOWEST_LOSS = 1.0, 0.15
"""In dB: how far the codes are from the limit, and what the fast arithmetic adds to that with
the code of the lowest rate."""


@cache
def _draws(*modulations: Shape) -> tuple[Samples, Samples, list[Samples]]:
    """Noise, phases, and each source's symbols, with every joint label equally often."""
    random, labels, sent = np.random.default_rng(0), np.arange(_DRAWS), []
    for points in map(points_of, modulations):
        if points.size > labels.max() + 1:
            # There are too few draws left for all its points.
            labels = np.resize(random.permutation(points.size), _DRAWS)
        labels, own = np.divmod(labels, points.size)
        sent.append(points[own])
    energies = -np.log(random.permutation(np.arange(0.5, _DRAWS)) / _DRAWS)
    angles = np.exp(2j * np.pi * np.array([random.permutation(_DRAWS) for _ in "np"]) / _DRAWS)
    return (np.sqrt(energies) * angles[0]).astype("F"), angles[1].astype("F"), sent


def information(llrs: Floats, shape: Sequence[int]) -> Floats:
    """For each stream. True LLRs tell their own worth, without the bits that were sent."""
    sizes = abs(llrs)
    odds = np.exp(-sizes)
    doubt = (np.log1p(odds) + sizes * odds / (1 + odds)) / np.float32(np.log(2))
    return 1 - doubt.reshape(len(llrs), *shape, -1).mean(axis=-1)


@cache
def _single_table(modulation: Shape, rows: int | None = None) -> Floats:
    noise, _, (sent,) = _draws(modulation)
    h = np.broadcast_to(10 ** (_SINGLE_SNRS[:, None] / 20), (_SINGLE_SNRS.size, _DRAWS))
    llrs = llrs_of(modulation, (h * sent + noise).ravel(), h.ravel())
    table = information(llrs, _SINGLE_SNRS.shape)
    return (table.mean(axis=0) if rows is None else table[:rows].min(axis=0)).astype(float)


def _worst_stream(pair: tuple[Shape, ...], by_stream: Floats) -> Floats:
    """Ends with one constellation give each word an equal share of strong and weak bits."""
    return by_stream.mean(axis=0) if pair[0] == pair[1] else by_stream.min(axis=0)


@cache
def _pair_table(pair: tuple[Shape, ...], masks: Masks) -> Floats:
    """By both SNRs: the network-coded streams; where one can be cancelled, A's and B's own bits."""
    seen = _seen_together(pair)

    def of(streams: Masks) -> Floats:
        return information(network_demapper(pair, streams).llrs(*seen, 1), _PAIR_SHAPE)

    own = [of(own_masks(pair, end)).min(axis=0) for end in (0, 1) if can_cancel(pair)]
    return np.array([_worst_stream(pair, of(masks)), *own], float)


@cache
def _overlay_table(under: Shape, over: Shape) -> Floats:
    llrs = overlay_llrs(under, over, *_seen_together((under, over)))
    return information(llrs.T, _PAIR_SHAPE).mean(axis=0)[None].astype(float)


def _seen_together(pair: tuple[Shape, ...]) -> tuple[Samples, Samples, Samples]:
    """y and both gains, for every entry of a pair's table."""
    noise, phases, (a, b) = _draws(*pair)
    gains = (10 ** (_PAIR_SNRS / 20)).astype("f")
    h_a, h_b = np.broadcast_arrays(gains[:, None, None], gains[:, None] * phases)
    return (h_a * a + h_b * b + noise).ravel(), h_a.ravel(), h_b.ravel()


def _looked_up(tables: Floats, snrs_a: Floats, snrs_b: Floats) -> Floats:
    """For each table, the mean over the carriers."""
    return _native.mean_lookup(tables, _PAIR_SNRS[0], _STEP, snrs_a, snrs_b)


def overlay_rate(under: Shape, over: Shape, snrs_under: Floats, snrs_over: Floats) -> Floats:
    """Of an overlay's words, with the other end's turn under them."""
    return _looked_up(_overlay_table(under, over), snrs_under, snrs_over)[0]


def single_rate(modulation: Shape, snrs: Floats, rows: int | None = None) -> Floats:
    """Of words that have all of a symbol's bits, or of the worst of its first `rows`."""
    table = _single_table(modulation, rows)[None, :, None]
    return _native.mean_lookup(table, _SINGLE_SNRS[0], 1, snrs, snrs)[0]


def _with_cancelling(
    pair: tuple[Shape, ...], coded: Floats, own: Sequence[Floats], snrs: Sequence[Floats]
) -> Floats:
    """The better of the network-coded bits alone, and of the stronger end first and the other in
    the clear. The joint decoder, which does better than both, is the link's reserve."""
    if not len(own):
        return coded
    strong = int(snrs[1].sum() > snrs[0].sum())
    weak = single_rate(pair[1 - strong], snrs[1 - strong], bits_of(pair[1 - strong]))
    return np.maximum(coded, np.minimum(own[strong], weak))


def pair_rate(pair: tuple[Shape, ...], snrs_a: Floats, snrs_b: Floats, masks: Masks) -> Floats:
    """With B's rotation."""
    coded, *own = _looked_up(_pair_table(pair, masks), snrs_a, snrs_b)
    return _with_cancelling(pair, coded, own, (snrs_a, snrs_b))


def steady_rate(
    pair: tuple[Shape, ...], snrs_a: Floats, snrs_b: Floats, phases: Floats, maps: Iterable[Masks]
) -> Floats:
    """Without it: at these `phases` of h_b / h_a, with the best of the maps. The SNRs have a row
    for each case."""
    noise, _, (a, b) = _draws(*pair)
    # These strides are prime to the labels' order, so that each label meets all carriers.
    carriers = np.arange(_DRAWS) * 7 // 3 % snrs_a.shape[-1]
    h_a, h_b = ((10 ** (snrs[:, carriers] / 20)).astype("F") for snrs in (snrs_a, snrs_b))
    h_b *= np.exp(1j * phases[np.arange(_DRAWS) * 5 // 3 % phases.size])
    seen = (h_a * a + h_b * b + noise).ravel(), h_a.ravel(), h_b.ravel(), 1

    def worst(streams: Masks) -> Floats:
        return information(network_demapper(pair, streams).llrs(*seen), h_a.shape[:1]).min(axis=0)

    own = [worst(own_masks(pair, end)) for end in (0, 1) if can_cancel(pair)]
    coded = np.max([worst(masks) for masks in maps], axis=0)
    return _with_cancelling(pair, coded, own, (snrs_a, snrs_b))


@cache
def needed(rate: str) -> float:
    """The information at which words of this rate mostly get through. It is that of BPSK at the
    family's distance from the limit, and holds for the other constellations too."""
    table, gap = _single_table("bpsk"), _GAP + _LOWEST_LOSS * (RATES[rate] == LOWEST.rate)
    limit = np.interp(float(Fraction(rate)), table[table < 0.99], _SINGLE_SNRS[table < 0.99])
    return float(np.interp(limit + gap, _SINGLE_SNRS, table))
