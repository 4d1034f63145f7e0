"""The network maps of the link's pairs of constellations."""

from collections.abc import Sequence
from functools import cache
from itertools import zip_longest

from ....relaying.demapper import NetworkDemapper
from ..wire.rungs import Shape, bits_of
from .shapes import points_of

Masks = tuple[int, ...]
"""For each stream, the bits of the joint label that it XORs: A's, and then B's."""


def own_masks(pair: Sequence[Shape], end: int) -> Masks:
    """The bits of end 0 or 1 as they are."""
    bits_a, bits_b = map(bits_of, pair)
    singles = tuple(1 << bit for bit in reversed(range(bits_a + bits_b)))
    return singles[bits_a:] if end else singles[:bits_a]


def plain_masks(pair: Sequence[Shape]) -> Masks:
    """Bit i of A is XORed with bit i of B. Where one has more, the rest go as they are."""
    a, b = own_masks(pair, 0), own_masks(pair, 1)
    return tuple(of_a | of_b for of_a, of_b in zip_longest(a, b, fillvalue=0))


@cache
def network_demapper(pair: tuple[Shape, ...], masks: Masks) -> NetworkDemapper:
    return NetworkDemapper([*map(points_of, pair)], masks)


def can_cancel(pair: tuple[Shape, ...]) -> bool:
    """Under a second 16QAM, neither end's own bits are worth decoding."""
    return pair != ("16qam", "16qam")
