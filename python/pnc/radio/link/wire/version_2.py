"""The headers of frames of version 2."""

from dataclasses import dataclass

from ....support.checks import Bits
from .codings import FateCoding, Notice, Snr
from .faults import Senseless, UnknownVersion
from .fields import Flag, HeaderFormat, Maybe, Repeated, Saturating, Table, Unsigned, Wrapping, wire
from .messages import (
    HISTORY,
    LONGEST_SEGMENT,
    MOST_SLOTS,
    Beacon,
    Control,
    Fate,
    Report,
    Slot,
    checked_rung,
)
from .rungs import LOWEST, Numbering

VERSION = 2
TIME = 2**28
"""The relay's time is counted in samples, modulo this."""


@dataclass(frozen=True)
class ReportFields:
    serial: int = wire(Unsigned(8), "Of the end's last burst.")
    age: int = wire(Unsigned(23), "Samples from when it began to arrive until this beacon.")
    first_lost: int = wire(Saturating(8), "Where a run of lost cells starts.")
    past_lost: int = wire(Saturating(8), "Where that run stops.")
    is_second: bool = wire(Flag(), "Whether the burst before it came too.")


@dataclass(frozen=True)
class SlotFields:
    is_for_b: bool = wire(Flag(), "Else it is A's.")
    ahead: int = wire(Unsigned(23), "Samples from this beacon until the slot.")
    rung: int = wire(Unsigned(9), "Its number.")
    units: int = wire(Unsigned(8), "That the end may send.")
    is_robust: bool = wire(Flag(), "Whether its head is.")
    attenuation: int = wire(Unsigned(5), "In dB.")
    own: int = wire(Unsigned(7), "A's cells for the relay itself.")


@dataclass(frozen=True)
class BeaconFields:
    version: int = wire(Unsigned(4), "2.")
    fingerprint: int = wire(Unsigned(16), "Of the profile.")
    time: int = wire(Wrapping(28), "The beacon's start, in the relay's samples.")
    number: int = wire(Unsigned(4), "Counts the beacons.")
    reports: tuple[ReportFields | None, ...] = wire(
        Repeated(Maybe(Table(ReportFields)), 2), "For A and for B."
    )
    rung_ab: int = wire(Unsigned(10), "Of the cells that follow for both ends.")
    units_ab: int = wire(Unsigned(8), "Of those.")
    rung_a: int = wire(Unsigned(6), "Of the cells for A alone.")
    units_a: int = wire(Unsigned(8), "Of those.")
    rung_b: int = wire(Unsigned(6), "Of the cells for B alone.")
    units_b: int = wire(Unsigned(8), "Of those.")
    slots: tuple[SlotFields | None, ...] = wire(
        Repeated(Maybe(Table(SlotFields)), MOST_SLOTS), "The next that are planned."
    )


@dataclass(frozen=True)
class ControlFields:
    version: int = wire(Unsigned(4), "2.")
    serial: int = wire(Unsigned(8), "Counts the end's bursts.")
    slot_time: int = wire(Wrapping(16), "The start of its slot.")
    rung: int = wire(Unsigned(9), "Of this burst.")
    units: int = wire(Unsigned(8), "In this burst.")
    attenuation: int = wire(Unsigned(5), "Of this burst, in dB.")
    is_timed: bool = wire(Flag(), "Whether the end knows its timing advance.")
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
    fingerprint: int = wire(Unsigned(16), "Of the profile.")


_BEACON, _CONTROL = HeaderFormat(BeaconFields), HeaderFormat(ControlFields)


class Headers:
    """Between what a header says and its bits. Reading gives None if the CRC fails."""

    beacon_bits, control_bits = _BEACON.k, _CONTROL.k

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering

    def write_beacon(self, beacon: Beacon) -> Bits:
        groups = {}
        for audience in ("ab", "a", "b"):
            rung, units = beacon.groups.get(audience, (LOWEST, 0))
            groups[f"rung_{audience}"] = self._numbering.numbers[rung]
            groups[f"units_{audience}"] = units
        slots = [self._slot_fields(slot, beacon.time) for slot in beacon.slots]
        fields = BeaconFields(
            version=VERSION,
            fingerprint=beacon.fingerprint,
            time=beacon.time,
            number=beacon.number,
            reports=tuple(_report_fields(beacon.reports.get(end), beacon.time) for end in "ab"),
            slots=(*slots, *[None] * (MOST_SLOTS - len(slots))),
            **groups,
        )
        return _BEACON.to_bits(fields)

    def _slot_fields(self, slot: Slot, time: int) -> SlotFields:
        return SlotFields(
            is_for_b=slot.end == "b",
            ahead=slot.start - time,
            rung=self._numbering.numbers[slot.rung],
            units=slot.units,
            is_robust=slot.is_robust,
            attenuation=slot.attenuation,
            own=slot.own,
        )

    def read_beacon(self, bits: Bits, near: int = 0) -> Beacon | None:
        """Its times are the ones nearest to `near` that fit."""
        if (fields := _BEACON.from_bits(bits)) is None:
            return None
        _check_version(fields.version)
        time = near + (fields.time - near + TIME // 2) % TIME - TIME // 2
        reports = {
            end: Report(it.serial, time - it.age, range(it.first_lost, it.past_lost), it.is_second)
            for end, it in zip("ab", fields.reports, strict=True)
            if it
        }
        groups = {}
        for audience in ("ab", "a", "b"):
            if units := getattr(fields, f"units_{audience}"):
                number = getattr(fields, f"rung_{audience}")
                groups[audience] = checked_rung(self._numbering, number, units, False), units
        slots = tuple(self._slot_of(slot, time) for slot in fields.slots if slot)
        beacon = Beacon(fields.fingerprint, time, fields.number, reports, groups, slots)
        if sum(beacon.lengths) > LONGEST_SEGMENT:
            raise Senseless("a beacon announces more than a downlink can hold")
        return beacon

    def _slot_of(self, fields: SlotFields, time: int) -> Slot:
        return Slot(
            end="b" if fields.is_for_b else "a",
            start=time + fields.ahead,
            rung=checked_rung(self._numbering, fields.rung, fields.units),
            units=fields.units,
            is_robust=fields.is_robust,
            attenuation=fields.attenuation,
            own=fields.own,
        )

    def write_control(self, control: Control) -> Bits:
        values = vars(control) | {"rung": self._numbering.numbers[control.rung]}
        return _CONTROL.to_bits(ControlFields(version=VERSION, **values))

    def read_control(self, bits: Bits) -> Control | None:
        if (fields := _CONTROL.from_bits(bits)) is None:
            return None
        values = dict(vars(fields))
        _check_version(values.pop("version"))
        values["rung"] = checked_rung(self._numbering, fields.rung, fields.units)
        return Control(**values)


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
