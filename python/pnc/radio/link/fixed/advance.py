"""Keeping an end in its slot of the fixed cycle, also after a radio has lost samples."""

import enum
from collections import deque

from ..cycle import Cycle
from ..slot_watch import GOLDEN_STEP, LONGEST_LATENCY, MOST_SKEW, jump_of, wrapped

_KEEP_ALIVE = 8
"""An end with nothing to say sends in one of so many cycles, so that its timing stays fresh."""
_PAUSE_EVERY = 5
"""Prime to `_KEEP_ALIVE`, so that the other end's bursts soon meet a pause."""
_SILENT_ROUND_TRIPS = 3
"""So many without a report mean that the timing is lost."""
_LONGEST_COMPARED = 16
"""Cycles between two beacons, past which their distance no longer shows lost samples."""
_KEPT_STARTS = 6
"""Of the latest bursts, one of which an echo must be."""


class State(enum.Enum):
    SEARCHING = "the relay has not reported this end"
    SETTLING = "reports still speak of bursts from before the last change"
    LOCKED = "reports are believed"


class TimingAdvance:
    """Says in which cycles an end transmits, and how many samples early.

    While it searches, the end sends one burst at a time and waits for the report. Without one it
    tries another place in the cycle, for the burst may have met the relay's own. A streaming end
    that hears the leak of its own bursts need not wait: that shows its latency.
    """

    def __init__(self, profile: Cycle, end: str, streams: bool) -> None:
        self._end, self._cycle, self._streams = end, profile.cycle, streams
        self._prefix, self._jump = profile.prefix, jump_of(profile)
        latency = round(LONGEST_LATENCY * profile.rate / profile.cycle) if streams else 0
        self.round_trip = 2 * (profile.lead_cycles + 1 + latency)
        """The cycles from a beacon until the report on its answer, at most."""
        self.samples = 0
        self.is_timed = False
        self.jumps = self.slips = 0
        """How often the advance has jumped, and how often a beacon came out of step."""

        # These count in beacons.
        self._beacons = self._settled_at = self._alert_until = 0
        self._next_probe = self._last_sent = self._peer_heard = 0

        self._unanswered = self._probes = self._last_report = self._jumps_at_beacon = 0
        self._last_beacon: tuple[int, int] | None = None
        self._starts: deque[int] = deque(maxlen=_KEPT_STARTS)
        self._latency = self._beyond_latency = 0

    @property
    def state(self) -> State:
        if not self.is_timed:
            return State.SEARCHING
        return State.SETTLING if self._beacons < self._settled_at else State.LOCKED

    @property
    def signed(self) -> int:
        return wrapped(self.samples, self._cycle)

    def on_arrival(self, start: int, number: int) -> None:
        """A beacon that comes early most likely shows that this end has lost received samples.
        Its transmitter has not moved with them, unless an echo has said so already."""
        slip = self._slip_of(start, number)
        if slip:
            self.slips += 1
        if slip < 0:
            self._alert_until = self._beacons + 2 * self.round_trip
            if self.jumps == self._jumps_at_beacon:
                self.samples = (self.samples + slip) % self._cycle
        self._last_beacon, self._jumps_at_beacon = (start, number), self.jumps

    def _slip_of(self, start: int, number: int) -> int:
        """0 if paths and crystals can explain where the beacon came."""
        if self._last_beacon is None:
            return 0
        last_start, last_number = self._last_beacon
        cycles = (number - last_number) % 2**16
        slip = start - last_start - cycles * self._cycle
        is_explained = abs(slip) <= self._jump + MOST_SKEW * cycles * self._cycle
        return 0 if is_explained or cycles >= _LONGEST_COMPARED else slip

    def is_astray(self, late: int | None) -> bool:
        return late is None or abs(late) > self._jump

    def on_sent(self, start: int) -> None:
        self._starts.append(start)

    def on_echo(self, position: int) -> None:
        if not self._starts:
            return
        latencies = (position - start for start in self._starts)
        self._latency = min(latencies, key=lambda latency: abs(latency - self._latency))
        error = wrapped(self.samples - self._latency, self._cycle)
        if abs(error) <= self._jump:
            self._beyond_latency = error
            return
        self._move_to(self._latency + self._beyond_latency, is_jump=True)
        self._probes = self._next_probe = 0

    def _move_to(self, samples: int, is_jump: bool) -> None:
        self.samples = samples % self._cycle
        self.jumps += is_jump
        self._settled_at = self._beacons + self.round_trip

    def on_beacon(self, lateness: dict[str, int]) -> None:
        self._beacons += 1
        if lateness.keys() - {self._end}:
            self._peer_heard = self._beacons
        if self._end not in lateness:
            return
        late, is_jump = lateness[self._end], abs(lateness[self._end]) > self._jump
        is_expected = is_jump and self._beacons < self._alert_until
        is_surprise = abs(late - self._last_report) > self._prefix and not is_expected
        # One false detection at the relay must not throw a working link out of its slot.
        is_doubtful = self.is_timed and is_surprise
        self._unanswered = self._probes = 0
        self._last_report, self.is_timed = late, True
        if self.state is State.LOCKED and abs(late) > 1 and not is_doubtful:
            self._move_to(self.samples + late, is_jump)

    def should_answer(self, has_news: bool) -> bool:
        """To be asked once for each beacon."""
        if self._unanswered > _SILENT_ROUND_TRIPS * self.round_trip:
            self.is_timed, self._unanswered = False, 0
        if self.state is State.SEARCHING:
            return self._probe()
        # A strong end pauses now and then, or the relay might never find a weak one under it.
        is_alone = self._beacons - self._peer_heard > 3 * _KEEP_ALIVE
        if is_alone and self._beacons % _PAUSE_EVERY == 0:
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
            self.samples = round(self.samples + GOLDEN_STEP * self._cycle) % self._cycle
        elif self._probes:
            self.samples = 0
        self._probes += 1
        # The uneven wait keeps probes from always missing the other end's pauses.
        self._next_probe = self._beacons + self.round_trip + self._probes % 3
        return True
