"""Network maps that are linear over GF(2) and obey the exclusive law."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..signals.constellations import Modulation, constellation_pair, pair_bits
from ..support import checks


def map_name(number: int) -> str:
    return f"c{number}"


def xor_masks(bits_a: int, bits_b: int) -> list[int]:
    """The map "xor", which repeats the smaller source's bits along the larger one's."""
    return [
        1 << (bits_a + bits_b - 1 - stream % bits_a) | 1 << (bits_b - 1 - stream % bits_b)
        for stream in range(max(bits_a, bits_b))
    ]


class NetworkMaps:
    """All such maps of a pair of modulations, named c1, c2, ... and numbered from 1.

    Stream s of a map is bit s of the larger source, XORed with some bits of the smaller. For
    QPSK-BPSK they are those of Zhang and Cai (2018), Table II:

    >>> maps = NetworkMaps(("qpsk", "bpsk"))
    >>> [maps.describe(name) for name in maps.names]
    ['a1, a2^b', 'a1^b, a2', 'a1^b, a2^b']
    """

    def __init__(self, modulations: Sequence[Modulation] = ("qpsk", "bpsk")) -> None:
        self._points = constellation_pair(modulations)
        self.bits_a, self.bits_b = pair_bits(self._points)
        self.streams = max(self.bits_a, self.bits_b)
        self._masks: list[list[int]] = _native.linear_maps(self.bits_a, self.bits_b)
        self.names = [map_name(number + 1) for number in range(len(self._masks))]

    def number(self, mapping: str) -> int:
        if mapping == "xor":
            return self._masks.index(xor_masks(self.bits_a, self.bits_b)) + 1
        if mapping not in self.names:
            raise ValueError(f"unknown mapping {mapping!r}; the maps are xor and {self._range()}")
        return self.names.index(mapping) + 1

    def masks(self, mapping: str) -> list[int]:
        """For each stream, the bits of the joint label (A's, then B's) that it XORs."""
        return list(self._masks[self.number(mapping) - 1])

    def describe(self, mapping: str) -> str:
        terms = [
            end + (str(bit + 1) if count > 1 else "")
            for end, count in (("a", self.bits_a), ("b", self.bits_b))
            for bit in range(count)
        ]
        return ", ".join("^".join(selected(terms, mask)) for mask in self.masks(mapping))

    def apply(self, mapping: str, bits_a: ArrayLike, bits_b: ArrayLike) -> checks.Bits:
        """What a faultless relay puts out for words of shape (bits_a, k) and (bits_b, k)."""
        k = (np.shape(bits_a) or (1,))[-1]
        words = [
            *checks.words("bits_a", bits_a, self.bits_a, k),
            *checks.words("bits_b", bits_b, self.bits_b, k),
        ]
        return np.array([np.bitwise_xor.reduce(selected(words, m)) for m in self.masks(mapping)])

    def farthest(self, ratios: ArrayLike) -> NDArray[np.int_]:
        """The number of the map that the distance rule takes for each h_b / h_a."""
        values = checks.numeric("ratios", ratios).astype(complex)
        numbers = _native.farthest_maps(*self._points, values.ravel().tolist())
        return np.reshape(numbers, values.shape)

    def singular_states(self) -> dict[complex, list[str]]:
        """Every h_b / h_a at which two points coincide, with the maps that do not mind.

        >>> NetworkMaps().singular_states()[0.7071j]
        ['c2']
        """
        steps_a, steps_b = (
            [(i ^ j, complex(p[i] - p[j])) for i, j in itertools.permutations(range(p.size), 2)]
            for p in self._points
        )
        clashes: dict[complex, set[int]] = {}
        for (labels_a, step_a), (labels_b, step_b) in itertools.product(steps_a, steps_b):
            state = complex(np.round(-step_a / step_b, 4)) + 0
            clashes.setdefault(state, set()).add(labels_a << self.bits_b | labels_b)
        return {
            state: [
                name
                for name, masks in zip(self.names, self._masks, strict=True)
                if not any((mask & clash).bit_count() % 2 for mask in masks for clash in labels)
            ]
            for state, labels in clashes.items()
        }

    def _range(self) -> str:
        return "c1" if len(self.names) == 1 else f"c1 to {self.names[-1]}"


def selected(items: list, mask: int) -> list:
    """The items that a mask picks, its highest bit for the first."""
    return [item for place, item in enumerate(items) if mask >> (len(items) - 1 - place) & 1]
