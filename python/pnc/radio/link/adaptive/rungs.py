"""Rungs: constellations and a code's rate, and the way from cells to symbols."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from .... import _native
from ....codes import Code, make_code
from ....signals.constellations import Mapper
from ....support.checks import Bits, Samples
from .cells import CELL, CELL_BITS

BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6}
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

_LONG = 2
"""Cells in a codeword, but for the last of an odd number."""

mapper = cache(Mapper)


@cache
def _code(mother: str, cells: int) -> Code:
    return make_code(f"qc-{mother}", cells * CELL_BITS)


@dataclass(frozen=True)
class Rung:
    """Of one sender, or of A and B at once with one code. A unit of a single sender is a cell; of
    a pair, one cell for each bit of each constellation."""

    modulations: tuple[str, ...]
    rate: str

    def __str__(self) -> str:
        return f"{'-'.join(self.modulations)} {self.rate}"

    @cached_property
    def is_paired(self) -> bool:
        return len(self.modulations) == 2

    def modulation(self, end: str) -> str:
        return self.modulations[-1 if end == "b" else 0]

    def cells(self, end: str) -> int:
        """In a unit."""
        return BITS[self.modulation(end)] if self.is_paired else 1

    @cached_property
    def unit_bits(self) -> int:
        return int(CELL_BITS / Fraction(self.rate))

    @cached_property
    def _bits_per_symbol(self) -> int:
        return 1 if self.is_paired else BITS[self.modulations[0]]

    def symbols(self, units: int) -> int:
        return -(-units * self.unit_bits // self._bits_per_symbol)

    def sent_bits(self, code: Code) -> int:
        return code.k // CELL_BITS * self.unit_bits

    def modulate(self, end: str, cells: Sequence[bytes], units: int) -> Samples:
        """Missing cells are empty."""
        rows, bits = self.cells(end), BITS[self.modulation(end)]
        octets = np.frombuffer(b"".join(cells).ljust(units * rows * CELL, b"\0"), np.uint8)
        words = np.unpackbits(octets).reshape(units, rows, -1).swapaxes(0, 1)
        runs = [
            code.encode(words[:, part].reshape(rows, -1, code.k))[..., : self.sent_bits(code)]
            for code, part in self.runs(units)
        ]
        coded = np.hstack([run.reshape(rows, -1) for run in runs])
        if not self.is_paired:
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


RUNGS = (
    *(Rung((modulation,), rate) for modulation in BITS for rate in RATES),
    *(Rung(pair, rate) for pair in PAIRS for rate in RATES),
)
"""By their numbers in headers."""
LOWEST = RUNGS[0]


def all_codes() -> list[Code]:
    return [_code(mother, cells) for mother in _MOTHERS for cells in (1, _LONG)]


@cache
def _turns() -> Samples:
    return np.exp(2j * np.pi * _native.seeded_permutation(4096, 5) / 4096).astype(np.complex64)


def turns(count: int) -> Samples:
    """What B's symbols are turned by. On a cable every carrier would have one fade state, which
    may be singular; this averages over all of its phases."""
    return np.resize(_turns(), count)
