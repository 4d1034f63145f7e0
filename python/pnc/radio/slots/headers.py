"""The headers of slot frames, version 1. See docs/formats.md."""

from dataclasses import dataclass

from ..link.wire.codings import Turn
from ..link.wire.fields import Flag, Maybe, Signed, Table, Unsigned, Wrapping, wire

VERSION = 1
NUMBER_BITS = 32
STEPS_A_DECIBEL = 32
MAX_ATTENUATION = 127
"""In dB."""
STEER_NUMBERS, STEPS_A_SAMPLE, MOST_DELAY = 128, 64, 6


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
class Steer:
    """What B does to its whole burst, so that a trial's theta holds."""

    number: int = wire(Unsigned(7), "Counts the steers, from 1.")
    turn: float = wire(Turn(), "In 1/1,024 of a circle.", 0)
    delay: int = wire(Signed(10), "In 1/64 of a sample.", 0)


@dataclass(frozen=True)
class UplinkHeader:
    version: int = wire(Unsigned(4), "1.")
    number: int | None = wire(Maybe(Wrapping(NUMBER_BITS)), "Of the frame; none in an idle burst.")
    order: Order = wire(Table(Order), "The order that the burst obeys.")
    steer_number: int = wire(Unsigned(7), "Of the steer that it obeys, or 0.", 0)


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
    steer: Steer | None = wire(Maybe(Table(Steer)), "Only while a theta is held.", None)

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
