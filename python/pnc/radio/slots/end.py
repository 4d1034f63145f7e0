"""An end on slots."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...relaying.broadcast import ENDS
from ...support import checks
from ...support.checks import Samples
from ..link.fixed.clocks import EndClock
from ..link.phy.coded_header import CodedHeader
from ..link.slot_watch import wrapped
from ..link.station import Burst, Station
from ..link.wire.faults import UnknownVersion
from ..ofdm.receivers import DownlinkBurst, Reception
from .frames import SlotFrame, UplinkFormat, erasures
from .headers import NUMBER_BITS, STEPS_A_SAMPLE, VERSION, Beacon, Order, Steer, UplinkHeader
from .profile import SlotProfile
from .trailer import TRAILER_SYMBOLS, has_trailer

Supply = Callable[[int, Order], Samples | None]
"""From a frame's number and the order that it obeys to its symbols; None if it is not ready."""


@dataclass(frozen=True)
class _Sent:
    number: int
    order: Order
    deadline: int
    """The sample by which it is back, or lost."""


class SlotEnd(Station):
    """Sends a frame from `supply` in each cycle, and gives one back for each by `take`: in order,
    and as erasures if it was lost. It sends none until the relay has heard both ends.

    `take` may have a thread of its own. While many frames wait for it, the end sends idle bursts.
    """

    profile: SlotProfile

    def __init__(
        self, profile: SlotProfile, role: str, supply: Supply, streams: bool = False
    ) -> None:
        counters = ["beacons", "sent", "received", "lost", "idle", "cut", "foreign"]
        super().__init__(profile, checks.choice("end", role, ENDS), counters, streams)
        self._supply = supply
        self._format, self._beacon = UplinkFormat(profile.uplink_layout), CodedHeader(Beacon)
        # The scrambler gives these the spectrum of data.
        self._idle_frame = np.ones(profile.uplink_length, np.complex64)
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._clock = EndClock(self, self.profile.downlink_segments)
        self._on_the_way: deque[_Sent] = deque()
        self._returned: deque[SlotFrame] = deque()
        self._planned: dict[int, tuple[Order, Steer | None, bool]] = {}
        self._last_beacon = 0
        self._next_number, self._has_opened = 0, False
        self.order = Order()

    @property
    def has_frames(self) -> bool:
        return bool(self._returned)

    @property
    def is_settled(self) -> bool:
        """Whether every frame that it sent has come back, or has been given up."""
        return not self._on_the_way

    def take(self) -> SlotFrame | None:
        return self._returned.popleft() if self._returned else None

    def status(self) -> dict[str, Any]:
        status = super().status()
        if self.counters["beacons"] and not self._has_opened:
            status.setdefault("warning", "the relay has not yet heard both ends")
        return status

    def _listen(self, step: Samples) -> None:
        for burst in self._clock.listen(step):
            beacon, reception = self._read_beacon(burst)
            if beacon:
                reception = self._read_frame(burst, beacon) or reception
                self._clock.receiver.lock(reception.arrivals["relay"].offset)
                self.note(reception)
                self._answer(burst.start, beacon)
            self._clock.expect_next(beacon.lateness if beacon else None)
        while self._on_the_way and self._on_the_way[0].deadline < self.now:
            self._give_up_oldest()

    def _answer(self, start: int, beacon: Beacon) -> None:
        self._has_opened |= beacon.is_open
        self.order = beacon.ends[self.role].order
        wobble = wrapped(start - self._last_beacon, self.profile.cycle)
        if beacon.steer and abs(wobble) <= 1:
            # A path between two samples is found at either, and each step would turn the carriers.
            start -= wobble
        self._last_beacon = start
        answer = self._clock.on_beacon(start, beacon.cycle, beacon.lateness, has_news=True)
        # Later beacons may come before the burst is made. Both ends obey this one in that slot.
        if answer is not None:
            may_send = self._has_opened and self._clock.timing.is_timed
            self._planned[answer] = self.order, beacon.steer, may_send

    def _read_beacon(self, burst: DownlinkBurst) -> tuple[Beacon | None, Reception]:
        reception = burst.demodulate([self._beacon.symbols])
        beacon = self._beacon.decode(reception.y, reception.gains("relay"))
        if beacon is None:
            self.count_fault(None)
        elif beacon.version != VERSION:
            self.count_fault(UnknownVersion(beacon.version, VERSION))
        elif self.accepts(beacon.fingerprint):
            return beacon, reception
        return None, reception

    def _read_frame(self, burst: DownlinkBurst, beacon: Beacon) -> Reception | None:
        """Only a broadcast that holds a frame of this end's is of use to it."""
        own = beacon.numbers.get(self.role)
        if all(sent.number != own for sent in self._on_the_way):
            return None
        # The relay keeps order, so the older ones will never come.
        while self._on_the_way[0].number != own:
            self._give_up_oldest()
        reception = burst.demodulate(self.profile.downlink_segments)
        arrival, trailer = reception.arrivals["relay"], slice(-TRAILER_SYMBOLS, None)
        if not has_trailer(
            self._beacon.encode(beacon), reception.y[trailer], arrival.gains[trailer]
        ):
            self.counters["cut"] += 1
            self._give_up_oldest()
            return None
        data = slice(self._beacon.symbols, -TRAILER_SYMBOLS)
        frame = SlotFrame(
            reception.y[data],
            [arrival.gains[data]],
            beacon.numbers,
            {"relay": arrival.snr},
            {self.role: self._on_the_way[0].order},
        )
        self._return_oldest(frame, "received")
        return reception

    def _give_up_oldest(self) -> None:
        sent, zeros = self._on_the_way[0], erasures(self.profile.downlink_length)
        frame = SlotFrame(zeros, [zeros], {self.role: sent.number}, {}, {self.role: sent.order})
        self._return_oldest(frame, "lost")

    def _return_oldest(self, frame: SlotFrame, counter: str) -> None:
        # In this order, another thread never finds the frame in neither place.
        self._returned.append(frame)
        self._on_the_way.popleft()
        self.counters[counter] += 1

    def _bursts_before(self, horizon: int) -> list[Burst]:
        return [Burst(start, self._uplink(start)) for start in self._clock.starts_before(horizon)]

    def _next_frame(self, start: int, order: Order, may_send: bool) -> tuple[int | None, Samples]:
        patience = self._clock.timing.round_trip + self.profile.longest_stay
        # So many may be given up at once, without any fault of the chain that takes them.
        has_room = len(self._returned) <= patience
        number = self._next_number % 2**NUMBER_BITS
        symbols = self._supply(number, order) if may_send and has_room else None
        if symbols is None:
            self.counters["idle"] += 1
            return None, self._idle_frame
        deadline = start + patience * self.profile.cycle
        self._on_the_way.append(_Sent(number, order, deadline))
        self._next_number += 1
        self.counters["sent"] += 1
        return number, symbols

    def _uplink(self, start: int) -> Samples:
        order, steer, may_send = self._planned.pop(start)
        number, symbols = self._next_frame(start, order, may_send)
        header = UplinkHeader(VERSION, number, order, steer.number if steer else 0)
        data, gain = self._format.symbols(self.role, header, symbols), 10 ** (-order.decibels / 20)
        receiver, waveform = self._clock.receiver, self.profile.waveform
        offset = receiver.sending_offset if steer else receiver.offset
        samples = self.profile.uplink_layout.modulate(self.role, data, offset, gain)
        if steer is None or self.role == "a":
            return samples
        response = np.exp(1j * steer.turn) * waveform.delay(steer.delay / STEPS_A_SAMPLE)
        return waveform.filtered(samples, response)
