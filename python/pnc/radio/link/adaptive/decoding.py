"""From equalised symbols to cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ....codes import Code, Decoder
from ....relaying.demapper import NetworkDemapper
from ....relaying.plans import full_state_plan
from ....relaying.relay import PlannedDecoder
from ....support.checks import Bits, Floats, Samples
from .cells import CELL, CELL_BITS, EMPTY, labels_of
from .rungs import Rung, all_codes, padded, turns
from .shapes import Shape, bits_of, demapper, mapper, points_of

_MOST_JOINT_BITS = 4
"""Past 16 states the joint decoder is too slow for the link."""
_JOINT_FAILURES = 2
"""After so many in one burst, the relay saves its time."""

Words = tuple[Bits, NDArray[np.bool_]]
"""Bits by word and row, and for each word whether the decoder trusts it."""
Method = Callable[[Code, Rung, Samples], Words]


def _network_masks(pair: Sequence[Shape]) -> list[int]:
    """Bit i of A is XORed with bit i of B. Where one has more, the rest go as they are."""
    a, b = map(bits_of, pair)
    return [
        (1 << (a + b - 1 - i) if i < a else 0) | (1 << (b - 1 - i) if i < b else 0)
        for i in range(max(a, b))
    ]


@cache
def network_demapper(pair: tuple[Shape, ...], end: int | None = None) -> NetworkDemapper:
    """For the network-coded bits, or for the own bits of end 0 or 1."""
    a, b = map(bits_of, pair)
    own = [1 << bit for bit in reversed(range(a + b))]
    points = [*map(points_of, pair)]
    return NetworkDemapper(points, _network_masks(pair) if end is None else (own[:a], own[a:])[end])


def can_cancel(pair: tuple[Shape, ...]) -> bool:
    """Under a second 16QAM, neither end's own bits are worth decoding."""
    return pair != ("16qam", "16qam")


@dataclass
class Cells:
    """Those that passed their CRCs, with their labels, and how many of each unit did not."""

    good: list[tuple[bytes, dict[str, int]]] = field(default_factory=list)
    losses: list[int] = field(default_factory=list)

    def add(self, bits: Bits, converged: NDArray[np.bool_]) -> None:
        count, rows, _ = bits.shape
        octets = np.packbits(bits).reshape(count, rows, -1, CELL).swapaxes(1, 2)
        data, place = octets.tobytes(), 0
        for is_trusted in converged.repeat(octets.shape[1]).tolist():
            lost = 0
            for _ in range(rows):
                if labels := labels_of(cell := data[place : (place := place + CELL)]):
                    self.good.append((cell, labels))
                else:
                    lost += cell != EMPTY or not is_trusted
            self.losses.append(lost)

    def extend(self, more: "Cells") -> None:
        self.good += more.good
        self.losses += more.losses

    @property
    def bad(self) -> int:
        return sum(self.losses)

    @property
    def bits(self) -> int:
        return CELL_BITS * sum(len(labels) for _, labels in self.good)

    @property
    def share_lost(self) -> float:
        return self.bad / max(1, self.bad + len(self.good))

    def first_gap(self) -> range:
        """The first run of units with losses; all of them, if most cells are lost."""
        if self.share_lost > 0.5:
            return range(len(self.losses))
        first = next((unit for unit, lost in enumerate(self.losses) if lost), 0)
        return range(first, [*self.losses, 0].index(0, first))


class RungDecoder:
    """All codes are built at once, or the first use of each would stall a radio."""

    def __init__(self, iterations: int) -> None:
        self._iterations = iterations
        self._fast = {code: Decoder(code, iterations, arithmetic="fast") for code in all_codes()}
        self._joint: dict[tuple[Code, tuple[Shape, ...]], PlannedDecoder] = {}
        self._methods: dict[tuple[Shape, ...], list[Method]] = {}

    def alone(
        self, rung: Rung, end: str, units: int, y: Samples, h: Samples, rows: int | None = None
    ) -> Cells:
        """One sender, also where its partner has not come; by default all its `rows`."""
        if not rung.has_rows:
            llrs = demapper(rung.modulations[0]).llrs(y, h, 1).T.reshape(1, -1)
        else:
            h = h * turns(h.size) if end == "b" else h
            llrs = rung.mixed(demapper(rung.modulation(end)).llrs(y, h, 1), -1)[:rows]
        cells = Cells()
        for code, part in rung.runs(units):
            run = llrs[:, part.start * rung.unit_bits : part.stop * rung.unit_bits]
            cells.add(*self._decode_fast(code, run, rung.sent_bits(code)))
        return cells

    def together(self, rung: Rung, units: int, y: Samples, h_a: Samples, h_b: Samples) -> Cells:
        """The fast decoder tries the XOR bits alone, and the ends one after the other. Only words
        that fail both go to the joint decoder, which is some ten times slower."""
        seen, cells = np.array([y, h_a, h_b * turns(y.size)]), Cells()
        for code, part in rung.runs(units):
            run = seen[:, part.start * rung.unit_bits : part.stop * rung.unit_bits]
            cells.add(*self._decode_pair(code, rung, run.reshape(3, -1, rung.sent_bits(code))))
        return cells

    def _decode_pair(self, code: Code, rung: Rung, seen: Samples) -> Words:
        """`seen` is y, h_a and h_b, by word."""
        pair = rung.modulations
        usual: list[Method] = [self._decode_xor, self._cancel]
        first, *others = methods = self._methods.setdefault(pair, usual[: 1 + can_cancel(pair)])
        bits, converged = first(code, rung, seen)
        for method in others:
            if (failed := np.flatnonzero(~converged)).size:
                bits[failed], converged[failed] = method(code, rung, seen[:, failed])
                if 2 * converged[failed].sum() > converged.size:
                    methods.reverse()
        tries = _JOINT_FAILURES * (sum(map(bits_of, pair)) <= _MOST_JOINT_BITS)
        for word in np.flatnonzero(~converged):
            if tries:
                y, h_a, h_b = padded(seen[:, word], code.n)
                out = self._joint_decoder(code, pair).decode(y, h_a, h_b, 1)
                bits[word], converged[word] = out.bits, out.converged
                tries -= not out.converged
        return bits, converged

    def _decode_xor(self, code: Code, rung: Rung, seen: Samples) -> Words:
        y, h_a, h_b = seen.reshape(3, -1)
        llrs = network_demapper(rung.modulations).llrs(y, h_a, h_b, 1)
        return self._decode_fast(code, rung.mixed(llrs, -1), seen.shape[-1])

    def _cancel(self, code: Code, rung: Rung, seen: Samples) -> Words:
        """Decodes the stronger end under the weaker, takes it away, and decodes that."""
        (y, *gains), pair, length = seen.reshape(3, -1), rung.modulations, seen.shape[-1]
        strong = int(np.argmax([np.vdot(h, h).real for h in gains]))
        llrs = network_demapper(pair, strong).llrs(y, gains[0], gains[1], 1)
        first, is_first_good = self._decode_fast(code, llrs, length)
        coded = code.encode(first)[..., :length].swapaxes(0, 1).reshape(len(llrs), -1)
        rest = y - gains[strong] * mapper(pair[strong]).map(coded)
        llrs = demapper(pair[1 - strong]).llrs(rest, gains[1 - strong], 1)
        second, is_second_good = self._decode_fast(code, llrs, length)
        fewer, more = sorted((first, second), key=np.size)
        more[:, : fewer.shape[1]] ^= fewer
        return more, is_first_good & is_second_good

    def _decode_fast(self, code: Code, llrs: Floats, length: int) -> Words:
        """From rows of whole words, of which `length` bits each were sent."""
        words = padded(llrs.reshape(len(llrs), -1, length).swapaxes(0, 1), code.n)
        out = self._fast[code].decode(words.reshape(-1, code.n))
        shape = words.shape[:2]
        return out.bits.reshape(*shape, -1), out.converged.reshape(shape).all(axis=1)

    def _joint_decoder(self, code: Code, pair: tuple[Shape, ...]) -> PlannedDecoder:
        if (code, pair) not in self._joint:
            plan = full_state_plan(
                (points_of(pair[0]), points_of(pair[1])), {1: _network_masks(pair)}
            )
            self._joint[code, pair] = PlannedDecoder(code, plan, self._iterations)
        return self._joint[code, pair]
