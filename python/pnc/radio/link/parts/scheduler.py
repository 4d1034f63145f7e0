"""Who sends how much in a cycle."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from ....support import checks
from ..wire.messages import LONGEST_SEGMENT, MOST_OWN, MOST_UNITS, SPAN_STEP
from ..wire.rungs import LOWEST, OVERLAYS, Rung
from .rate_control import Rates

FLOWS = ("ab", "ba", "ar", "ra")
Flows = Mapping[str, int]
"""Cells by flow, whose name is its sender and its receiver."""


@dataclass(frozen=True)
class Demand:
    cells: Flows
    """That "ab", "ba", "ar" and "ra" would like to send. An end that is there always asks for one,
    so that a small message need not wait; one that is missing asks for none."""
    symbols: int
    """About how many data symbols the cycle should take, uplink and downlink together."""
    protocol: str


@dataclass(frozen=True)
class Grant:
    """A slot for "a", for "b", or for "ab" at once. A grant to "relay" is no slot: it lets the
    relay add `units` cells of its own, for A, to the downlink."""

    sender: str
    units: int
    rung: Rung = LOWEST
    """Or its name."""
    own: int = 0
    """So many of A's cells, with those of its overlay, are for the relay."""
    overlay: Rung = LOWEST
    overlay_cells: int = 0
    """So many more cells go at the rung `overlay`, on top of the other end's turn."""

    def __post_init__(self) -> None:
        is_shared = checks.choice("sender", self.sender, ("a", "b", "ab", "relay")) == "ab"
        rung = Rung.named(self.rung)
        if rung.is_paired != is_shared or (rung.layer and not is_shared):
            raise ValueError(f"the rung {rung} is not one for the sender {self.sender}")
        most = min(MOST_UNITS, LONGEST_SEGMENT // rung.symbols(1))
        if self.sender == "relay":
            most = 4 * MOST_UNITS
        units = checks.whole(f"the units of {rung}", self.units, int(is_shared), most)
        overlay, may_overlay = Rung.named(self.overlay), self.sender in ("a", "b")
        if overlay.is_paired or overlay.modulations[0] not in OVERLAYS:
            raise ValueError(f"an overlay is in {', '.join(OVERLAYS)}, and not {overlay}")
        cells = checks.whole("overlay_cells", self.overlay_cells, 0, MOST_UNITS * may_overlay)
        most_own = min(units + cells, MOST_OWN) if self.sender == "a" else 0
        own = checks.whole("own", self.own, 0, most_own)
        checked = {"rung": rung, "units": units, "own": own}
        for name, value in (checked | {"overlay": overlay, "overlay_cells": cells}).items():
            object.__setattr__(self, name, value)


class _Turn(Protocol):
    @property
    def rung(self) -> Rung: ...
    @property
    def units(self) -> int: ...
    @property
    def overlay(self) -> Rung: ...
    @property
    def overlay_cells(self) -> int: ...


def overlaid_span(a: _Turn, b: _Turn) -> int:
    """The data symbols of the one slot that both have, if either has an overlay."""
    first = max(a.rung.symbols(a.units), b.overlay.symbols(b.overlay_cells))
    second = max(b.rung.symbols(b.units), a.overlay.symbols(a.overlay_cells))
    return -(-(first + second) // SPAN_STEP) * SPAN_STEP


class Scheduler:
    """Subclass it, and give an instance to the relay of an adaptive link as `scheduler`."""

    def grant(self, demand: Demand, rates: Rates) -> list[Grant]:
        """Called for each cycle. An end may be in one grant; without any it sends only its head.
        A grant has at most 255 units and 80,000 symbols. The relay sizes the downlink itself."""
        raise NotImplementedError("a scheduler must have the method grant")
