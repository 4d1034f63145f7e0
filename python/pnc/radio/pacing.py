"""What a streaming radio's driver does not report, inferred from the wall clock."""

import math
import time
from collections.abc import Callable

_WINDOW = 0.25
"""Seconds. Several blocks arrive within it, and at least one is read at once."""
_NOTICEABLE = 1.5e-3
"""Seconds. Less is the host's jitter, and no loss of samples."""
_MAX_DRIFT = 300e-6
"""Of the radio's crystal against the host's."""
_LARGEST_BLOCK = 0.05
"""Seconds. A driver's block may come on top of the lead, and a Pluto's is up to 1/30 s."""


class RadioClock:
    """The radio's time in samples, and the losses on its way in.

    Samples are read some time after they were taken. The least such lag is a constant, but for the
    crystal's slow drift; a loss raises it for good.
    """

    def __init__(self, rate: float, wall: Callable[[], float] = time.monotonic) -> None:
        self._rate, self._wall = rate, wall
        self._drift, self._window_end = 0.0, wall() + _WINDOW
        self._floor = self._least = self._least_before = math.inf
        self.losses = 0

    def read(self, received: int) -> float:
        """Call it as samples come, with their number so far."""
        wall = self._wall()
        if wall > self._window_end:
            self._close_window()
            self._window_end = wall + _WINDOW
        now = wall * self._rate - self._drift
        self._least = min(self._least, now - received)
        return now

    def _close_window(self) -> None:
        change, noticeable = self._least - self._floor, _NOTICEABLE * self._rate
        if abs(change) <= noticeable:
            most = _MAX_DRIFT * _WINDOW * self._rate
            self._drift += max(-most, min(change, most))
        elif change < 0:
            self._floor = self._least
        elif abs(self._least - self._least_before) <= noticeable:
            self.losses += 1
            self._floor = self._least
        self._least_before, self._least = self._least, math.inf


class StreamPacer:
    """Keeps a transmitter's queue as long as it was before a stall.

    A node writes one sample for each that it reads. During a stall the queue runs empty, and the
    backlog that is read afterwards would stay in it as latency, or block the node for ever.
    Up to `held_back` samples of the queue wait in the driver, and so do not keep the radio fed.
    """

    def __init__(self, rate: float, lead: int, held_back: int = 0) -> None:
        self._lead, self._second, self._held_back = lead, rate, held_back
        self._longest = lead + _LARGEST_BLOCK * rate
        self._empty_at: float | None = None
        self._usual = self._recovering_until = 0.0
        self.underflows = 0

    def admit(self, now: float, count: int) -> int:
        """How many samples to write in place of `count`. `now` is the radio's time."""
        queued = 0 if self._empty_at is None else self._empty_at - now
        self.underflows += self._empty_at is not None and queued < self._held_back
        if queued < 0:
            self._recovering_until = now + self._second
            queued, count = 0, count + self._lead
        is_recovering = now < self._recovering_until
        excess = queued + count - (self._usual if is_recovering else self._longest)
        # Every cut moves the bursts on the air, so a small excess stays.
        if excess > _NOTICEABLE * self._second:
            count = max(0, count - round(excess))
            if is_recovering:
                self._recovering_until = now + self._second
        if not is_recovering:
            self._usual = max(self._usual, queued + count)
        self._empty_at = now + queued + count
        return count
