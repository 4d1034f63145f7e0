"""A node between a radio's source and its sink."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pmt

from ...support.checks import Samples
from ..clock import LENGTH, RX_RATE, RX_TIME, TX_TIME, SampleClock
from ..link.end import End
from ..link.node import Burst
from ..link.nodes import make_node
from ..link.profile import Profile
from ..link.relay import Relay
from ..ofdm.detection import CHUNK, Chunker
from ..pacing import RadioClock, StreamPacer
from . import probes
from .buffers import keep_buffer_size
from .queued import QueuedBlock

_LONGEST_GAP = 16 * CHUNK
"""A longer loss is not filled in whole, which would keep the backlog that caused it."""
_WARNING_SECONDS = 5
_EVENTS = {"time_error": "late", "underflow": "underflows", "underflow_in_packet": "underflows"}


class radio_node(QueuedBlock):
    """The whole node "a", "b" or "relay": received samples in, samples to transmit out.

    With `timing="timed"` the output is bursts tagged packet_len and tx_time, as a USRP sink takes
    them; with "stream" it has no gaps. An end swaps PDUs on the message ports "send" and
    "received". On an adaptive link the relay swaps PDUs with A on the same ports, and A with the
    relay on "send_relay" and "received_relay". "status" gives a dictionary once a second,
    "async_msgs" takes the sink's reports, and "progress" keeps a virtual sink in step.

    The probe port "frames" gives a dictionary for each frame of data. "symbols", "response_a",
    "response_b" and "noise" give PDUs up to 20 times a second. Unconnected, they cost nothing.

    A stream from a `real_time` source is watched against the wall clock, to count the losses that
    its driver hides and to shed the backlog after a stall. By default a source counts as such if it
    tags rx_rate, as those of gr-soapy and gr-uhd do.
    """

    largest_take = 4 * CHUNK

    def __init__(
        self,
        profile: Profile,
        role: str,
        timing: str = "timed",
        real_time: bool | None = None,
        protocol: str = "",
    ) -> None:
        super().__init__("pnc_radio_node", 1)
        self.node = make_node(profile, role, timing)
        for peer, mailbox in self.node.mailboxes.items():
            mailbox.deliver = partial(
                self._deliver, "received_relay" if peer == "relay" else "received"
            )
        self.set_protocol(protocol)
        self._streams, self._real_time = timing == "stream", real_time
        # A sink blocks until a burst's time has come, and the node must go on reading meanwhile.
        self.set_min_output_buffer(0, 4 * (profile.lead_samples + profile.cycle))
        self.before_chunk: Callable[[Samples], None] = lambda chunk: None
        self._profile = profile
        self.restart()
        self._events = dict.fromkeys(["late", "underflows", "overflows"], 0)
        self._last_event = -math.inf
        handlers = {"send": self._on_pdu, "send_relay": self._on_relay_pdu}
        for port, handler in (handlers | {"async_msgs": self._on_report}).items():
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)
        for port in ("received", "received_relay", "status", "progress", *probes.PORTS):
            self.message_port_register_out(pmt.intern(port))

    def start(self) -> bool:
        keep_buffer_size(self)
        subscribers = {port: self.message_subscribers(pmt.intern(port)) for port in probes.PORTS}
        ports = {port for port, listed in subscribers.items() if not pmt.is_null(listed)}
        self.node.on_frame = (
            probes.Probes(self.node, ports, self._publish) if ports else lambda frame: None
        )
        return super().start()

    def set_protocol(self, protocol: str) -> None:
        """For the relay of an adaptive link, in place of its profile's. "" changes nothing."""
        if not protocol:
            return
        if not isinstance(self.node, Relay):
            raise ValueError("only the relay chooses the protocol")
        self.node.set_protocol(protocol)

    def restart(self) -> None:
        self.node.restart()
        self._chunks = Chunker(self._profile.step)
        self._clock: SampleClock | None = None
        self._received = self._lost = self._streamed = self._next_status = 0
        self._pacing: tuple[RadioClock, StreamPacer] | None = None
        self._scheduled: deque[Burst] = deque()

    def finish(self) -> None:
        """An end still delivers what its last whole burst holds. Nobody would hear its answer."""
        if isinstance(self.node, End):
            for chunk in self._chunks.flush(self._profile.cycle + self._profile.step):
                self.node.process(chunk)

    def status(self) -> dict[str, Any]:
        status = self.node.status() | self._events
        if self.node.seconds < self._last_event + _WARNING_SECONDS:
            status["warning"] = "the host is too slow: raise lead, or lower the rate"
        return status

    def _count(self, event: str, times: int) -> None:
        if times:
            self._events[event] += times
            self._last_event = self.node.seconds

    def _publish(self, port: str, message: pmt.pmt_base) -> None:
        self.message_port_pub(pmt.intern(port), message)

    def _deliver(self, port: str, message: bytes) -> None:
        data = pmt.init_u8vector(len(message), list(message))
        self._publish(port, pmt.cons(pmt.make_dict(), data))

    def _on_pdu(self, pdu: pmt.pmt_base, to: str | None = None) -> None:
        data = pmt.cdr(pdu) if pmt.is_pair(pdu) else pmt.PMT_NIL
        try:
            is_taken = pmt.is_u8vector(data) and self.node.send(
                bytes(pmt.u8vector_elements(data)), to
            )
        except ValueError:
            is_taken = False
        self.node.counters["drops"] += not is_taken

    def _on_relay_pdu(self, pdu: pmt.pmt_base) -> None:
        self._on_pdu(pdu, "relay")

    def _on_report(self, report: pmt.pmt_base) -> None:
        if not (pmt.is_pair(report) and pmt.is_dict(pmt.cdr(report))):
            return
        events = pmt.dict_ref(pmt.cdr(report), pmt.intern("event_code"), pmt.PMT_NIL)
        for event, counter in _EVENTS.items():
            self._count(counter, pmt.list_has(events, pmt.intern(event)))

    def take(self, samples: Samples) -> None:
        if self._streams and not self.nitems_read(0):
            is_tagged = bool(self.get_tags_in_window(0, 0, 1, pmt.intern(RX_RATE)))
            if is_tagged if self._real_time is None else self._real_time:
                rate = self._profile.rate
                self._pacing = RadioClock(rate), StreamPacer(rate, self._profile.lead_samples)
        done = 0
        for tag in self.get_tags_in_window(0, 0, samples.size, pmt.intern(RX_TIME)):
            place = tag.offset - self.nitems_read(0)
            self._process(samples[done:place])
            self._set_time(tag.value)
            done = place
        self._process(samples[done:])
        if self._streams:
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
        if lost > 0 and not self._streams:
            filled = lost if lost <= _LONGEST_GAP else lost % self._profile.cycle
            self._process(np.zeros(filled, np.complex64))
        self._clock = SampleClock(self._profile.rate, time, self._received)

    def _process(self, samples: Samples) -> None:
        self._received += samples.size
        for chunk in self._chunks.cut(samples):
            self.before_chunk(chunk)
            self._scheduled += self.node.process(chunk)
            if not self._streams:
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
