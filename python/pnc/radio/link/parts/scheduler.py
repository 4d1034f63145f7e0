"""Who sends how much in a cycle."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..wire.messages import SPAN_STEP
from ..wire.rungs import LOWEST, Rung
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


class Grant(NamedTuple):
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


def overlaid_span(a: Grant, b: Grant) -> int:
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
