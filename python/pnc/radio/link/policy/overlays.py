"""The rungs for cancellation with a rate for each end."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ....relaying.broadcast import other_end
from ....support.checks import Floats
from ..parts.rate_control import Outcome, Overlaid
from ..phy.information import overlay_rate, single_rate
from ..wire.rungs import OVERLAYS, SINGLES, Rung
from .candidates import best_candidate, best_of
from .outer_loop import OuterLoop

_TURN_LOSS = 0.2
"""dB that a turn loses by sharing its pilots, and to what is left of the overlay."""
_OVERLAY_MARGIN = 0.3
"""In dB. An overlay that fails takes the turn under it along."""


class OverlayLadder:
    """Each end's turn and its overlay have an outer loop of their own."""

    def __init__(self) -> None:
        self._loops: dict[tuple[str, str], OuterLoop] = defaultdict(OuterLoop)
        # A running radio has no time to make the tables.
        for under in SINGLES:
            for over in OVERLAYS:
                overlay_rate(under, over, np.zeros((1, 1)), np.zeros((1, 1)))

    def report(self, outcome: Outcome) -> None:
        self._loops[outcome.ends, outcome.part].on_frame(outcome.share_lost)

    def rest(self) -> None:
        for loop in self._loops.values():
            loop.rest()

    def choose(self, snrs: Mapping[str, Floats]) -> dict[str, Overlaid]:
        """From the SNRs at which the ends arrive; nothing if neither can send over the other."""
        turns = {end: self._turn(end, snrs[end]) for end in "ab"}
        chosen = {}
        for end, turn in turns.items():
            under = turns[other_end(end)]
            if turn is None or under is None:
                return {}
            chosen[end] = Overlaid(turn, self._overlay(end, under, snrs))
        return chosen if any(each.overlay for each in chosen.values()) else {}

    def _turn(self, end: str, snrs: Floats) -> Rung | None:
        lowered = snrs - _TURN_LOSS - self._loops[end, "turn"].offset
        best = best_of(best_candidate((name,), single_rate(name, lowered)) for name in SINGLES)
        return best.rung if best else None

    def _overlay(self, end: str, under: Rung, snrs: Mapping[str, Floats]) -> Rung | None:
        lowered = snrs[end] - _OVERLAY_MARGIN - self._loops[end, "overlay"].offset
        shape, of_turn = under.modulations[0], snrs[other_end(end)]
        best = best_of(
            best_candidate((name,), overlay_rate(shape, name, of_turn, lowered))
            for name in OVERLAYS
        )
        return best.rung if best else None
