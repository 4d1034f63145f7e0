"""The fixed cycle as the relay keeps it and as an end follows it, whatever the bursts hold."""

from collections import deque
from collections.abc import Iterator, Sequence

from ....support.checks import Samples
from ...ofdm.receivers import DownlinkBurst, DownlinkReceiver, Reception, UplinkReceiver
from ..slot_watch import SlotWatch, wrapped
from ..station import Station
from .advance import TimingAdvance

_CYCLES_BEFORE_SEARCH = 6
"""Without a beacon for so long, an end tries every carrier offset again."""


class RelayClock:
    """Says when the beacons start, and measures how late each end's bursts are."""

    def __init__(self, station: Station, receiver: UplinkReceiver, slots: SlotWatch) -> None:
        self._profile, self._readings = station.profile, station.readings
        self._receiver, self._slots = receiver, slots
        self.next_start = self._first_beacon = self._profile.lead_samples + self._profile.step
        self._lateness: dict[str, int] = {}

    def listen(self, step: Samples) -> list[Reception]:
        receptions = self._receiver.feed(step)
        for position in self._receiver.echoes:
            self._slots.latency = (position - self._first_beacon) % self._profile.cycle
            self._readings["latency"] = self._slots.latency
        return receptions

    def place(self, end: str, start: int) -> tuple[int, int]:
        """The number of the cycle in whose slot a burst began, and by how much it was late."""
        first_slot = self._first_beacon + self._profile.uplink_starts[end] + self._slots.latency
        late = wrapped(start - first_slot, self._profile.cycle)
        return (start - late - first_slot) // self._profile.cycle, late

    def note_arrivals(self, reception: Reception) -> None:
        for end, arrival in reception.arrivals.items():
            _, late = self.place(end, arrival.start)
            self._readings[f"late_{end}"] = late
            if self._slots.is_credible(end, arrival.start, late):
                self._lateness[end] = late

    def expect_next(self, heard_both: bool) -> None:
        """While all is well, the search rests until the next slot."""
        is_well = heard_both and len(self._slots.on_time) == 2
        self._receiver.expect_every(self._profile.cycle if is_well else 0)

    def take_beacon(self) -> dict[str, int]:
        """Moves on by a cycle, and returns the lateness that this beacon reports."""
        self.next_start += self._profile.cycle
        lateness, self._lateness = self._lateness, {}
        return lateness


class EndClock:
    """Finds the relay's bursts, of at most these `segments`, and says when to answer them."""

    def __init__(self, station: Station, segments: Sequence[int]) -> None:
        self._station, self._profile, self._role = station, station.profile, station.role
        self.receiver = DownlinkReceiver(
            self._profile.waveform,
            segments,
            self._profile.max_offset / self._profile.rate,
            _CYCLES_BEFORE_SEARCH * self._profile.cycle,
            self._role if station.streams else None,
        )
        self.timing = TimingAdvance(self._profile, self._role, station.streams)
        self._due: deque[int] = deque()
        self._busy_until = 0

    def listen(self, step: Samples) -> list[DownlinkBurst]:
        bursts = self.receiver.feed(step)
        for position in self.receiver.echoes:
            self.timing.on_echo(position)
        return bursts

    def on_beacon(
        self, start: int, number: int, lateness: dict[str, int], has_news: bool
    ) -> int | None:
        """Returns the start of the burst that will answer it, if one will."""
        self.timing.on_arrival(start, number)
        self.timing.on_beacon(lateness)
        return self._plan_answer(start) if self.timing.should_answer(has_news) else None

    def expect_next(self, lateness: dict[str, int] | None) -> None:
        """After a beacon that was read without a fault and finds this end on time, the search
        rests until the next."""
        is_well = lateness is not None and not self.timing.is_astray(lateness.get(self._role))
        self.receiver.expect_every(self._profile.cycle if is_well else 0)

    def _plan_answer(self, beacon: int) -> int | None:
        profile = self._profile
        self._station.readings["advance"] = self.timing.signed
        start = beacon + profile.uplink_starts[self._role] - self.timing.signed
        start += profile.lead_cycles * profile.cycle
        if start < self._station.now + profile.lead_samples:
            start += profile.cycle
        if start < self._busy_until:
            return None
        self._due.append(start)
        self._busy_until = start + profile.uplink_samples
        return start

    def starts_before(self, horizon: int) -> Iterator[int]:
        while self._due and self._due[0] < horizon:
            self.timing.on_sent(self._due[0])
            yield self._due.popleft()
