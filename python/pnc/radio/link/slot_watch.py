"""How late the ends arrive at the relay, on either link."""

from .cycle import Cycle

LONGEST_LATENCY = 0.1
"""Seconds that a streaming radio may hold a sample before it is on the air."""
MOST_SKEW = 2e-4
"""Well above what two crystals differ by, so a beacon further off means lost samples."""
GOLDEN_STEP = 0.381966
"""Steps of this share of a span spread probes evenly, so one soon meets the relay listening."""


def wrapped(samples: int, period: int) -> int:
    return (samples + period // 2) % period - period // 2


def jump_of(profile: Cycle) -> int:
    """Paths and clocks move an arrival by fewer samples than this; a loss by more."""
    return 4 * profile.prefix


class SlotWatch:
    """The relay's side. `latency` is how long after their start its own bursts are on the air.

    If both ends jump out of their slots alike, it is the relay that has lost samples. So an end's
    first report after a jump waits for the other's, unless that has just been on time.
    """

    def __init__(self, profile: Cycle) -> None:
        self._jump, self._recent = jump_of(profile), profile.cycle // 4
        self._last_on_time = 0
        self.on_time: set[str] = set()
        self._jumped: dict[str, int] = {}
        self.latency = 0

    def is_credible(self, end: str, start: int, late: int) -> bool:
        self._jumped.pop(end, None)
        if abs(late) <= self._jump:
            self.on_time.add(end)
            self._last_on_time = start
            return True
        if end not in self.on_time:
            return True
        self.on_time.remove(end)
        if start < self._last_on_time + self._recent:
            return True
        if any(abs(late - other) <= self._jump for other in self._jumped.values()):
            self.latency += late
            self._jumped.clear()
        else:
            self._jumped[end] = late
        return False
