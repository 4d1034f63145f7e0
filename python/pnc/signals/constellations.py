"""Labelled constellations of unit mean energy. Point i has label i, first bit highest."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..support import checks

Modulation = Any
"""A name, a list of points in label order, or a GNU Radio constellation object."""

MAX_BITS = 6


def gray_levels(bits: int) -> checks.Floats:
    """Equally spaced amplitudes by Gray label, the highest for label 0."""
    place = np.arange(2**bits)
    levels = np.empty(2**bits)
    levels[place ^ (place >> 1)] = 2**bits - 1 - 2 * place
    return levels


def square_qam(bits_per_axis: int) -> NDArray[np.complex128]:
    """Gray-labelled, and not scaled."""
    levels = gray_levels(bits_per_axis)
    return (1j * levels[:, None] + levels).ravel()


_NAMED = {
    "bpsk": gray_levels(1),
    "qpsk": square_qam(1),
    "8psk": np.exp(1j * np.pi * (7 - gray_levels(3)) / 8),
    "16qam": square_qam(2),
    "64qam": square_qam(3),
}
MODULATIONS: tuple[str, ...] = tuple(_NAMED)


def constellation(modulation: Modulation) -> checks.Samples:
    """The points of a modulation, scaled to unit mean energy.

    >>> (constellation("qpsk") * 2**0.5).round().tolist()
    [(1+1j), (-1+1j), (1-1j), (-1-1j)]
    """
    if isinstance(modulation, str):
        modulation = _NAMED[checks.choice("modulation", modulation.lower(), _NAMED)]
    elif hasattr(modulation, "points"):
        modulation = _points_of_gnuradio(modulation)
    points = checks.numeric("a constellation", modulation).astype(complex)
    if points.ndim != 1 or points.size not in [2**bits for bits in range(1, MAX_BITS + 1)]:
        raise ValueError(
            f"a constellation needs 2, 4, 8, 16, 32 or 64 points, not shape {points.shape}"
        )
    if not np.isfinite(points).all() or np.unique(points).size < points.size:
        raise ValueError("a constellation's points must be finite and all different")
    points /= abs(points).max()
    return (points / np.sqrt(np.mean(abs(points) ** 2))).astype(np.complex64)


def _points_of_gnuradio(modulation: Any) -> ArrayLike:
    if modulation.dimensionality() != 1:
        raise ValueError("a constellation must have one point per symbol (dimensionality 1)")
    points = np.array(modulation.points())
    return points[list(modulation.pre_diff_code())] if modulation.apply_pre_diff_code() else points


def plain(modulation: Modulation) -> Modulation:
    """A copy that can be pickled, as GNU Radio's objects cannot, and gives the very same points."""
    if hasattr(modulation, "points"):
        return _points_of_gnuradio(modulation)
    return modulation if isinstance(modulation, str) else np.array(modulation)


def plain_pair(modulations: Sequence[Modulation]) -> Sequence[Modulation]:
    return modulations if isinstance(modulations, str) else [plain(each) for each in modulations]


def bits_per_symbol(modulation: Modulation) -> int:
    return constellation(modulation).size.bit_length() - 1


def constellation_pair(
    modulations: Sequence[Modulation], limit: int = 2**MAX_BITS
) -> tuple[checks.Samples, checks.Samples]:
    """A's and B's points, from a pair of modulations or a name such as "qpsk-bpsk"."""
    pair = modulations.split("-") if isinstance(modulations, str) else modulations
    if not hasattr(pair, "__len__") or len(pair) != 2:
        raise ValueError(f"modulations must be a pair such as qpsk-bpsk, not {modulations!r}")
    points_a, points_b = constellation(pair[0]), constellation(pair[1])
    if points_a.size * points_b.size > limit:
        raise ValueError(
            f"these modulations give {points_a.size * points_b.size} joint states; "
            f"the limit is {limit}"
        )
    return points_a, points_b


def pair_bits(modulations: Sequence[Modulation]) -> tuple[int, int]:
    points_a, points_b = constellation_pair(modulations)
    return bits_per_symbol(points_a), bits_per_symbol(points_b)


class Mapper:
    """The heterogeneous mapper: codeword j of a source rides on bit j of every symbol.

    >>> (Mapper("qpsk").map([[0, 1], [1, 1]]) * 2**0.5).round().tolist()
    [(-1+1j), (-1-1j)]
    """

    def __init__(self, modulation: Modulation) -> None:
        self.points = constellation(modulation)
        self.bits_per_symbol = bits_per_symbol(self.points)

    def map(self, codewords: ArrayLike) -> checks.Samples:
        """From shape (bits_per_symbol, n) to (n,)."""
        n = (np.shape(codewords) or (1,))[-1]
        words = checks.words("codewords", codewords, self.bits_per_symbol, n)
        return _native.map_words(self.points, words, n)
