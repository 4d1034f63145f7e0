"""What the adaptive link's headers say, whichever frame version carries it."""

import enum
from dataclasses import dataclass, field

from .faults import Senseless
from .rungs import LOWEST, OVERLAYS, Numbering, Rung

MOST_SLOTS = 4
"""That a beacon announces: those of both ends in two cycles."""
MOST_UNITS, MOST_OWN, MOST_ATTENUATION = 255, 127, 31
BEACON_NUMBERS, SERIALS, SLOT_TIMES, SESSIONS, TIMES = 16, 256, 2**24, 2**24, 2**40
GRID_NUMBERS, SHIFTS, TURNS = 16, 256, 1024
"""All these follow from the widths of fields."""
SPAN_STEP = 32
LONGEST_SEGMENT = 80_000
"""In symbols, and for all the groups of one downlink together. It bounds a receiver's memory."""
AUDIENCES = ("ab", "a", "b")
HISTORY = 4
"""The downlinks whose fates an end reports, so that one lost report loses no fate."""


def short_session(session: int) -> int:
    """One that fits a header. It is never 0, which stands for nobody."""
    return (session - 1) % (SESSIONS - 1) + 1


class Fate(enum.IntEnum):
    """What became of a downlink at an end."""

    WELL = 0
    PARTLY_LOST = 1
    MOSTLY_LOST = 2
    MISSED = 3


def checked_rung(numbering: Numbering, number: int, units: int, is_uplink: bool = True) -> Rung:
    if rung := numbering.rungs.get(number):
        suits = rung.is_paired == is_uplink or not rung.has_rows
        if suits and rung.symbols(units) <= LONGEST_SEGMENT:
            return rung
    raise Senseless(f"a header names {units} units of rung {number}")


@dataclass(frozen=True)
class Stack:
    """Cells on top of a rung's own, in a slot that both ends share: an overlay on the other end's
    turn, or with a lattice those in its upper bits."""

    span: int
    """The slot's data symbols, a multiple of `SPAN_STEP`."""
    cells: int
    overlay: Rung = LOWEST
    grid: int = 0
    """With a lattice, the number of its grid."""


def check_stack(rung: Rung, units: int, stack: Stack | None) -> None:
    if stack is None:
        fits = not rung.is_aligned
    elif rung.is_paired:
        fits = rung.is_aligned and 0 < rung.symbols(units) <= stack.span <= LONGEST_SEGMENT
    else:
        needed = rung.symbols(units) + stack.overlay.symbols(stack.cells)
        is_plain = not rung.has_rows and stack.overlay.modulations[0] in OVERLAYS
        fits = is_plain and units > 0 and needed <= stack.span <= LONGEST_SEGMENT
    if not fits:
        raise Senseless(f"a header names a slot that cannot hold {units} units of {rung}")


class _Filled:
    """What follows from the data of a slot or a burst."""

    rung: Rung
    units: int
    stack: Stack | None

    @property
    def is_together(self) -> bool:
        """Whether both ends send at once."""
        return self.rung.is_paired or self.stack is not None

    @property
    def symbols(self) -> int:
        return self.stack.span if self.stack else self.rung.symbols(self.units)

    @property
    def stacked_cells(self) -> int:
        return self.stack.cells if self.stack else 0


@dataclass(frozen=True)
class Slot(_Filled):
    """When an end may send, in the relay's time, and how. Its head comes even with 0 units."""

    end: str
    start: int
    rung: Rung = LOWEST
    units: int = 0
    is_robust: bool = True
    attenuation: int = 0
    """In dB."""
    own: int = 0
    """So many of A's cells are for the relay itself."""
    is_rotated: bool = False
    """Whether B multiplies its symbols by the known rotation, in a shared slot."""
    is_lean: bool = False
    """Whether its data have half of the pilots."""
    stack: Stack | None = None

    @property
    def cells(self) -> int:
        return self.units * self.rung.cells(self.end) + self.stacked_cells

    @property
    def shared(self) -> int:
        """The cells for the other end."""
        return self.units * self.rung.layer or max(0, self.cells - self.own)


@dataclass(frozen=True)
class Report:
    """When the last burst of an end began to arrive, in the relay's time."""

    serial: int
    arrival: int
    lost: range = range(0)
    """Places of cells that the end should send again."""
    is_second: bool = False
    """The burst before it has arrived too, since the last beacon."""


@dataclass(frozen=True)
class Beacon:
    """`groups` says, by audience, which rung and how many units follow the head."""

    fingerprint: int
    time: int
    number: int = 0
    reports: dict[str, Report] = field(default_factory=dict)
    groups: dict[str, tuple[Rung, int]] = field(default_factory=dict)
    slots: tuple[Slot, ...] = ()
    session: int = 0
    """Tells this run of the relay from others."""
    seats: dict[str, int] = field(default_factory=dict)
    """The sessions of the ends that the relay serves."""
    is_lean: bool = False
    turn: float = 0
    """Radians by which B arrives turned against its response in a grid."""

    @property
    def lengths(self) -> list[int]:
        return [rung.symbols(units) for rung, units in self.groups.values()]


@dataclass(frozen=True, kw_only=True)
class Control(_Filled):
    """What an end tells the relay. `rung`, `units` and `attenuation` are those of this very burst,
    so the relay needs no memory of what it has granted."""

    session: int = 0
    serial: int
    slot_time: int
    """Its slot's start, of which only the last bits are sent."""
    rung: Rung
    units: int
    attenuation: int
    is_rotated: bool = False
    is_timed: bool
    is_interactive: bool = False
    """Whether it carries packets, which need short cycles and room for a whole one."""
    backlog: int
    """Cells that wait after this burst."""
    notice: int
    """So many samples before a slot it must know of it."""
    beacon: int
    fates: tuple[Fate, ...]
    """Of the downlink with that number, and of those before it."""
    snrs: tuple[float, ...]
    """On the downlink, in dB, for each quarter of the carriers from the worst to the best."""
    own: int = 0
    own_backlog: int = 0
    """The cells for the relay itself, in this burst and after it."""
    is_lean: bool = False
    stack: Stack | None = None
    shift: int = 0
    """The burst's start in the end's samples less the slot's in the relay's, modulo `SHIFTS`. With
    it the relay can tell a step of the end's timing from a change of the channel."""
    turn: float = 0
    """The beacon's, if this burst makes up for it."""
    held_grid: int = 0
    """The number of the last grid that has come, or 0."""
