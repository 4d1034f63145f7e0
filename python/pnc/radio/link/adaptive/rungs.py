"""Rungs: constellations and a code's rate, and the way from cells to symbols and back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from .... import _native
from ....codes import Code, Decoder, make_code
from ....relaying.demapper import NetworkDemapper
from ....relaying.plans import full_state_plan
from ....relaying.relay import PlannedDecoder
from ....signals.constellations import Mapper, constellation_pair
from ....signals.demapper import Demapper
from ....support.checks import Bits, Floats, Samples
from .cells import CELL, CELL_BITS, EMPTY, labels_of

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
MOST_JOINT_BITS = 4
"""Past 16 states the joint decoder is too slow for the link."""

_LONG = 2
"""Cells in a codeword, but for the last of an odd number."""
_JOINT_FAILURES = 2
"""After so many in one burst, the relay saves its time."""

mapper = cache(Mapper)
demapper = cache(Demapper)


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

    @property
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

    def symbols(self, units: int) -> int:
        return -(-units * self.unit_bits // (1 if self.is_paired else BITS[self.modulations[0]]))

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
            rows[:, 1::2] = np.roll(rows[:, 1::2], direction, axis=0)
        return rows


def _padded(values: np.ndarray, length: int) -> np.ndarray:
    """With zeros along the last axis. `np.pad` is too slow for every word."""
    if values.shape[-1] == length:
        return values
    padded = np.zeros((*values.shape[:-1], length), values.dtype)
    padded[..., : values.shape[-1]] = values
    return padded


def _rows(bits: Bits, count: int) -> Bits:
    return _padded(bits, bits.size + -bits.size % count).reshape(-1, count).T


RUNGS = (
    *(Rung((modulation,), rate) for modulation in BITS for rate in RATES),
    *(Rung(pair, rate) for pair in PAIRS for rate in RATES),
)
"""By their numbers in headers."""
LOWEST = RUNGS[0]


def network_masks(pair: Sequence[str]) -> list[int]:
    """Bit i of A is XORed with bit i of B. Where one has more, the rest go as they are."""
    a, b = (BITS[modulation] for modulation in pair)
    return [
        (1 << (a + b - 1 - i) if i < a else 0) | (1 << (b - 1 - i) if i < b else 0)
        for i in range(max(a, b))
    ]


@cache
def network_demapper(pair: tuple[str, ...]) -> NetworkDemapper:
    return NetworkDemapper(pair, network_masks(pair))


@cache
def _turns() -> Samples:
    return np.exp(2j * np.pi * _native.seeded_permutation(4096, 5) / 4096).astype(np.complex64)


def turns(count: int) -> Samples:
    """What B's symbols are turned by. On a cable every carrier would have one fade state, which
    may be singular; this averages over all of its phases."""
    return np.resize(_turns(), count)


@dataclass
class Cells:
    """Those that passed their CRCs, with their labels, and how many of each unit did not."""

    good: list[tuple[bytes, dict[str, int]]] = field(default_factory=list)
    losses: list[int] = field(default_factory=list)

    def add(self, bits: Bits, converged: bool) -> None:
        """From rows that hold whole units."""
        for unit in np.packbits(bits).reshape(len(bits), -1, CELL).swapaxes(0, 1):
            self.losses.append(0)
            for cell in map(bytes, unit):
                if labels := labels_of(cell):
                    self.good.append((cell, labels))
                else:
                    self.losses[-1] += cell != EMPTY or not converged

    def extend(self, more: "Cells") -> None:
        self.good += more.good
        self.losses += more.losses

    @property
    def bad(self) -> int:
        return sum(self.losses)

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
    """From equalised symbols to cells. All codes are built at once, or the first use of each would
    stall a radio."""

    def __init__(self, iterations: int) -> None:
        self._iterations = iterations
        codes = [_code(mother, cells) for mother in _MOTHERS for cells in (1, _LONG)]
        self._fast = {code: Decoder(code, iterations, arithmetic="fast") for code in codes}
        self._joint: dict[tuple[Code, tuple[str, ...]], PlannedDecoder] = {}

    def alone(self, rung: Rung, end: str, units: int, y: Samples, h: Samples) -> Cells:
        """One sender, also where its partner has not come."""
        if not rung.is_paired:
            llrs = demapper(rung.modulations[0]).llrs(y, h, 1).T.reshape(1, -1)
        else:
            h = h * turns(h.size) if end == "b" else h
            llrs = rung.mixed(demapper(rung.modulation(end)).llrs(y, h, 1), -1)
        cells = Cells()
        for code, part in self._words(rung, units):
            self._decode_fast(code, llrs[:, part], cells)
        return cells

    def together(self, rung: Rung, units: int, y: Samples, h_a: Samples, h_b: Samples) -> Cells:
        """The XOR bits alone go to the fast decoder first. Once that fails, the joint one takes
        over, which is some ten times slower."""
        h_b, cells = h_b * turns(y.size), Cells()
        is_joint, failures = False, 0
        may_be_joint = sum(BITS[each] for each in rung.modulations) <= MOST_JOINT_BITS
        for code, part in self._words(rung, units):
            seen, tried = (y[part], h_a[part], h_b[part], 1), Cells()
            if not is_joint:
                llrs = rung.mixed(network_demapper(rung.modulations).llrs(*seen), -1)
                self._decode_fast(code, llrs, tried)
                is_joint = may_be_joint and tried.bad > 0 and failures < _JOINT_FAILURES
            if is_joint:
                whole = (_padded(each, code.n) for each in seen[:3])
                out, tried = (
                    self._joint_decoder(code, rung.modulations).decode(*whole, 1),
                    Cells(),
                )
                tried.add(out.bits, out.converged)
                failures += tried.bad > 0
                is_joint = failures < _JOINT_FAILURES
            cells.extend(tried)
        return cells

    @staticmethod
    def _words(rung: Rung, units: int) -> Iterator[tuple[Code, slice]]:
        for code, part in rung.runs(units):
            length = rung.sent_bits(code)
            for first in range(part.start * rung.unit_bits, part.stop * rung.unit_bits, length):
                yield code, slice(first, first + length)

    def _decode_fast(self, code: Code, llrs: Floats, cells: Cells) -> None:
        out = self._fast[code].decode(_padded(llrs, code.n))
        cells.add(out.bits, bool(out.converged.all()))

    def _joint_decoder(self, code: Code, pair: tuple[str, ...]) -> PlannedDecoder:
        if (code, pair) not in self._joint:
            plan = full_state_plan(constellation_pair(pair), {1: network_masks(pair)})
            self._joint[code, pair] = PlannedDecoder(code, plan, self._iterations)
        return self._joint[code, pair]
