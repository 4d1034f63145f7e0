"""Constrained rates: how fast a code can be, for given constellations and a way of decoding.

Every bit of the joint label x carries a word of one linear code. A relay that decodes x up to a
subspace K of labels must also resolve every larger subspace V, which allows the rate
1 - H(x mod K | y, x mod V) / (dim V - dim K) (Hern and Narayanan, 2013).
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ..support import checks
from .channel import linear_snr
from .constellations import constellation

Array = NDArray[Any]
_FADES = 40_000


@cache
def subspaces(size: int) -> tuple[Array, Array, Array]:
    """A row of members for every subspace of the labels, and the pairs (inner, outer) of them."""
    found = level = {frozenset([0])}
    while level:
        level = {
            space | {member ^ new for member in space}
            for space in level
            for new in range(size)
            if new not in space
        }
        found = found | level
    spaces = sorted(found, key=lambda space: (len(space), sorted(space)))
    members = np.array([[label in space for label in range(size)] for space in spaces], np.float32)
    sizes = members.sum(axis=1)
    inner, outer = np.nonzero((members @ members.T == sizes[:, None]) & (sizes[:, None] < sizes))
    return members, inner, outer


def rates_by_kernel(clean: Array, sent: Array, noise: Array, weights: Array) -> Array:
    """For each subspace K. A row of `clean` has the noiseless points of one draw, by label."""
    size = clean.shape[1]
    members, inner, outer = subspaces(size)
    shifted = np.take_along_axis(clean, sent[:, None] ^ np.arange(size), axis=1)
    metrics = abs(noise[:, None]) ** 2 - abs(shifted[:, :1] + noise[:, None] - shifted) ** 2
    logs = weights.astype(np.float32) @ np.log2(np.exp(metrics).astype(np.float32) @ members.T)
    dimensions = np.log2(members.sum(axis=1))
    allowed = 1 - (logs[outer] - logs[inner]) / (dimensions[outer] - dimensions[inner])
    # The last subspace is the whole, of which nothing is decoded.
    return np.append(np.minimum.reduceat(allowed, np.flatnonzero(np.diff(inner, prepend=-1))), 1)


def channel_cases(
    a: Array, b: Array, channel: str, theta: float | None
) -> Iterator[tuple[Array, Array, Array, Array]]:
    """The channels that the code must get through, each as weighted draws."""
    size = a.size * b.size
    if checks.choice("channel", channel, ("awgn", "fast")) == "fast":
        count = _FADES // max(1, size // 8)
        random = np.random.default_rng(0)
        h_a, h_b, noise = random.normal(0, 0.5**0.5, (3, count, 2)) @ [1, 1j]
        clean = np.outer(h_a, a)[:, :, None] + np.outer(h_b, b)[:, None]
        yield clean.reshape(count, size), np.arange(count) % size, noise, np.full(count, 1 / count)
        return
    nodes, weights = np.polynomial.hermite.hermgauss(14 if size <= 16 else 6)
    noise = np.tile((nodes[:, None] + 1j * nodes).ravel(), size)
    shares = np.tile(np.outer(weights, weights).ravel(), size) / np.pi / size
    sent = np.repeat(np.arange(size), nodes.size**2)
    for angle in np.arange(16) * np.pi / 16 if theta is None else [checks.real("theta", theta)]:
        clean = (a[:, None] + b * np.exp(1j * angle)).ravel()
        yield np.broadcast_to(clean, (sent.size, size)), sent, noise, shares


def scaled(points: Array, snr: float) -> Array:
    return points.astype(complex) * linear_snr(snr) ** 0.5


def link_rate(snr: float, channel: str = "awgn") -> float:
    """The capacity of one BPSK link.

    >>> round(link_rate(-5.27), 3)
    0.333
    """
    (case,) = channel_cases(scaled(constellation("bpsk"), snr), np.zeros(1), channel, 0)
    return float(rates_by_kernel(*case)[0])


def thresholds(
    rates: Callable[[float], dict[str, float]], code_rate: float, low: float, high: float
) -> dict[str, float]:
    """For each kind, the SNR above which `rates(snr)` stays over the code's, if in range."""
    rates = cache(rates)
    grid = np.linspace(high, low, min(int(high - low) + 2, 40))
    found = {}
    for kind in rates(high):
        short = next((i for i, snr in enumerate(grid) if rates(snr)[kind] < code_rate), 0)
        if short:
            found[kind] = scipy.optimize.brentq(
                lambda snr, kind=kind: rates(snr)[kind] - code_rate,
                grid[short],
                grid[short - 1],
                xtol=0.003,
            )
    return found
