"""Frames of version 2, which release 2.0 sent. Only its recordings of the uplink are still read."""

from dataclasses import dataclass

from ....support.checks import Bits
from .codings import FateCoding, Notice, Snr
from .faults import UnknownVersion
from .fields import Flag, HeaderFormat, Repeated, Saturating, Unsigned, Wrapping, wire
from .messages import HISTORY, Control, Fate, checked_rung
from .rungs import Numbering

VERSION = 2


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


_CONTROL = HeaderFormat(ControlFields)


class ControlReader:
    version, control_bits = VERSION, _CONTROL.k

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering

    def read_control(self, bits: Bits) -> Control | None:
        """None if the CRC fails. B always rotated its symbols in a shared slot."""
        if (fields := _CONTROL.from_bits(bits)) is None:
            return None
        values = dict(vars(fields))
        if values.pop("version") != VERSION:
            raise UnknownVersion(fields.version, VERSION)
        del values["fingerprint"]
        values["rung"] = checked_rung(self._numbering, fields.rung, fields.units)
        return Control(**values, is_rotated=True)
