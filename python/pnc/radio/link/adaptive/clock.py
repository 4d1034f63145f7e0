"""An end's picture of the relay's time."""

from collections import OrderedDict

from .headers import SERIALS, Report

_SHORTEST_BASE, _LONGEST_BASE = 200_000, 4_000_000
"""Samples over which the skew is measured: enough to drown a beacon's timing error, and few enough
to follow a crystal as it warms."""
_MOST_SKEW = 2e-4
"""Well above what two crystals differ by, so a beacon further off means lost samples."""
_UNANSWERED = 3
"""One burst without a report may be noise. So many mean that the timing is lost."""


class RelayClock:
    """Converts the relay's time to this end's received samples, and knows how early to transmit.

    `jump` is the error, in samples, that only lost samples can explain. A burst that the relay has
    not reported after `patience` samples, or well after the usual time, has not been heard.
    """

    def __init__(self, jump: int, patience: int) -> None:
        self._jump, self._patience, self._usual_wait = jump, patience, 0
        self._base: tuple[float, float] | None = None
        self._start, self.time = 0.0, 0
        self._skew = 0.0
        self._starts: OrderedDict[int, int] = OrderedDict()
        """Of the bursts since the last that was reported, by serial number."""
        self.advance = 0.0
        self.is_timed = False

    def local(self, time: int) -> float:
        return self._start + (time - self.time) * (1 + self._skew)

    def handed_over(self, time: int) -> int:
        """The start of a burst that is to arrive at this time of the relay's."""
        return round(self.local(time) - self.advance)

    def on_beacon(self, start: int, time: int) -> bool:
        """Returns whether it came where it was expected."""
        error = start - self.local(time)
        is_steady = self._base is not None and abs(error) <= self._jump + _MOST_SKEW * abs(
            time - self.time
        )
        # The strongest path comes and goes, so a small error is only partly believed.
        self._start, self.time = start - (error / 2 if is_steady else 0), time
        if self._base is None or not is_steady:
            self._base = start, time
        elif (span := time - self._base[1]) > _SHORTEST_BASE:
            self._skew = (start - self._base[0]) / span - 1
            if span > _LONGEST_BASE:
                self._base = (self._base[0] + start) / 2, (self._base[1] + time) / 2
        return is_steady

    def on_sent(self, serial: int, start: int) -> None:
        self._starts.pop(serial % SERIALS, None)
        self._starts[serial % SERIALS] = start
        patience = max(self._patience, 3 * self._usual_wait // 2)
        overdue = sum(earlier < start - patience for earlier in self._starts.values())
        self.is_timed &= overdue < _UNANSWERED

    def on_report(self, report: Report) -> bool:
        """Returns whether it speaks of a burst that is still open."""
        if report.serial not in self._starts:
            return False
        advance = self.local(report.arrival) - self._starts[report.serial]
        is_close = self.is_timed and abs(advance - self.advance) <= self._jump
        self.advance += (advance - self.advance) * (0.3 if is_close else 1)
        self.is_timed = True
        self._usual_wait = next(reversed(self._starts.values())) - self._starts[report.serial]
        while self._starts.popitem(last=False)[0] != report.serial:
            pass
        return True
