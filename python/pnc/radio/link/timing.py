"""Keeping the ends in their slots, also after a radio has lost samples."""

from collections import deque

from .cycle import Cycle

_GOLDEN = 0.381966
_KEEP_ALIVE = 8
_LONGEST_LATENCY = 0.1
"""Seconds that a streaming radio may hold a sample before it is on the air."""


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


class TimingAdvance:
    """Says in which cycles an end transmits, and how many samples early.

    Until the relay has heard it, the end sends one burst at a time and waits for the report.
    Without one it tries another place in the cycle, for the burst may have met the relay's own.
    A streaming end that hears the leak of its own bursts need not wait: that shows its latency.
    """

    def __init__(self, profile: Cycle, end: str, streams: bool) -> None:
        self._end, self._cycle, self._streams = end, profile.cycle, streams
        latency = 2 * round(_LONGEST_LATENCY * profile.rate / profile.cycle) if streams else 0
        self.round_trip = 2 * profile.lead_cycles + 2 + latency
        """The cycles from a beacon until the report on its answer, at most."""
        self._beacons = self._unanswered = self._probes = 0
        self._settled_at = self._next_probe = self._last_sent = self._peer_heard = 0
        self._prefix, self._last_report = profile.prefix, 0
        self._jump, self._alert_until = jump_of(profile), 0
        self._last_beacon: tuple[int, int] | None = None
        self._starts: deque[int] = deque(maxlen=6)
        self._latency: int | None = None
        self._beyond_latency = self.jumps = self.slips = self._jumps_at_beacon = 0
        self.is_timed = False
        self.samples = 0

    def on_arrival(self, start: int, number: int) -> None:
        """A beacon that comes early most likely shows that this end has lost received samples.
        Its transmitter has not moved with them, unless an echo has said so already."""
        if self._last_beacon and (cycles := (number - self._last_beacon[1]) % 2**16) < 16:
            slip = start - self._last_beacon[0] - cycles * self._cycle
            has_slipped = abs(slip) > self._jump + 2e-4 * cycles * self._cycle
            self.slips += has_slipped
            if has_slipped and slip < 0:
                self._alert_until = self._beacons + 2 * self.round_trip
                if self.jumps == self._jumps_at_beacon:
                    self.samples = (self.samples + slip) % self._cycle
        self._last_beacon, self._jumps_at_beacon = (start, number), self.jumps

    def is_astray(self, late: int | None) -> bool:
        return late is None or abs(late) > self._jump

    def on_sent(self, start: int) -> None:
        self._starts.append(start)

    def on_echo(self, position: int) -> None:
        if not self._starts:
            return
        latencies = (position - start for start in self._starts)
        self._latency = min(latencies, key=lambda latency: abs(latency - (self._latency or 0)))
        if abs(error := wrapped(self.samples - self._latency, self._cycle)) <= self._jump:
            self._beyond_latency = error
            return
        self.samples = (self._latency + self._beyond_latency) % self._cycle
        self.jumps += 1
        self._settled_at = self._beacons + self.round_trip
        self._probes = self._next_probe = 0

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
        is_expected = self._beacons < self._alert_until and abs(late) > self._jump
        is_doubtful = self.is_timed and abs(late - previous) > self._prefix and not is_expected
        # Bursts from before the last change are still reported for a round trip.
        if self._beacons >= self._settled_at and abs(late) > 1 and not is_doubtful:
            self.samples = (self.samples + late) % self._cycle
            self.jumps += abs(late) > self._jump
            self._settled_at = self._beacons + self.round_trip
        self.is_timed = True

    def take_turn(self, has_news: bool) -> bool:
        """Whether to answer this beacon."""
        if self._unanswered > 3 * self.round_trip:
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
        self._next_probe = self._beacons + self.round_trip + self._probes % 3
        return True

    @property
    def signed(self) -> int:
        return wrapped(self.samples, self._cycle)
