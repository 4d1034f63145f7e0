"""An end's picture of the relay's time."""

import enum
from collections import OrderedDict

from ..slot_watch import MOST_SKEW
from ..wire.messages import SERIALS, Report

_SHORTEST_BASE, _LONGEST_BASE = 200_000, 4_000_000
"""Samples over which the skew is measured: enough to drown a beacon's timing error, and few enough
to follow a crystal as it warms."""
_UNANSWERED = 3
"""One burst without a report may be noise. So many mean that the timing is lost."""
_BELIEVED_OF_A_BEACON, _BELIEVED_OF_A_REPORT = 0.5, 0.3
"""The strongest path comes and goes, so only this share of a small error is taken over."""


class State(enum.Enum):
    SEARCHING = "no beacon has been heard"
    SETTLING = "the relay's time is known, but not how early to transmit"
    LOCKED = "the relay reports this end's bursts"


class RelayClock:
    """Converts the relay's time to this end's received samples, and knows how early to transmit.

    `jump` is the error, in samples, that only lost samples can explain. A burst that the relay has
    not reported after `patience` samples, or well after the usual time, has not been heard.
    """

    def __init__(self, jump: int, patience: int) -> None:
        self._jump, self._patience, self._usual_wait = jump, patience, 0
        self.state = State.SEARCHING
        self._start, self.time = 0.0, 0
        """Of the last beacon: in this end's samples, and in the relay's."""
        self._base_start = self._base_time = 0.0
        """The same of an earlier one, from which the skew is measured."""
        self._skew = 0.0
        self._starts: OrderedDict[int, int] = OrderedDict()
        """Of the bursts since the last that was reported, by serial number."""
        self.advance = 0.0

    @property
    def is_timed(self) -> bool:
        return self.state is State.LOCKED

    def unlock(self) -> None:
        if self.state is State.LOCKED:
            self.state = State.SETTLING

    def forget(self) -> None:
        """For another relay, whose time has nothing to do with the last one's."""
        self.state = State.SEARCHING
        self._starts.clear()

    def local(self, time: int) -> float:
        return self._start + (time - self.time) * (1 + self._skew)

    def handed_over(self, time: int) -> int:
        """The start of a burst that is to arrive at this time of the relay's."""
        return round(self.local(time) - self.advance)

    def on_beacon(self, start: int, time: int) -> bool:
        """Returns whether it came where it was expected."""
        error, tolerance = start - self.local(time), self._jump + MOST_SKEW * abs(time - self.time)
        if self.state is State.SEARCHING or abs(error) > tolerance:
            self._start, self.time = start, time
            self._base_start, self._base_time = start, time
            if self.state is State.SEARCHING:
                self.state = State.SETTLING
            return False
        self._start, self.time = start - error * (1 - _BELIEVED_OF_A_BEACON), time
        span = time - self._base_time
        if span > _SHORTEST_BASE:
            self._skew = (start - self._base_start) / span - 1
        if span > _LONGEST_BASE:
            self._base_start = (self._base_start + start) / 2
            self._base_time = (self._base_time + time) / 2
        return True

    def on_sent(self, serial: int, start: int) -> None:
        self._starts.pop(serial % SERIALS, None)
        self._starts[serial % SERIALS] = start
        patience = max(self._patience, 3 * self._usual_wait // 2)
        overdue = sum(earlier < start - patience for earlier in self._starts.values())
        if overdue >= _UNANSWERED:
            self.unlock()

    def on_report(self, report: Report) -> bool:
        """Returns whether it speaks of a burst that is still open."""
        if report.serial not in self._starts:
            return False
        error = self.local(report.arrival) - self._starts[report.serial] - self.advance
        is_close = self.is_timed and abs(error) <= self._jump
        self.advance += error * (_BELIEVED_OF_A_REPORT if is_close else 1)
        self.state = State.LOCKED
        self._usual_wait = next(reversed(self._starts.values())) - self._starts[report.serial]
        while report.serial in self._starts:
            self._starts.popitem(last=False)
        return True
