"""The relay on slots."""

from collections import deque
from dataclasses import dataclass, replace

from ...support.checks import Samples
from ..link.fixed.clocks import RelayClock
from ..link.phy.coded_header import CodedHeader
from ..link.slot_watch import SlotWatch, jump_of
from ..link.station import Burst, Station
from ..link.wire.faults import UnknownVersion
from ..ofdm.receivers import Reception, UplinkReceiver
from .frames import SlotFrame, UplinkFormat
from .headers import VERSION, Beacon, ForEnd, Order, Steer
from .profile import SlotProfile
from .trailer import trailer_of

_OPEN_CYCLES = 8
"""For so many beacons after it has heard both ends in one slot, the relay tells them so."""


@dataclass(frozen=True)
class _Passing:
    """A frame on its way through the relay."""

    numbers: dict[str, int]
    deadline: int
    """The sample by which it must be broadcast. Later, the ends may have given it up."""


class SlotRelay(Station):
    """Hands out what it hears by `take`, and broadcasts what it is given by `send`. Each of these
    may have a thread of its own, and `process` never waits for them."""

    profile: SlotProfile

    def __init__(self, profile: SlotProfile, streams: bool = False) -> None:
        super().__init__(
            profile, "relay", ["cycles", "both", "alone", "cut", "forwarded", "drops"], streams
        )
        self._reader, self._header = UplinkFormat(profile.uplink_layout), CodedHeader(Beacon)
        self.orders = {"a": Order(), "b": Order()}
        self.steer: Steer | None = None
        self.restart()

    def restart(self) -> None:
        super().restart()
        profile = self.profile
        receiver = UplinkReceiver(profile.waveform, profile.uplink_layout, self.streams)
        self._clock = RelayClock(self, receiver, SlotWatch(profile))
        self._heard: deque[tuple[SlotFrame, int]] = deque(maxlen=profile.queued_frames)
        self._in_chain: dict[int, _Passing] = {}
        self._to_send: deque[tuple[_Passing, Samples]] = deque(maxlen=profile.queued_frames)
        self._taken = self._open_until = 0
        self._last_shared_slot: int | None = None

    @property
    def has_frames(self) -> bool:
        return bool(self._heard)

    def take(self) -> SlotFrame | None:
        """The oldest frame that waits. The relay numbers its frames as they are taken."""
        if not self._heard:
            return None
        frame, deadline = self._heard.popleft()
        numbers = frame.numbers | {"relay": self._taken}
        self._in_chain[self._taken] = _Passing(numbers, deadline)
        # A chain may never answer, and what is this old is past its deadline.
        self._in_chain.pop(self._taken - 2 * self.profile.longest_stay, None)
        self._taken += 1
        return replace(frame, numbers=numbers)

    def send(self, number: int, symbols: Samples) -> None:
        """The broadcast for the frame to which the relay gave this number."""
        passing = self._in_chain.pop(number, None)
        if passing is None or len(self._to_send) == self._to_send.maxlen:
            self.counters["drops"] += 1
        if passing is not None:
            self._to_send.append((passing, symbols))

    def _listen(self, step: Samples) -> None:
        for reception in self._clock.listen(step):
            self.note(reception)
            self._clock.note_arrivals(reception)
            self._hear(reception)

    def _hear(self, reception: Reception) -> None:
        try:
            frame = self._reader.read(reception)
        except UnknownVersion as error:
            self.count_fault(error)
            return
        self.counters["frame_errors"] += len(reception.arrivals) - len(frame.orders)
        self.counters["cut"] += not frame.is_whole
        heard_both = len(frame.orders) == 2 and frame.is_whole
        self._clock.expect_next(heard_both)
        end, arrival = next(iter(reception.arrivals.items()))
        slot, late = self._clock.place(end, arrival.start)
        if abs(late) > jump_of(self.profile):
            return
        if heard_both:
            if self._last_shared_slot is not None:
                frame = replace(frame, missed_before=max(0, slot - self._last_shared_slot - 1))
            self._last_shared_slot = slot
            self._open_until = self.counters["cycles"] + _OPEN_CYCLES
        if frame.numbers:
            self.counters["both" if frame.has_both_ends else "alone"] += 1
            self.counters["drops"] += len(self._heard) == self._heard.maxlen
            self._heard.append((frame, self.now + self.profile.longest_stay * self.profile.cycle))

    def _bursts_before(self, horizon: int) -> list[Burst]:
        bursts = []
        while (start := self._clock.next_start) < horizon:
            bursts.append(Burst(start, self._downlink()))
            self.counters["cycles"] += 1
        return bursts

    def _next_broadcast(self) -> tuple[dict[str, int], Samples | None]:
        while self._to_send:
            passing, symbols = self._to_send.popleft()
            if self.now <= passing.deadline:
                self.counters["forwarded"] += 1
                return passing.numbers, symbols
            self.counters["drops"] += 1
        return {}, None

    def _downlink(self) -> Samples:
        numbers, frame = self._next_broadcast()
        lateness, orders = self._clock.take_beacon(), self.orders
        beacon = Beacon(
            version=VERSION,
            fingerprint=self.profile.fingerprint,
            cycle=self.counters["cycles"],
            is_open=self.counters["cycles"] < self._open_until,
            number=numbers.get("relay"),
            a=ForEnd(numbers.get("a"), lateness.get("a"), orders["a"]),
            b=ForEnd(numbers.get("b"), lateness.get("b"), orders["b"]),
            steer=self.steer,
        )
        header = self._header.encode(beacon)
        segments = [header] if frame is None else [header, frame, trailer_of(header)]
        return self.profile.waveform.modulate("relay", segments)
