"""An end's timing advance."""

from .profile import Profile

_GOLDEN = 0.381966
_KEEP_ALIVE = 8
_LONGEST_LATENCY = 0.1
"""Seconds that a streaming radio may hold a sample before it is on the air."""


class TimingAdvance:
    """Says in which cycles an end transmits, and how many samples early.

    Until the relay has heard it, the end sends one burst at a time and waits for the report.
    Without one it tries another place in the cycle, for the burst may have met the relay's own.
    """

    def __init__(self, profile: Profile, end: str, streams: bool) -> None:
        self._end, self._cycle, self._streams = end, profile.cycle, streams
        latency = 2 * round(_LONGEST_LATENCY * profile.rate / profile.cycle) if streams else 0
        self._round_trip = 2 * profile.lead_cycles + 2 + latency
        self._beacons = self._unanswered = self._probes = 0
        self._settled_at = self._next_probe = self._last_sent = self._peer_heard = 0
        self._prefix, self._last_report = profile.prefix, 0
        self.is_timed = False
        self.samples = 0

    def on_beacon(self, lateness: dict[str, int]) -> None:
        self._beacons += 1
        if lateness.keys() - {self._end}:
            self._peer_heard = self._beacons
        if self._end not in lateness:
            return
        self._unanswered = self._probes = 0
        late, previous, self._last_report = (
            lateness[self._end],
            self._last_report,
            lateness[self._end],
        )
        # One false detection at the relay must not throw a working link out of its slot.
        is_doubtful = self.is_timed and abs(late - previous) > self._prefix
        # Bursts from before the last change are still reported for a round trip.
        if self._beacons >= self._settled_at and abs(late) > 1 and not is_doubtful:
            self.samples = (self.samples + late) % self._cycle
            self._settled_at = self._beacons + self._round_trip
        self.is_timed = True

    def take_turn(self, has_news: bool) -> bool:
        """Whether to answer this beacon."""
        if self._unanswered > 3 * self._round_trip:
            self.is_timed, self._unanswered = False, 0
        if not self.is_timed:
            return self._probe()
        # A strong end pauses now and then, or the relay might never find a weak one under it.
        if self._beacons - self._peer_heard > 3 * _KEEP_ALIVE and self._beacons % 5 == 0:
            return False
        if not has_news and self._beacons < self._last_sent + _KEEP_ALIVE:
            return False
        self._last_sent = self._beacons
        self._unanswered += 1
        return True

    def _probe(self) -> bool:
        if self._beacons < self._next_probe:
            return False
        if self._probes and self._streams:
            self.samples = round(self.samples + _GOLDEN * self._cycle) % self._cycle
        elif self._probes:
            self.samples = 0
        self._probes += 1
        # The uneven wait keeps probes from always missing the other end's pauses.
        self._next_probe = self._beacons + self._round_trip + self._probes % 3
        return True

    @property
    def signed(self) -> int:
        return (self.samples + self._cycle // 2) % self._cycle - self._cycle // 2
