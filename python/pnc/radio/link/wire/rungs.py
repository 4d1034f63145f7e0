"""Rungs: constellations and a code's rate, with their numbers in headers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from ....support import checks
from .cells import CELL_BITS, EMPTY


class Layered(NamedTuple):
    """A constellation of H-PNC, A's or the relay's. The first half of a label is for the flows
    between the ends, and the second for those between A and the relay. `spread` is its lambda."""

    variant: str
    sender: str
    spread: float

    def __str__(self) -> str:
        return "h" + self.variant.partition("-")[0]


Shape = str | Layered

LATTICE = ("lattice", "lattice")
"""Both ends on one grid. A unit is one coded cell, on one bit of both axes."""

_BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8, "1024qam": 10, "lattice": 1}
VARIANTS = ("qpsk-bpsk", "16qam-qpsk")
"""Those of H-PNC that give all four flows the same number of bits."""
SPREADS = (1.0, 1.3, 1.7, 2.2, 3.0)

# A rung's number is 16 times that of its constellations, plus that of its rate. Recordings hold
# these numbers, so a new rung takes a new one.
_RATES = {
    0: ("1/5", "1/5"),
    1: ("1/4", "1/5"),
    2: ("2/7", "1/5"),
    3: ("1/3", "1/3"),
    4: ("4/11", "1/3"),
    5: ("2/5", "2/5"),
    6: ("4/9", "2/5"),
    7: ("1/2", "1/2"),
    8: ("6/11", "1/2"),
    9: ("3/5", "3/5"),
    10: ("2/3", "2/3"),
    11: ("12/17", "2/3"),
    12: ("3/4", "3/4"),
    13: ("4/5", "3/4"),
    14: ("5/6", "5/6"),
    15: ("8/9", "5/6"),
}
"""Each rate, and the code of the quasi-cyclic family that gives it when a word's last bits are left
out. That costs under 0.1 dB, and halves what the steps between rungs waste."""
_PLAIN: dict[int, tuple[str, ...]] = {
    0: ("bpsk",),
    1: ("qpsk",),
    2: ("16qam",),
    3: ("64qam",),
    4: ("bpsk", "bpsk"),
    5: ("qpsk", "bpsk"),
    6: ("bpsk", "qpsk"),
    7: ("qpsk", "qpsk"),
    8: ("16qam", "qpsk"),
    9: ("qpsk", "16qam"),
    10: ("16qam", "16qam"),
    31: ("256qam",),
    32: ("1024qam",),
}
_ALIGNED = 33
_FIRST_LAYERED_UP, _FIRST_LAYERED_DOWN = 11, 21
"""From each of these on come the `VARIANTS`, each with the five `SPREADS`."""

RATES = dict(_RATES.values())
SINGLES = tuple(shapes[0] for shapes in _PLAIN.values() if len(shapes) == 1)
OVERLAYS = SINGLES[:3]
"""What an end may send over the other's turn. Their rungs' numbers fit into six bits."""
PAIRS = tuple(shapes for shapes in _PLAIN.values() if len(shapes) == 2)


def bits_of(shape: Shape) -> int:
    return _BITS[shape if isinstance(shape, str) else shape.variant.partition("-")[0]]


@dataclass(frozen=True)
class Rung:
    """The constellation of one sender, or those of A and B at once, and the rate of their code.

    What it carries counts in units. For a plain single sender a unit is one cell of 240 bytes.
    Otherwise each bit of a constellation is a row of words, and a unit has a cell of each row.
    """

    modulations: tuple[Shape, ...]
    rate: str

    def __str__(self) -> str:
        names = self.modulations[:1] if self.is_aligned else self.modulations
        return f"{'-'.join(map(str, names))} {self.rate}"

    @classmethod
    def named(cls, name: "str | Rung", spread: float | None = None) -> "Rung":
        """From its name in a status, such as "16qam 3/4" or "qpsk-bpsk 1/2". One of H-PNC's uplink,
        such as "hqpsk-bpsk 1/2", has the lambda `spread`.

        >>> Rung.named("QPSK-BPSK 1/2").symbols(units=2)
        7680
        """
        if isinstance(name, Rung):
            return name
        if not isinstance(name, str) or len(name.split()) != 2:
            raise ValueError(f'a rung is named like "qpsk-bpsk 1/2", not {name!r:.40}')
        kinds = [*_PLAIN.values(), *layered_pairs(spread or SPREADS[2])]
        by_name = {"-".join(map(str, kind)): kind for kind in kinds}
        modulations, rate = name.lower().split()
        kind = by_name[checks.choice("constellation of a rung", modulations, by_name)]
        return cls(kind, checks.choice("rate of a rung", rate, RATES))

    @cached_property
    def is_paired(self) -> bool:
        """Whether it is for both ends at once."""
        return len(self.modulations) == 2

    @cached_property
    def is_aligned(self) -> bool:
        return self.modulations == LATTICE

    @cached_property
    def spread(self) -> float | None:
        """The lambda of a layered constellation."""
        return self.modulations[0].spread if isinstance(self.modulations[0], Layered) else None

    @cached_property
    def layer(self) -> int:
        """The rows in each of two layers; 0 without layers."""
        return bits_of(self.modulations[0]) // 2 if self.spread else 0

    @cached_property
    def has_rows(self) -> bool:
        return self.is_paired or self.layer > 0

    @cached_property
    def unit_bits(self) -> int:
        """The coded bits of one cell."""
        return int(CELL_BITS / Fraction(self.rate))

    def modulation(self, end: str) -> Shape:
        return self.modulations[-1 if end == "b" else 0]

    def cells(self, end: str) -> int:
        """Of this sender, in a unit."""
        return bits_of(self.modulation(end)) if self.has_rows else 1

    def shared_cells(self, end: str) -> int:
        """Those of them that are for the other end, if A has some for the relay too."""
        return self.layer or self.cells(end)

    def symbols(self, units: int) -> int:
        """The data symbols that so many units take."""
        return -(-units * self.unit_bits // self._bits_a_symbol)

    @cached_property
    def _bits_a_symbol(self) -> int:
        """Of one row of words."""
        if self.is_aligned:
            return 2
        return 1 if self.has_rows else bits_of(self.modulations[0])

    def stacked(self, shared: list[bytes], own: list[bytes]) -> list[bytes]:
        """The cells between the ends and those between A and the relay, as they are sent."""
        if not self.layer:
            return shared + own
        cells = []
        for first in range(0, max(len(shared), len(own)), self.layer):
            for layer in (shared, own):
                part = layer[first : first + self.layer]
                cells += part + [EMPTY] * (self.layer - len(part))
        return cells


def layered_pairs(spread: float | None) -> list[tuple[Shape, ...]]:
    """For the uplink. Without a `spread` there are several to choose from."""
    shapes = [Layered(variant, "a", spread or each) for variant in VARIANTS for each in SPREADS]
    return [(shape, shape.variant.partition("-")[2]) for shape in shapes]


def layered_singles(spread: float | None) -> list[tuple[Shape, ...]]:
    """For the downlink."""
    return [(Layered(v, "relay", spread or each),) for v in VARIANTS for each in SPREADS]


@cache
def rungs_of(modulations: tuple[Shape, ...]) -> list[Rung]:
    """From the slowest to the fastest."""
    return [Rung(modulations, rate) for rate in RATES]


class Numbering:
    """The rungs by their numbers in headers. A lambda that a profile fixes replaces all others."""

    def __init__(self, lambda1: float | None = None, lambda2: float | None = None) -> None:
        kinds: dict[int, tuple[Shape, ...]] = {**_PLAIN, _ALIGNED: LATTICE}
        kinds.update(enumerate(layered_pairs(lambda1), _FIRST_LAYERED_UP))
        kinds.update(enumerate(layered_singles(lambda2), _FIRST_LAYERED_DOWN))
        self.rungs = {
            16 * kind + step: Rung(modulations, rate)
            for kind, modulations in kinds.items()
            for step, (rate, _) in _RATES.items()
        }
        self.numbers = {rung: number for number, rung in self.rungs.items()}


USUAL_NUMBERING = Numbering()
LOWEST = USUAL_NUMBERING.rungs[0]
