"""The headers of slot frames, version 1. See docs/formats.md."""

from dataclasses import dataclass

from ..link.wire.fields import Flag, Maybe, Signed, Table, Unsigned, Wrapping, wire

VERSION = 1
NUMBER_BITS = 32
STEPS_A_DECIBEL = 32
MAX_ATTENUATION = 127
"""In dB."""


@dataclass(frozen=True)
class Order:
    """What the relay of a trial asks of an end, which repeats it in each burst that obeys it."""

    point: int = wire(Unsigned(14), "The trial's point, from 0.", 0)
    is_counted: bool = wire(Flag(), "Whether the frames count for that point.", False)
    is_finished: bool = wire(Flag(), "Whether the trial is over.", False)
    attenuation: int = wire(Unsigned(12), "Of the end's bursts, in 1/32 dB.", 0)

    @property
    def decibels(self) -> float:
        return self.attenuation / STEPS_A_DECIBEL


@dataclass(frozen=True)
class UplinkHeader:
    version: int = wire(Unsigned(4), "1.")
    number: int | None = wire(Maybe(Wrapping(NUMBER_BITS)), "Of the frame; none in an idle burst.")
    order: Order = wire(Table(Order), "The order that the burst obeys.")


@dataclass(frozen=True)
class ForEnd:
    number: int | None = wire(Maybe(Wrapping(NUMBER_BITS)), "Of its frame in this broadcast.")
    lateness: int | None = wire(Maybe(Signed(25)), "Of its last burst, in samples.")
    order: Order = wire(Table(Order), "For its next burst.")


@dataclass(frozen=True)
class Beacon:
    version: int = wire(Unsigned(4), "1.")
    fingerprint: int = wire(Unsigned(16), "Of the lengths and the cycle.")
    cycle: int = wire(Wrapping(16), "Counts the beacons.")
    is_open: bool = wire(Flag(), "Whether both ends have just been heard in one slot.")
    number: int | None = wire(Maybe(Wrapping(NUMBER_BITS)), "Of the relay's frame, if one follows.")
    a: ForEnd = wire(Table(ForEnd), "For A.")
    b: ForEnd = wire(Table(ForEnd), "For B.")

    @property
    def ends(self) -> dict[str, ForEnd]:
        return {"a": self.a, "b": self.b}

    @property
    def lateness(self) -> dict[str, int]:
        return {end: part.lateness for end, part in self.ends.items() if part.lateness is not None}

    @property
    def numbers(self) -> dict[str, int]:
        numbers = {"a": self.a.number, "b": self.b.number, "relay": self.number}
        return {sender: number for sender, number in numbers.items() if number is not None}
