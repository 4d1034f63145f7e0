"""The network maps of the link's pairs of constellations."""

from collections.abc import Sequence
from functools import cache
from itertools import zip_longest

from ....relaying.demapper import NetworkDemapper
from ....relaying.maps import NetworkMaps, map_name
from ....relaying.plans import RULES
from ..wire.rungs import Layered, Shape, bits_of
from .shapes import points_of

Masks = tuple[int, ...]
"""For each stream, the bits of the joint label that it XORs: A's, and then B's."""
MOST_JOINT_BITS = 4
"""Past 16 states the joint decoder is too slow for the link."""
_MOST_NAMED_BITS = 6
"""Past 64 states the maps are too many to have names."""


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
def carried_maps(pair: tuple[Shape, ...]) -> dict[str, Masks]:
    """The maps that cells can carry, by name, with the plain one first.

    A cell has a label for one cell of each end, so a stream may XOR no more. Under H-PNC the second
    layer is for the relay itself, which leaves no choice.
    """
    plain = plain_masks(pair)
    if sum(map(bits_of, pair)) > _MOST_NAMED_BITS:
        return {"xor": plain}
    maps = NetworkMaps([*map(points_of, pair)])
    named = {name: tuple(maps.masks(name)) for name in maps.names}
    carried = {name: masks for name, masks in named.items() if masks == plain}
    if not isinstance(pair[0], Layered):
        ends = sum(own_masks(pair, 0)), sum(own_masks(pair, 1))
        for name, masks in named.items():
            if all((mask & end).bit_count() <= 1 for mask in masks for end in ends):
                carried[name] = masks
    return carried


@cache
def maps_under(mapping: str, pair: tuple[Shape, ...]) -> dict[str, Masks]:
    """Those among which a rule of `RelayDecoder` may choose. Without the joint decoder there is no
    choosing, and a rule takes the plain map, as the mapping "plain" always does."""
    carried = carried_maps(pair)
    if mapping in RULES and sum(map(bits_of, pair)) <= MOST_JOINT_BITS:
        return carried
    if mapping in (*RULES, "plain") or (mapping == "xor" and len(carried) == 1):
        return dict([next(iter(carried.items()))])
    if mapping == "xor":
        mapping = map_name(NetworkMaps([*map(points_of, pair)]).number("xor"))
    if mapping not in carried:
        known = ", ".join([*RULES, "xor", *sorted(carried.keys() - {"xor"})])
        raise ValueError(f"cells cannot carry the mapping {mapping!r} with this rung; use {known}")
    return {mapping: carried[mapping]}


@cache
def network_demapper(pair: tuple[Shape, ...], masks: Masks) -> NetworkDemapper:
    return NetworkDemapper([*map(points_of, pair)], masks)


def can_cancel(pair: tuple[Shape, ...]) -> bool:
    """Under a second 16QAM, neither end's own bits are worth decoding."""
    return pair != ("16qam", "16qam")
