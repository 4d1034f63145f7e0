"""Rungs: constellations and a code's rate, and the way from cells to symbols."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from .... import _native
from ....codes import Code, make_code
from ....support.checks import Bits, Samples
from .cells import CELL, CELL_BITS, EMPTY
from .shapes import VARIANTS, Layered, Shape, bits_of, mapper

SINGLES = ("bpsk", "qpsk", "16qam", "64qam")
_MOTHERS = {
    "1/5": ("1/4", "2/7"),
    "1/3": ("4/11",),
    "2/5": ("4/9",),
    "1/2": ("6/11",),
    "3/5": (),
    "2/3": ("12/17",),
    "3/4": ("4/5",),
    "5/6": ("8/9",),
}
"""The family's rates, and those that come of leaving out a word's last bits. That costs under
0.1 dB, and halves what the steps between rungs waste."""
RATES = {rate: mother for mother, more in _MOTHERS.items() for rate in (mother, *more)}
PAIRS = (
    *(("bpsk", "bpsk"), ("qpsk", "bpsk"), ("bpsk", "qpsk"), ("qpsk", "qpsk")),
    *(("16qam", "qpsk"), ("qpsk", "16qam"), ("16qam", "16qam")),
)

_SPREADS = (1.0, 1.3, 1.7, 2.2, 3.0)
_LONG = 2
"""Cells in a codeword, but for the last of an odd number."""


@cache
def _code(mother: str, cells: int) -> Code:
    return make_code(f"qc-{mother}", cells * CELL_BITS)


@dataclass(frozen=True)
class Rung:
    """Of one sender, or of A and B at once with one code. A unit of a plain single sender is a
    cell. Otherwise each bit of a constellation is a row of words, and a unit has a cell of each."""

    modulations: tuple[Shape, ...]
    rate: str

    def __str__(self) -> str:
        return f"{'-'.join(map(str, self.modulations))} {self.rate}"

    @cached_property
    def is_paired(self) -> bool:
        return len(self.modulations) == 2

    @cached_property
    def spread(self) -> float | None:
        return self.modulations[0].spread if isinstance(self.modulations[0], Layered) else None

    @cached_property
    def layer(self) -> int:
        """The rows in each of two layers; 0 without layers."""
        return bits_of(self.modulations[0]) // 2 if self.spread else 0

    @cached_property
    def has_rows(self) -> bool:
        return self.is_paired or self.layer > 0

    def modulation(self, end: str) -> Shape:
        return self.modulations[-1 if end == "b" else 0]

    def cells(self, end: str) -> int:
        """In a unit."""
        return bits_of(self.modulation(end)) if self.has_rows else 1

    def stacked(self, shared: list[bytes], own: list[bytes]) -> list[bytes]:
        """The cells between the ends and those between A and the relay, as they are sent."""
        if not self.layer:
            return shared + own
        cells, size = [], self.layer
        for first in range(0, max(len(shared), len(own)), size):
            for layer in (shared, own):
                cells += [*layer[first : first + size], *[EMPTY] * size][:size]
        return cells

    @cached_property
    def unit_bits(self) -> int:
        return int(CELL_BITS / Fraction(self.rate))

    @cached_property
    def _bits_per_symbol(self) -> int:
        return 1 if self.has_rows else bits_of(self.modulations[0])

    def symbols(self, units: int) -> int:
        return -(-units * self.unit_bits // self._bits_per_symbol)

    def sent_bits(self, code: Code) -> int:
        return code.k // CELL_BITS * self.unit_bits

    def modulate(self, end: str, cells: Sequence[bytes], units: int) -> Samples:
        """Missing cells are empty."""
        rows, bits = self.cells(end), bits_of(self.modulation(end))
        octets = np.frombuffer(b"".join(cells).ljust(units * rows * CELL, b"\0"), np.uint8)
        words = np.unpackbits(octets).reshape(units, rows, -1).swapaxes(0, 1)
        runs = [
            code.encode(words[:, part].reshape(rows, -1, code.k))[..., : self.sent_bits(code)]
            for code, part in self.runs(units)
        ]
        coded = np.hstack([run.reshape(rows, -1) for run in runs])
        if not self.has_rows:
            return mapper(self.modulation(end)).map(_rows(coded[0], bits))
        symbols = mapper(self.modulation(end)).map(self.mixed(coded, 1))
        return symbols * turns(symbols.size) if end == "b" else symbols

    def runs(self, units: int) -> Iterator[tuple[Code, slice]]:
        """Each length of codeword, and the units that go in words of it."""
        paired_up = units - units % _LONG
        if paired_up:
            yield _code(RATES[self.rate], _LONG), slice(0, paired_up)
        if paired_up < units:
            yield _code(RATES[self.rate], 1), slice(paired_up, units)

    def mixed(self, rows: np.ndarray, direction: int) -> np.ndarray:
        """16QAM has strong and weak bits. Where both ends use it, each word gets half of each."""
        if self.modulations == ("16qam", "16qam"):
            rows[:, 1::2] = rows[(np.arange(4) - direction) % 4, 1::2]
        return rows


def padded(values: np.ndarray, length: int) -> np.ndarray:
    """With zeros along the last axis. `np.pad` is too slow for every word."""
    if values.shape[-1] == length:
        return values
    longer = np.zeros((*values.shape[:-1], length), values.dtype)
    longer[..., : values.shape[-1]] = values
    return longer


def _rows(bits: Bits, count: int) -> Bits:
    return padded(bits, bits.size + -bits.size % count).reshape(-1, count).T


def layered_pairs(spread: float | None) -> list[tuple[Shape, ...]]:
    """For the uplink. Without a `spread` there are several to choose from."""
    shapes = [Layered(v, "a", spread or each) for v in VARIANTS for each in _SPREADS]
    return [(shape, shape.variant.partition("-")[2]) for shape in shapes]


def layered_singles(spread: float | None) -> list[tuple[Shape, ...]]:
    """For the downlink."""
    return [(Layered(v, "relay", spread or each),) for v in VARIANTS for each in _SPREADS]


@cache
def rungs_of(modulations: tuple[Shape, ...]) -> list[Rung]:
    return [Rung(modulations, rate) for rate in RATES]


class Numbering:
    """The rungs by their numbers in headers. A lambda that a profile fixes replaces all others."""

    def __init__(self, lambda1: float | None = None, lambda2: float | None = None) -> None:
        singles = [(modulation,) for modulation in SINGLES]
        kinds = [*singles, *PAIRS, *layered_pairs(lambda1), *layered_singles(lambda2)]
        self.rungs = [rung for modulations in kinds for rung in rungs_of(modulations)]
        self.numbers = {rung: number for number, rung in enumerate(self.rungs)}


USUAL_NUMBERING = Numbering()
LOWEST = USUAL_NUMBERING.rungs[0]


def all_codes() -> list[Code]:
    return [_code(mother, cells) for mother in _MOTHERS for cells in (1, _LONG)]


@cache
def _turns() -> Samples:
    return np.exp(2j * np.pi * _native.seeded_permutation(4096, 5) / 4096).astype(np.complex64)


def turns(count: int) -> Samples:
    """What B's symbols are turned by. On a cable every carrier would have one fade state, which
    may be singular; this averages over all of its phases."""
    return np.resize(_turns(), count)
