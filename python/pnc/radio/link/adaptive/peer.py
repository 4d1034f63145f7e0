"""What the relay knows of one end."""

from collections import deque

from ..policy.demand import Appetite
from ..wire.messages import Control, Slot

_MISSED_SLOTS = 3
"""An end counts as gone after more than these, and not after one faded burst."""
_KEPT_SLOTS = 1024
"""Far more than can be planned ahead."""


class Peer:
    def __init__(self, end: str) -> None:
        self._end, self._is_known = end, False
        self.is_interactive = False
        self.notice = 0
        """So many samples before a slot it must know of it."""
        self._shared, self._own = Appetite(), Appetite()
        self.unheard: deque[Slot] = deque(maxlen=_KEPT_SLOTS)
        """Its slots since the last in which it was heard."""

    def hear(self, control: Control, slot_start: int, most_growth: int) -> None:
        # Just after a stall an end asks for far too much notice, which would hold up the link.
        most = self.notice + most_growth if self._is_known else control.notice
        self.notice, self._is_known = min(control.notice, most), True
        self.is_interactive = control.is_interactive
        sent = Slot(
            self._end, slot_start, control.rung, control.units, own=control.own, stack=control.stack
        )
        self._shared.note(sent.shared, control.backlog)
        self._own.note(control.own, control.own_backlog)
        while self.unheard and self.unheard[0].start <= slot_start:
            self.unheard.popleft()

    def is_present(self, heard_until: int) -> bool:
        has_missed = (
            len(self.unheard) > _MISSED_SLOTS and self.unheard[_MISSED_SLOTS].start <= heard_until
        )
        return self._is_known and not has_missed

    @property
    def has_cells_for_other_end(self) -> bool:
        return self._shared.backlog > 0

    @property
    def wish_for_other_end(self) -> int:
        """At least one cell, so that a small message need not ask first."""
        return max(1, self._shared.wish(sum(slot.shared for slot in self.unheard)))

    @property
    def wish_for_relay(self) -> int:
        return self._own.wish(sum(slot.own for slot in self.unheard))
