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
from .decoding import demapper
from .rungs import LOWEST, RUNGS, Rung, mapper

VERSION = 2
TIME = 2**28
"""The relay's time is counted in samples, modulo this."""
MOST_SLOTS = 4
MOST_UNITS = 255
LONGEST_SEGMENT = 80_000
"""In symbols, and for all the groups of one downlink together."""
AUDIENCES = ("ab", "a", "b")

BEACON_NUMBERS, SERIALS, SLOT_TIMES = 16, 256, 2**16
HISTORY = 4
WELL, PARTLY_LOST, MOSTLY_LOST, MISSED = range(4)
"""What became of a downlink at an end."""

_NUMBER_OF = {rung: number for number, rung in enumerate(RUNGS)}
_REPORT, _GROUP, _SLOT = (1, 8, 23, 8, 8, 1), (6, 8), (1, 1, 23, 8, 8, 1, 6)
_BEACON = (4, 16, 28, 4, *_REPORT * 2, *_GROUP * 3, *_SLOT * MOST_SLOTS)
_CONTROL = (4, 8, 16, 8, 8, 6, 1, 9, 12, 4, *(2,) * HISTORY, *(7,) * 4, 16)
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


def _rung(number: int, units: int) -> Rung:
    if number >= len(RUNGS) or RUNGS[number].symbols(units) > LONGEST_SEGMENT:
        raise Senseless(f"a header names {units} units of rung {number}")
    return RUNGS[number]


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

    @property
    def cells(self) -> int:
        return self.units * self.rung.cells(self.end)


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
    """`groups` says, by audience, which rung and how many cells follow the head."""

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

    def to_bits(self) -> Bits:
        values = [VERSION, self.fingerprint, self.time, self.number]
        for end in "ab":
            report = self.reports.get(end, Report(0, self.time))
            values += [end in self.reports, report.serial, self.time - report.arrival]
            values += [min(report.lost.start, 255), min(report.lost.stop, 255), report.is_second]
        for rung, cells in (self.groups.get(audience, (LOWEST, 0)) for audience in AUDIENCES):
            values += [_NUMBER_OF[rung], cells]
        for slot in self.slots:
            values += [1, slot.end == "b", slot.start - self.time, _NUMBER_OF[slot.rung]]
            values += [slot.units, slot.is_robust, slot.attenuation]
        return _pack(_BEACON, values + [0] * (len(_BEACON) - len(values)))

    @classmethod
    def from_bits(cls, bits: Bits, near: int = 0) -> "Beacon | None":
        """Its times are the ones nearest to `near` that fit."""
        if (values := _unpack(_BEACON, bits)) is None:
            return None
        fingerprint, time, number, *rest = values
        time = near + (time - near + TIME // 2) % TIME - TIME // 2

        def take(count: int) -> list[int]:
            return [rest.pop(0) for _ in range(count)]

        reports = {
            end: Report(serial, time - age, range(first, stop), bool(is_second))
            for end, (is_there, serial, age, first, stop, is_second) in [
                (end, take(6)) for end in "ab"
            ]
            if is_there
        }
        groups = {
            audience: (_rung(rung, cells), cells)
            for audience, (rung, cells) in [(audience, take(2)) for audience in AUDIENCES]
            if cells
        }
        slots = tuple(
            Slot("ab"[end], time + ahead, _rung(rung, units), units, bool(is_robust), attenuation)
            for is_there, end, ahead, rung, units, is_robust, attenuation in [
                take(7) for _ in range(MOST_SLOTS)
            ]
            if is_there
        )
        beacon = cls(fingerprint, time, number, reports, groups, slots)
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

    BITS = sum(_CONTROL) + 32

    def to_bits(self) -> Bits:
        values = [VERSION, self.serial, self.slot_time, _NUMBER_OF[self.rung], self.units]
        values += [self.attenuation, self.is_timed, min(self.backlog, 511)]
        values += [min(-(-self.notice // _NOTICE_STEP), 4095), self.beacon, *self.fates]
        values += [min(max(round(2 * (snr - _LEAST_SNR)), 0), 127) for snr in self.snrs]
        return _pack(_CONTROL, [*values, self.fingerprint])

    @classmethod
    def from_bits(cls, bits: Bits) -> "Control | None":
        if (values := _unpack(_CONTROL, bits)) is None:
            return None
        serial, slot, rung, units, attenuation, is_timed, backlog, notice, beacon, *rest = values
        burst = serial, slot, _rung(rung, units), units, attenuation, bool(is_timed)
        snrs = tuple(code / 2 + _LEAST_SNR for code in rest[HISTORY:-1])
        return cls(
            rest[-1], *burst, backlog, notice * _NOTICE_STEP, beacon, (*rest[:HISTORY],), snrs
        )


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
