"""The relay's beacon and an end's control header, as bits and as symbols. See docs/formats.md."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from ....codes import Decoder, RaCode
from ....support.checks import Bits, Samples
from ...ofdm.heads import Head
from ...ofdm.receivers import Reception
from ...ofdm.waveform import Waveform
from ..frames import UnknownVersion
from .rungs import LOWEST, USUAL_NUMBERING, Numbering, Rung
from .shapes import demapper, mapper

VERSION = 2
TIME = 2**28
"""The relay's time is counted in samples, modulo this."""
MOST_SLOTS = 4
MOST_UNITS, MOST_OWN, MOST_ATTENUATION = 255, 127, 31
LONGEST_SEGMENT = 80_000
"""In symbols, and for all the groups of one downlink together."""
AUDIENCES = ("ab", "a", "b")

BEACON_NUMBERS, SERIALS, SLOT_TIMES = 16, 256, 2**16
HISTORY = 4
WELL, PARTLY_LOST, MOSTLY_LOST, MISSED = range(4)
"""What became of a downlink at an end."""

_REPORT, _GROUPS, _SLOT = (1, 8, 23, 8, 8, 1), (10, 8, 6, 8, 6, 8), (1, 1, 23, 9, 8, 1, 5, 7)
_BEACON = (4, 16, 28, 4, *_REPORT * 2, *_GROUPS, *_SLOT * MOST_SLOTS)
_CONTROL = (4, 8, 16, 9, 8, 5, 1, 9, 12, 4, 7, 9, *(2,) * HISTORY, *(7,) * 4, 16)
_NOTICE_STEP = 2048
_LEAST_SNR = -15


class Senseless(ValueError):
    """A header that has passed its CRC, and says what cannot be."""


def _pack(widths: Sequence[int], values: Iterable[int]) -> Bits:
    number = 0
    for width, value in zip(widths, values, strict=True):
        number = number << width | value % (1 << width)
    data = number.to_bytes(sum(widths) // 8)
    return np.unpackbits(np.frombuffer(data + zlib.crc32(data).to_bytes(4), np.uint8))


def _unpack(widths: Sequence[int], bits: Bits) -> list[int] | None:
    """The fields after the version; None if the CRC fails."""
    data = np.packbits(bits).tobytes()
    if zlib.crc32(data[:-4]) != int.from_bytes(data[-4:]):
        return None
    number, values = int.from_bytes(data[:-4]), []
    for width in reversed(widths):
        number, value = divmod(number, 1 << width)
        values.append(value)
    if (version := values.pop()) != VERSION:
        raise UnknownVersion(version, VERSION)
    return values[::-1]


def _rung(numbering: Numbering, number: int, units: int, is_uplink: bool = True) -> Rung:
    if number < len(numbering.rungs):
        rung = numbering.rungs[number]
        suits = rung.is_paired == is_uplink or not rung.has_rows
        if suits and rung.symbols(units) <= LONGEST_SEGMENT:
            return rung
    raise Senseless(f"a header names {units} units of rung {number}")


@dataclass(frozen=True)
class Slot:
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

    @property
    def cells(self) -> int:
        return self.units * self.rung.cells(self.end)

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

    BITS = sum(_BEACON) + 32

    @property
    def lengths(self) -> list[int]:
        return [rung.symbols(cells) for rung, cells in self.groups.values()]

    def to_bits(self, numbering: Numbering = USUAL_NUMBERING) -> Bits:
        values = [VERSION, self.fingerprint, self.time, self.number]
        for end in "ab":
            report = self.reports.get(end, Report(0, self.time))
            values += [end in self.reports, report.serial, self.time - report.arrival]
            values += [min(report.lost.start, 255), min(report.lost.stop, 255), report.is_second]
        for rung, cells in (self.groups.get(audience, (LOWEST, 0)) for audience in AUDIENCES):
            values += [numbering.numbers[rung], cells]
        for slot in self.slots:
            values += [1, slot.end == "b", slot.start - self.time, numbering.numbers[slot.rung]]
            values += [slot.units, slot.is_robust, slot.attenuation, slot.own]
        return _pack(_BEACON, values + [0] * (len(_BEACON) - len(values)))

    @classmethod
    def from_bits(
        cls, bits: Bits, near: int = 0, numbering: Numbering = USUAL_NUMBERING
    ) -> "Beacon | None":
        """Its times are the ones nearest to `near` that fit."""
        if (values := _unpack(_BEACON, bits)) is None:
            return None
        fingerprint, time, number, *rest = values
        time = near + (time - near + TIME // 2) % TIME - TIME // 2

        def take(count: int) -> list[int]:
            return [rest.pop(0) for _ in range(count)]

        reports, groups, slots = {}, {}, []
        for end in "ab":
            is_there, serial, age, first, stop, is_second = take(len(_REPORT))
            if is_there:
                reports[end] = Report(serial, time - age, range(first, stop), bool(is_second))
        for audience in AUDIENCES:
            rung, units = take(2)
            if units:
                groups[audience] = _rung(numbering, rung, units, is_uplink=False), units
        for _ in range(MOST_SLOTS):
            is_there, is_b, ahead, rung, units, is_robust, *more = take(len(_SLOT))
            if is_there:
                how = _rung(numbering, rung, units), units, bool(is_robust)
                slots.append(Slot("ab"[is_b], time + ahead, *how, *more))
        beacon = cls(fingerprint, time, number, reports, groups, tuple(slots))
        if sum(beacon.lengths) > LONGEST_SEGMENT:
            raise Senseless("a beacon announces more than a downlink can hold")
        return beacon


@dataclass(frozen=True)
class Control:
    """What an end tells the relay. `rung`, `units` and `attenuation` are those of this very burst,
    so the relay needs no memory of what it has granted."""

    fingerprint: int
    serial: int
    slot_time: int
    """The last bits of its slot's start."""
    rung: Rung
    units: int
    attenuation: int
    is_timed: bool
    backlog: int
    """Cells that wait after this burst."""
    notice: int
    """So many samples before a slot it must know of it."""
    beacon: int
    fates: tuple[int, ...]
    """Of the downlink with that number, and of those before it."""
    snrs: tuple[float, ...]
    """On the downlink, in dB, for each quarter of the carriers from the worst to the best."""
    own: int = 0
    own_backlog: int = 0
    """The cells for the relay itself, in this burst and after it."""

    BITS = sum(_CONTROL) + 32

    def to_bits(self, numbering: Numbering = USUAL_NUMBERING) -> Bits:
        values = [VERSION, self.serial, self.slot_time, numbering.numbers[self.rung], self.units]
        values += [self.attenuation, self.is_timed, min(self.backlog, 511)]
        values += [min(-(-self.notice // _NOTICE_STEP), 4095), self.beacon]
        values += [self.own, min(self.own_backlog, 511), *self.fates]
        values += [min(max(round(2 * (snr - _LEAST_SNR)), 0), 127) for snr in self.snrs]
        return _pack(_CONTROL, [*values, self.fingerprint])

    @classmethod
    def from_bits(cls, bits: Bits, numbering: Numbering = USUAL_NUMBERING) -> "Control | None":
        if (values := _unpack(_CONTROL, bits)) is None:
            return None
        serial, slot, rung, units, attenuation, is_timed, backlog, notice, beacon = values[:9]
        own, own_backlog, *rest, fingerprint = values[9:]
        burst = serial, slot, _rung(numbering, rung, units), units, attenuation, bool(is_timed)
        downlink = beacon, tuple(rest[:HISTORY]), tuple(x / 2 + _LEAST_SNR for x in rest[HISTORY:])
        return cls(fingerprint, *burst, backlog, notice * _NOTICE_STEP, *downlink, own, own_backlog)


@cache
def _coding(role: str, is_robust: bool) -> tuple[RaCode, str]:
    bits = (Beacon if role == "relay" else Control).BITS
    return (RaCode(bits, 5), "bpsk") if is_robust else (RaCode(bits, 3), "qpsk")


@cache
def head_of(waveform: Waveform, role: str, is_robust: bool) -> Head:
    return Head(waveform, role, is_robust, _coding(role, is_robust)[0].n // (2 - is_robust))


def header_symbols(head: Head, bits: Bits) -> Samples:
    code, modulation = _coding(head.role, head.is_robust)
    return mapper(modulation).map(code.encode(bits).reshape(-1, head.cells))


class HeaderDecoder:
    def __init__(self, heads: Iterable[Head]) -> None:
        self._decoders = {head: Decoder(_coding(head.role, head.is_robust)[0]) for head in heads}

    def bits(self, head: Head, reception: Reception) -> Bits:
        modulation = _coding(head.role, head.is_robust)[1]
        llrs = demapper(modulation).llrs(reception.y, reception.gains(head.role), 1)
        return self._decoders[head].decode(llrs.ravel()).bits
