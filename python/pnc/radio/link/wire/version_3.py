"""The headers of frames of version 3, which the adaptive link sends."""

from dataclasses import dataclass

from ....support.checks import Bits
from .codings import FateCoding, Notice, Snr, Turn
from .faults import Foreign, Senseless, UnknownVersion
from .fields import Flag, Maybe, Repeated, Saturating, Table, Unsigned, Wrapping, wire
from .messages import (
    AUDIENCES,
    HISTORY,
    LONGEST_SEGMENT,
    MOST_SLOTS,
    SPAN_STEP,
    TIMES,
    Beacon,
    Control,
    Fate,
    Report,
    Slot,
    Stack,
    check_stack,
    checked_rung,
)
from .rungs import LOWEST, Numbering, Rung
from .seals import Seal, SealedFormat

VERSION = 3
_RUNG = Unsigned(10)
"""It has room for almost twice the constellations that have numbers."""


@dataclass(frozen=True)
class ReportFields:
    serial: int = wire(Unsigned(8), "Of the end's last burst.")
    age: int = wire(Unsigned(23), "Samples from when it began to arrive until this beacon.")
    first_lost: int = wire(Saturating(8), "Where a run of lost cells starts.")
    past_lost: int = wire(Saturating(8), "Where that run stops.")
    is_second: bool = wire(Flag(), "Whether the burst before it came too.")


@dataclass(frozen=True)
class GroupFields:
    rung: int = wire(_RUNG, "Its number.")
    units: int = wire(Unsigned(8), "That follow the head; 0 if the group is absent.")


@dataclass(frozen=True)
class StackFields:
    span: int = wire(Unsigned(12), "The slot's data symbols, in steps of 32.")
    cells: int = wire(Unsigned(9), "In the overlay, or in a lattice's upper bits.")
    detail: int = wire(Unsigned(6), "The number of the overlay's rung, or of the lattice's grid.")


_STACK = Maybe(Table(StackFields))


@dataclass(frozen=True)
class SlotFields:
    is_for_b: bool = wire(Flag(), "Else it is A's.")
    ahead: int = wire(Unsigned(23), "Samples from this beacon until the slot.")
    rung: int = wire(_RUNG, "Its number.")
    units: int = wire(Unsigned(8), "That the end may send.")
    is_robust: bool = wire(Flag(), "Whether its head is the robust one.")
    is_rotated: bool = wire(Flag(), "Whether B rotates its symbols, if the slot is shared.")
    attenuation: int = wire(Unsigned(5), "In dB.")
    own: int = wire(Unsigned(7), "A's cells for the relay itself.")
    is_lean: bool = wire(Flag(), "Whether its data have half of the pilots.")
    stack: StackFields | None = wire(_STACK, "Only with overlays or a lattice.")


@dataclass(frozen=True)
class BeaconFields:
    version: int = wire(Unsigned(4), "3.")
    fingerprint: int = wire(Unsigned(16), "Of the profile.")
    session: int = wire(Unsigned(24), "Of this run of the relay.")
    seats: tuple[int, ...] = wire(
        Repeated(Unsigned(24), 2), "The sessions of its A and its B; 0 while a seat is free."
    )
    time: int = wire(Wrapping(40), "The beacon's start, in the relay's samples.")
    number: int = wire(Unsigned(4), "Counts the beacons.")
    reports: tuple[ReportFields | None, ...] = wire(
        Repeated(Maybe(Table(ReportFields)), 2), "For A and for B."
    )
    groups: tuple[GroupFields, ...] = wire(
        Repeated(Table(GroupFields), len(AUDIENCES)), "The cells for both ends, for A, and for B."
    )
    slots: tuple[SlotFields | None, ...] = wire(
        Repeated(Maybe(Table(SlotFields)), MOST_SLOTS), "The next that are planned."
    )
    is_lean: bool = wire(Flag(), "Whether the groups have half of the pilots.")
    turn: float = wire(Turn(), "Of B against its response in a grid, in 1/1,024 of a circle.")


@dataclass(frozen=True)
class ControlFields:
    version: int = wire(Unsigned(4), "3.")
    session: int = wire(Unsigned(24), "Of this run of the end.")
    serial: int = wire(Unsigned(8), "Counts the end's bursts.")
    slot_time: int = wire(Wrapping(24), "The start of its slot.")
    rung: int = wire(_RUNG, "Of this burst.")
    units: int = wire(Unsigned(8), "In this burst.")
    is_rotated: bool = wire(Flag(), "Whether B rotates its symbols in this slot.")
    attenuation: int = wire(Unsigned(5), "Of this burst, in dB.")
    is_timed: bool = wire(Flag(), "Whether the end knows its timing advance.")
    is_interactive: bool = wire(Flag(), "Whether it carries IP packets.")
    backlog: int = wire(Saturating(9), "Cells that wait.")
    notice: int = wire(Notice(12), "That it needs of a slot, in steps of 2,048 samples.")
    beacon: int = wire(Unsigned(4), "The number of the last that it heard.")
    own: int = wire(Unsigned(7), "Cells for the relay itself in this burst.")
    own_backlog: int = wire(Saturating(9), "Those that wait.")
    fates: tuple[Fate, ...] = wire(
        Repeated(FateCoding(), HISTORY), "Of four downlinks: well, partly or mostly lost, missed."
    )
    snrs: tuple[float, ...] = wire(
        Repeated(Snr(), 4), "Of four quarters of the carriers, in half dB from -15."
    )
    is_lean: bool = wire(Flag(), "Whether this burst's data have half of the pilots.")
    stack: StackFields | None = wire(_STACK, "With the cells that this burst really has there.")
    shift: int = wire(Wrapping(8), "Its start in the end's samples, less the slot's.")
    turn: float = wire(Turn(), "The beacon's, if this burst makes up for it.")
    held_grid: int = wire(Unsigned(4), "The number of the last grid that has come, or 0.")


_BEACON, _CONTROL = SealedFormat(BeaconFields), SealedFormat(ControlFields)
_BEACON_CONTEXT = b"R"


class Headers:
    """Between what a header says and its bits. Reading gives None if the CRC fails."""

    version, beacon_bits, control_bits = VERSION, _BEACON.k, _CONTROL.k

    def __init__(self, numbering: Numbering, seal: Seal | None = None) -> None:
        self._numbering, self._seal = numbering, seal or Seal()

    def write_beacon(self, beacon: Beacon) -> Bits:
        groups = (beacon.groups.get(audience, (LOWEST, 0)) for audience in AUDIENCES)
        slots = [self._slot_fields(slot, beacon.time) for slot in beacon.slots]
        fields = BeaconFields(
            version=VERSION,
            fingerprint=beacon.fingerprint,
            session=beacon.session,
            seats=tuple(beacon.seats.get(end, 0) for end in "ab"),
            time=beacon.time,
            number=beacon.number,
            reports=tuple(_report_fields(beacon.reports.get(end), beacon.time) for end in "ab"),
            slots=(*slots, *[None] * (MOST_SLOTS - len(slots))),
            groups=tuple(GroupFields(self._numbering.numbers[r], units) for r, units in groups),
            is_lean=beacon.is_lean,
            turn=beacon.turn,
        )
        return _BEACON.to_bits(fields, self._seal, _BEACON_CONTEXT)

    def _slot_fields(self, slot: Slot, time: int) -> SlotFields:
        return SlotFields(
            is_for_b=slot.end == "b",
            ahead=slot.start - time,
            rung=self._numbering.numbers[slot.rung],
            units=slot.units,
            is_robust=slot.is_robust,
            is_rotated=slot.is_rotated,
            attenuation=slot.attenuation,
            own=slot.own,
            is_lean=slot.is_lean,
            stack=self._stack_fields(slot.rung, slot.stack),
        )

    def _stack_fields(self, rung: Rung, stack: Stack | None) -> StackFields | None:
        if stack is None:
            return None
        detail = stack.grid if rung.is_aligned else self._numbering.numbers[stack.overlay]
        return StackFields(stack.span // SPAN_STEP, stack.cells, detail)

    def _data_of(self, fields: SlotFields | ControlFields) -> tuple[Rung, Stack | None]:
        rung, stack = checked_rung(self._numbering, fields.rung, fields.units), None
        if it := fields.stack:
            if rung.is_aligned:
                stack = Stack(it.span * SPAN_STEP, it.cells, grid=it.detail)
            else:
                stack = Stack(it.span * SPAN_STEP, it.cells, self._numbering.rungs[it.detail])
        check_stack(rung, fields.units, stack)
        return rung, stack

    def read_beacon(self, bits: Bits, near: int = 0) -> Beacon | None:
        """Its times are the ones nearest to `near` that fit."""
        if (fields := _BEACON.from_bits(bits)) is None:
            return None
        _check_version(fields.version)
        if not _BEACON.is_genuine(bits, self._seal, _BEACON_CONTEXT):
            raise Foreign("a relay with another name or key is heard")
        time = near + (fields.time - near + TIMES // 2) % TIMES - TIMES // 2
        reports = {
            end: Report(it.serial, time - it.age, range(it.first_lost, it.past_lost), it.is_second)
            for end, it in zip("ab", fields.reports, strict=True)
            if it
        }
        groups = {
            audience: (checked_rung(self._numbering, it.rung, it.units, is_uplink=False), it.units)
            for audience, it in zip(AUDIENCES, fields.groups, strict=True)
            if it.units
        }
        slots = tuple(self._slot_of(slot, time) for slot in fields.slots if slot)
        seats = {end: seat for end, seat in zip("ab", fields.seats, strict=True) if seat}
        beacon = Beacon(
            fingerprint=fields.fingerprint,
            time=time,
            number=fields.number,
            reports=reports,
            groups=groups,
            slots=slots,
            session=fields.session,
            seats=seats,
            is_lean=fields.is_lean,
            turn=fields.turn,
        )
        if sum(beacon.lengths) > LONGEST_SEGMENT:
            raise Senseless("a beacon announces more than a downlink can hold")
        return beacon

    def _slot_of(self, fields: SlotFields, time: int) -> Slot:
        rung, stack = self._data_of(fields)
        return Slot(
            end="b" if fields.is_for_b else "a",
            start=time + fields.ahead,
            rung=rung,
            units=fields.units,
            is_robust=fields.is_robust,
            is_rotated=fields.is_rotated,
            attenuation=fields.attenuation,
            own=fields.own,
            is_lean=fields.is_lean,
            stack=stack,
        )

    def write_control(self, control: Control, end: str, relay: int) -> Bits:
        """For the relay with this session."""
        values = vars(control) | {"rung": self._numbering.numbers[control.rung]}
        values["stack"] = self._stack_fields(control.rung, control.stack)
        context = _control_context(end, relay, control.slot_time)
        return _CONTROL.to_bits(ControlFields(version=VERSION, **values), self._seal, context)

    def is_genuine_control(self, bits: Bits, end: str, relay: int, slot_start: int) -> bool:
        return _CONTROL.is_genuine(bits, self._seal, _control_context(end, relay, slot_start))

    def read_control(self, bits: Bits) -> Control | None:
        """Whoever has sent it."""
        if (fields := _CONTROL.from_bits(bits)) is None:
            return None
        values = dict(vars(fields))
        _check_version(values.pop("version"))
        values["rung"], values["stack"] = self._data_of(fields)
        return Control(**values)


def _control_context(end: str, relay: int, slot_start: int) -> bytes:
    """It makes a header good for one slot of one run of one relay."""
    return end.upper().encode() + relay.to_bytes(3) + (slot_start % TIMES).to_bytes(5)


def _check_version(version: int) -> None:
    if version != VERSION:
        raise UnknownVersion(version, VERSION)


def _report_fields(report: Report | None, time: int) -> ReportFields | None:
    """A report that is too old for its field is of no use, and is left out."""
    if report is None or not 0 <= time - report.arrival < 2**23:
        return None
    return ReportFields(
        serial=report.serial,
        age=time - report.arrival,
        first_lost=report.lost.start,
        past_lost=report.lost.stop,
        is_second=report.is_second,
    )
