"""The cells that the relay itself makes for the aligned uplink: its grids, and sums of upper bits.

Both have OWN in both labels, which no XOR of other cells has.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ....support.checks import Samples
from . import cells
from .cells import OWN, SERIALS
from .fields import Repeated, Signed, Table, Unsigned, Wrapping, wire
from .messages import GRID_NUMBERS, LONGEST_SEGMENT, MOST_UNITS, SPAN_STEP
from .rungs import LATTICE, RATES, Rung

MOST_BITS = 5
"""Of an axis."""
DELAYS = range(-10, 14)
"""Of a response's taps, in samples from the start of the slot."""
_MOST_CARRIERS = 208
_TAP = Signed(12)
_LARGEST_TAP = 2047
_SCALES_AN_OCTAVE = 16
_GRID_LABEL = SERIALS
_SAMPLES_A_TAG = 256
"""No two slots are so close, and the tags repeat only after some sixty cycles."""


@dataclass(frozen=True)
class ResponseFields:
    shift: int = wire(Wrapping(8), "The end's `shift` for which it holds.")
    scale: int = wire(Signed(10), "A step of a tap is 2 to the power of a sixteenth of this.")
    taps: tuple[int, ...] = wire(
        Repeated(_TAP, 2 * len(DELAYS)), "Real and imaginary parts, for delays from -10 to 13."
    )

    @classmethod
    def of(cls, taps: Samples, shift: int) -> "ResponseFields":
        parts = taps.astype(complex).view(float)
        scale = math.ceil(_SCALES_AN_OCTAVE * math.log2(abs(parts).max() / _LARGEST_TAP))
        steps = np.rint(parts / 2 ** (scale / _SCALES_AN_OCTAVE)).astype(int)
        return cls(shift, scale, tuple(steps.tolist()))

    @property
    def values(self) -> Samples:
        parts = np.array(self.taps) * 2.0 ** (self.scale / _SCALES_AN_OCTAVE)
        return parts[::2] + 1j * parts[1::2]


@dataclass(frozen=True)
class Grid:
    """Where the ends' points are to arrive. An end divides by its response, which is in units of
    the distance between two points."""

    number: int = wire(Unsigned(4), "Counts the grids, from 1 to 15.")
    step: int = wire(Unsigned(4), "The number of the code's rate, as in a rung's.")
    responses: tuple[ResponseFields, ...] = wire(
        Repeated(Table(ResponseFields), 2), "From A and from B to the relay."
    )
    loading: tuple[int, ...] = wire(
        Repeated(Unsigned(3), _MOST_CARRIERS),
        "The bits of an axis on each used carrier, from 0 to 5; then zeros.",
    )

    @classmethod
    def after(
        cls, number: int, rate: str, responses: list[ResponseFields], bits: NDArray[np.uint8]
    ) -> "Grid":
        """The one that follows the grid of this number."""
        loading = (*bits.tolist(), *[0] * (_MOST_CARRIERS - bits.size))
        step = list(RATES).index(rate)
        return cls(number % (GRID_NUMBERS - 1) + 1, step, tuple(responses), loading)

    @cached_property
    def rung(self) -> Rung:
        return Rung(LATTICE, list(RATES)[self.step])

    @cached_property
    def bits(self) -> NDArray[np.uint8]:
        return np.array(self.loading, np.uint8)

    def response(self, end: str) -> ResponseFields:
        return self.responses["ab".index(end)]


@dataclass(frozen=True)
class GridRate:
    """What the aligned uplink carries for each end, on the grid of this `number`."""

    number: int
    rung: Rung
    share_used: float
    """Of the carriers."""
    upper_bits: float
    """Of an axis, in the mean over the carriers that are used."""

    def symbols(self, units: int) -> int:
        return math.ceil(self.rung.symbols(units) / self.share_used / SPAN_STEP) * SPAN_STEP

    def cells(self, units: int) -> int:
        return units + int(units * self.rung.unit_bits * self.upper_bits / (8 * cells.BODY))

    @property
    def most_units(self) -> int:
        """That one slot can hold."""
        by_symbols = (LONGEST_SEGMENT - SPAN_STEP) * 100 // self.symbols(100)
        return max(1, min(by_symbols, MOST_UNITS * 100 // (self.cells(100) + 1)))


_GRID = Table(Grid)


def _relays_cell(first: int, second: int, body: bytes) -> bytes:
    return cells.xor(cells.pack("a", OWN | first, body), cells.pack("b", OWN | second, b""))


def is_relays(labels: dict[str, int]) -> bool:
    return len(labels) == 2 and bool(labels["a"] & labels["b"] & OWN)


def write_grid(grid: Grid) -> bytes:
    return _relays_cell(0, _GRID_LABEL, _GRID.to_bytes(grid))


def read_grid(cell: bytes, labels: dict[str, int]) -> Grid | None:
    """Of a cell that `is_relays`; None if it holds a sum."""
    is_grid = labels["b"] & SERIALS == _GRID_LABEL
    return _GRID.from_bytes(cells.body_of(cell)) if is_grid else None


def tag_of(slot_start: int) -> int:
    """Names a slot in a label. The last 22 bits of its start are enough."""
    return slot_start // _SAMPLES_A_TAG & SERIALS


def write_sum(slot_start: int, place: int, body: bytes) -> bytes:
    return _relays_cell(tag_of(slot_start), place, body)


def read_sum(cell: bytes, labels: dict[str, int]) -> tuple[int, int, bytes]:
    """The slot's tag, the body's place in it, and the body."""
    return labels["a"] & SERIALS, labels["b"] & SERIALS, cells.body_of(cell)
