"""One direction of a real radio, in terms that fit every driver."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

Ranges = Sequence[tuple[float, float]]
REFERENCE_SENSOR = "ref_locked"
SETTINGS = ("rate", "frequency", "gain", "bandwidth", "antenna", "clock_source")


class NoDevice(RuntimeError):
    """SoapySDR has made none. Each driver says so in words of its own."""


@dataclass(frozen=True)
class Knob:
    """A number. Drivers take the nearest value that they can, or none, and say little of it."""

    ranges: Callable[[], Ranges]
    write: Callable[[float], Any]
    read: Callable[[], float]
    unit: str = "Hz"

    @property
    def limits(self) -> tuple[float, float] | None:
        ranges = self.ranges()
        return (min(r[0] for r in ranges), max(r[1] for r in ranges)) if ranges else None

    def describe(self) -> str:
        limits = self.limits
        return f"{limits[0]:.10g} to {limits[1]:.10g} {self.unit}" if limits else "not stated"

    def check(self, name: str, value: float) -> None:
        if (limits := self.limits) and not limits[0] <= value <= limits[1]:
            raise ValueError(f"{name} is {value:.10g}, and this radio takes {self.describe()}")

    def set(self, name: str, value: float, tolerance: float) -> None:
        self.write(value)
        if abs((actual := self.read()) - value) > tolerance:
            raise ValueError(
                f"{name} is {value:.10g}, but this radio made it {actual:.10g}; "
                f"it takes {self.describe()}"
            )


@dataclass(frozen=True)
class Switch:
    """A choice among names."""

    names: Sequence[str]
    write: Callable[[str], Any]
    read: Callable[[], str]

    def describe(self) -> str:
        return ", ".join(self.names) or "no choice"

    def set(self, name: str, value: str) -> None:
        known = {each.lower(): each for each in self.names}
        if value.lower() not in known:
            raise ValueError(f"{name} is {value!r}, and this radio has {self.describe()}")
        self.write(known[value.lower()])
        actual = self.read()
        # Given "auto", a LimeSDR Mini answers with the port that it chose.
        if value.lower() not in (actual.lower(), "auto"):
            raise ValueError(f"{name} is {value!r}, but this radio made it {actual!r}")


@dataclass(frozen=True)
class Chain:
    """`block` is the source or the sink, with one port. `frequency` includes any LO offset."""

    block: Any
    rate: Knob
    frequency: Knob
    gain: Knob
    bandwidth: Knob
    antenna: Switch
    clock_source: Switch
    driver_block: Any = None
    """GNU Radio's own, which `block` wraps if it has several ports."""
    is_locked: Callable[[], bool] = lambda: True
    """To an external reference; also if the radio cannot tell."""

    def read_backs(self) -> dict[str, float | str]:
        return {name: getattr(self, name).read() for name in SETTINGS}
