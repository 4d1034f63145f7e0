"""From equalised symbols to cells."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ....support.checks import Bits, Floats, Samples
from ..parts.pair_decoder import PairDecoder, PairWords
from ..wire.cells import CELL, CELL_BITS, EMPTY, checked
from ..wire.rungs import Rung, bits_of
from .fast_decoders import FastDecoders
from .maps import carried_maps
from .modulation import mix_rows, runs, sent_bits
from .shapes import llrs_of, points_of, rough_llrs


@dataclass
class Cells:
    """Those that passed their CRCs, with their labels, and how many of each unit did not."""

    good: list[tuple[bytes, dict[str, int]]] = field(default_factory=list)
    losses: list[int] = field(default_factory=list)
    maps: Counter[str] = field(default_factory=Counter)
    """Of a shared slot: the words that were decoded, by their maps."""
    decoded: list[bytes] = field(default_factory=list)
    """What `add` was given, right or wrong."""
    parts: dict[str, tuple["Cells", "Cells"]] = field(default_factory=dict)
    """Of a slot with overlays: each end's turn and its overlay."""
    sums: list[tuple[bytes, str]] = field(default_factory=list)
    """Of an aligned slot: the cells made of upper bits, with the ends that had data in them."""
    spread: float | None = None
    """Of an aligned slot: how far the sums lay from their points, in units of the spacing."""
    positions: Samples | None = None
    """Of an aligned slot: the first sums as they came, with whole numbers for their points."""

    def add(self, bits: Bits, converged: NDArray[np.bool_]) -> None:
        """`bits` go by word and row, and `converged` by word."""
        words, rows, _ = bits.shape
        by_unit = np.packbits(bits).reshape(words, rows, -1, CELL).swapaxes(1, 2)
        self.add_units(by_unit.tobytes(), converged.repeat(by_unit.shape[1]), rows)

    def add_units(self, data: bytes, trusted: NDArray[np.bool_], rows: int = 1) -> None:
        """Each has so many cells, and a flag that says whether the decoder trusts it."""
        self.decoded.append(data)
        cells, losses = checked(data), [0] * trusted.size
        good = [each for each in cells if each[1]]
        if len(good) < len(cells):
            for place, (cell, labels) in enumerate(cells):
                # An empty cell has no CRC, so only the decoder can vouch for it.
                if not labels and (cell != EMPTY or not trusted[place // rows]):
                    losses[place // rows] += 1
        self.good += good
        self.losses += losses

    def extend(self, more: "Cells") -> None:
        self.good += more.good
        self.losses += more.losses

    @property
    def bad(self) -> int:
        return sum(self.losses)

    @property
    def bits(self) -> int:
        return CELL_BITS * sum([len(senders) for _, senders in (*self.good, *self.sums)])

    def of(self, end: str) -> "Cells":
        """Those in which this end has a part."""
        if end not in self.parts:
            return self
        cells = Cells()
        for part in self.parts[end]:
            cells.extend(part)
        return cells

    @property
    def share_lost(self) -> float:
        return self.bad / max(1, self.bad + len(self.good))

    def first_gap(self) -> range:
        """The first run of units with losses; all of them, if most cells are lost."""
        if self.share_lost > 0.5:
            return range(len(self.losses))
        if not self.bad:
            return range(0)
        first = next((unit for unit, lost in enumerate(self.losses) if lost))
        return range(first, [*self.losses, 0].index(0, first))


class RungDecoder:
    """For one sender's cells."""

    def __init__(self, iterations: int) -> None:
        self.fast = FastDecoders(iterations)

    def alone(
        self, rung: Rung, end: str, units: int, y: Samples, h: Samples, rows: int | None = None
    ) -> Cells:
        """One sender, also where its partner has not come; by default all its `rows`."""
        if not rung.has_rows:
            return self.from_llrs(rung, units, rough_llrs(rung.modulations[0], y, h))
        llrs = mix_rows(rung.modulations, llrs_of(rung.modulation(end), y, h), -1)[:rows]
        cells = Cells()
        for code, part in runs(rung, units):
            run = llrs[:, part.start * rung.unit_bits : part.stop * rung.unit_bits]
            cells.add(*self.fast.decode(code, run, sent_bits(rung, code)))
        return cells

    def from_llrs(self, rung: Rung, units: int, llrs: Floats) -> Cells:
        """Of a plain rung, with a row of them for each symbol."""
        cells = Cells()
        cells.add_units(*self.fast.decode_cells(rung, llrs, units))
        return cells


def decode_shared(
    decoder: PairDecoder, rung: Rung, units: int, seen: Samples, is_rotated: bool
) -> Cells:
    """`seen` is y, h_a and h_b of a shared slot, with any rotation in h_b."""
    pair, cells = rung.modulations, Cells()
    points, maps = (points_of(pair[0]), points_of(pair[1])), carried_maps(pair)
    for code, part in runs(rung, units):
        run = seen[:, part.start * rung.unit_bits : part.stop * rung.unit_bits]
        by_word = run.reshape(3, -1, sent_bits(rung, code))
        decoded = decoder.decode(PairWords(code, points, maps, pair, by_word, is_rotated))
        given_up = np.zeros((max(map(bits_of, pair)), code.k), np.uint8)
        bits = np.array([word.bits if word else given_up for word in decoded])
        cells.add(bits, np.array([bool(word and word.converged) for word in decoded]))
        cells.maps.update(word.mapping for word in decoded if word and word.converged)
    return cells
