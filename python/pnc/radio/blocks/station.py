"""A station between a radio's source and its sink."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt

from ... import _native
from ...support import checks
from ...support.checks import Samples
from ..clock import LENGTH, RX_RATE, RX_TIME, TX_TIME, SampleClock
from ..link.profile import TIMINGS
from ..link.station import Burst, Station
from ..ofdm.detection import CHUNK, Chunker
from ..pacing import RadioClock, StreamPacer
from .buffers import keep_buffer_size
from .queued import QueuedBlock
from .real_radio import RealSink, SilenceWatch, timing_for

_LONGEST_GAP = 16 * CHUNK
"""A longer loss is not filled in whole, which would keep the backlog that caused it."""
_WARNING_SECONDS = 5
_EVENTS = {
    "time_error": "late",
    "underflow": "underflows",
    "underflow_in_packet": "underflows",
    "seq_error": "sequence_errors",
    "seq_error_in_burst": "sequence_errors",
}
"""From gr-uhd's names to our counters."""
_SLOW_HOST = "the host is too slow: raise lead, or lower the rate"
_LOST_PACKETS = "packets to the radio are lost: try another cable or port, or lower the rate"


class StationBlock(QueuedBlock):
    """Received samples in, samples to transmit out: tagged bursts, or a stream without gaps.

    It has the message ports "async_msgs", "status" and "progress", and the `timing` and
    `real_time`, that `radio_node` describes.
    """

    largest_take = 4 * CHUNK

    def __init__(self, name: str, node: Station, timing: str, real_time: bool | None) -> None:
        super().__init__(name, 1)
        self.node, self._profile = node, node.profile
        self._timing, self._real_time = checks.choice("timing", timing, TIMINGS), real_time
        # A sink blocks until a burst's time has come, and the node must go on reading meanwhile.
        self._room = 4 * (self._profile.lead_samples + self._profile.cycle)
        self.set_min_output_buffer(0, self._room)
        self.before_chunk: Callable[[Samples], None] = lambda chunk: None
        self._held_back = 0
        self._silence: SilenceWatch | None = None
        self._is_taking = False
        self.restart()
        self._events = dict.fromkeys(["late", "underflows", "overflows", "sequence_errors"], 0)
        self._last_event, self._warning = -math.inf, ""
        self._handle("async_msgs", self._on_report)
        for port in ("status", "progress"):
            self.message_port_register_out(pmt.intern(port))

    def _handle(self, port: str, handler: Callable[[pmt.pmt_base], None]) -> None:
        self.message_port_register_in(pmt.intern(port))
        self.set_msg_handler(pmt.intern(port), handler)

    def start(self) -> bool:
        keep_buffer_size(self)
        super().start()
        sink = self._real_sink()
        self._silence = SilenceWatch() if sink else None
        self._held_back = sink.held_back if sink else 0
        try:
            streams = timing_for(self._timing, sink) == "stream"
        except ValueError as error:
            # Raising here would leave the scheduler waiting for this block for ever.
            self.fail(error)
            return True
        if streams != self.node.streams:
            self.node.streams = streams
            self.restart()
        return True

    def _real_sink(self) -> RealSink | None:
        return RealSink.behind(self)

    def check_radio(self) -> None:
        """Fails if a real radio has fallen silent."""
        if self._silence is None or self.failure or self._is_taking:
            return
        if failure := self._silence.failure():
            self.fail(failure)
            _native.end_source_of(self.gateway)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # The scheduler asks four times a second even while no input comes.
        self.check_radio()
        return super().forecast(noutput_items, ninputs)

    def restart(self) -> None:
        self.node.restart()
        self._chunks = Chunker(self._profile.step)
        self._clock: SampleClock | None = None
        self._received = self._lost = self._streamed = self._next_status = 0
        self._pacing: tuple[RadioClock, StreamPacer] | None = None
        self._scheduled: deque[Burst] = deque()

    def status(self) -> dict[str, Any]:
        status = self.node.status() | self._events
        if self.node.seconds < self._last_event + _WARNING_SECONDS:
            status["warning"] = self._warning
        return status

    def _count(self, event: str, times: int) -> None:
        if times:
            self._events[event] += times
            self._last_event = self.node.seconds
            self._warning = _LOST_PACKETS if event == "sequence_errors" else _SLOW_HOST

    def _publish(self, port: str, message: pmt.pmt_base) -> None:
        self.message_port_pub(pmt.intern(port), message)

    def _on_report(self, report: pmt.pmt_base) -> None:
        if not (pmt.is_pair(report) and pmt.is_dict(pmt.cdr(report))):
            return
        events = pmt.dict_ref(pmt.cdr(report), pmt.intern("event_code"), pmt.PMT_NIL)
        for event, counter in _EVENTS.items():
            self._count(counter, pmt.list_has(events, pmt.intern(event)))

    def take(self, samples: Samples) -> None:
        self._is_taking = True
        try:
            self._take(samples)
        finally:
            self._is_taking = False
            if self._silence:
                self._silence.hear()

    def _take(self, samples: Samples) -> None:
        if self.node.streams and not self.nitems_read(0):
            is_tagged = bool(self.get_tags_in_window(0, 0, 1, pmt.intern(RX_RATE)))
            if is_tagged if self._real_time is None else self._real_time:
                rate, lead = self._profile.rate, self._profile.lead_samples
                self._pacing = RadioClock(rate), StreamPacer(rate, lead, self._held_back)
        done = 0
        for tag in self.get_tags_in_window(0, 0, samples.size, pmt.intern(RX_TIME)):
            place = tag.offset - self.nitems_read(0)
            self._process(samples[done:place])
            self._set_time(tag.value)
            done = place
        self._process(samples[done:])
        if self.node.streams:
            self._put_stream()
        progress = self.items_queued, self.node.now, self._profile.lead_samples, self._profile.step
        self._publish("progress", pmt.init_u64vector(4, progress))
        if self.node.now >= self._next_status:
            self._next_status = self.node.now + round(self._profile.rate)
            self._publish("status", pmt.to_pmt(self.status()))

    def _set_time(self, time: pmt.pmt_base) -> None:
        """A source tags its first sample, and the first after it has lost some. For timed bursts
        silence stands in for those, but for whole cycles of a long gap, which only cost time."""
        lost = self._clock.sample_at(time) - self._received if self._clock else 0
        self._count("overflows", lost != 0)
        self._lost += lost
        if lost > 0 and not self.node.streams:
            filled = lost if lost <= _LONGEST_GAP else lost % self._profile.cycle
            self._process(np.zeros(filled, np.complex64))
        self._clock = SampleClock(self._profile.rate, time, self._received)

    def _process(self, samples: Samples) -> None:
        self._received += samples.size
        for chunk in self._chunks.cut(samples):
            self.before_chunk(chunk)
            self._scheduled += self.node.process(chunk)
            if not self.node.streams:
                self._put_bursts()

    def _put_bursts(self) -> None:
        if self._clock is None:
            raise ValueError("the source gives no rx_time tag; use the timing mode stream")
        while self._scheduled:
            burst = self._scheduled.popleft()
            tags = {
                LENGTH: pmt.from_long(burst.samples.size),
                TX_TIME: self._clock.time_of(burst.start),
            }
            self.put([burst.samples], **tags)

    def _pace(self, count: int) -> int:
        if self._pacing is None:
            return count
        clock, pacer = self._pacing
        losses, underflows = clock.losses, pacer.underflows
        admitted = pacer.admit(clock.read(self._received + self._lost), count)
        self._count("overflows", clock.losses - losses)
        self._count("underflows", pacer.underflows - underflows)
        return admitted

    def _put_stream(self) -> None:
        last = self.node.now + self._profile.lead_samples
        if not self.node.now or last == self._streamed:
            return
        first = self._streamed
        stream = np.zeros(self._pace(last - first), np.complex64)
        for burst in self._scheduled:
            low, high = max(first, burst.start), min(last, burst.start + burst.samples.size)
            # Where the stream is stretched or cut, a burst would go out at the wrong time.
            if stream.size != last - first:
                self._count("late", first <= burst.start < last)
            elif low < high:
                part = burst.samples[low - burst.start : high - burst.start]
                stream[low - first : high - first] = part
        while (
            self._scheduled and self._scheduled[0].start + self._scheduled[0].samples.size <= last
        ):
            self._scheduled.popleft()
        self._streamed = last
        self.put([stream])
