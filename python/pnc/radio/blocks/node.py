"""A node between a radio's source and its sink."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt

from ...support import checks
from ...support.checks import Samples
from ..clock import LENGTH, RX_TIME, TX_TIME, SampleClock
from ..link.arq import MAX_MESSAGE
from ..link.end import End
from ..link.node import Burst
from ..link.profile import Profile
from ..link.relay import Relay
from ..ofdm.detection import CHUNK, Chunker
from ..ofdm.waveform import ROLES
from .queued import QueuedBlock

_LONGEST_GAP = 1000 * CHUNK
_EVENTS = {"time_error": "late", "underflow": "underflows", "underflow_in_packet": "underflows"}


class radio_node(QueuedBlock):
    """The whole node "a", "b" or "relay": received samples in, samples to transmit out.

    With `timing="timed"` the output is bursts tagged packet_len and tx_time, as a USRP sink takes
    them; with "stream" it has no gaps. An end swaps PDUs on the message ports "send" and
    "received". "status" gives a dictionary once a second, "async_msgs" takes the sink's reports,
    and "progress" keeps a virtual sink in step.
    """

    def __init__(self, profile: Profile, role: str, timing: str = "timed") -> None:
        super().__init__("pnc_radio_node", 1)
        checks.instance("profile", profile, Profile)
        self._streams = checks.choice("timing", timing, ("timed", "stream")) == "stream"
        self.node: End | Relay
        if checks.choice("role", role, ROLES) == "relay":
            self.node = Relay(profile, self._streams)
        else:
            self.node = End(profile, role, self._streams)
            self.node.deliver = self._publish
        self.before_chunk: Callable[[Samples], None] = lambda chunk: None
        self._profile = profile
        self.restart()
        self._events = dict.fromkeys(["late", "underflows", "overflows"], 0)
        for port, handler in (("send", self._on_pdu), ("async_msgs", self._on_report)):
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)
        for port in ("received", "status", "progress"):
            self.message_port_register_out(pmt.intern(port))

    def restart(self) -> None:
        self.node.restart()
        self._chunks = Chunker()
        self._clock: SampleClock | None = None
        self._received = self._next_status = 0
        self._scheduled: deque[Burst] = deque()

    def finish(self) -> None:
        """An end still delivers what its last whole burst holds. Nobody would hear its answer."""
        if isinstance(self.node, End):
            for chunk in self._chunks.flush(self._profile.cycle + CHUNK):
                self.node.process(chunk)

    def status(self) -> dict[str, Any]:
        return self.node.status() | self._events

    def _publish(self, message: bytes) -> None:
        pdu = pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(message), list(message)))
        self.message_port_pub(pmt.intern("received"), pdu)

    def _on_pdu(self, pdu: pmt.pmt_base) -> None:
        data = pmt.cdr(pdu) if pmt.is_pair(pdu) else pmt.PMT_NIL
        if not (
            isinstance(self.node, End)
            and pmt.is_u8vector(data)
            and pmt.length(data) <= MAX_MESSAGE
            and self.node.arq.sender.offer(bytes(pmt.u8vector_elements(data)))
        ):
            self.node.counters["drops"] += 1

    def _on_report(self, report: pmt.pmt_base) -> None:
        if not (pmt.is_pair(report) and pmt.is_dict(pmt.cdr(report))):
            return
        events = pmt.dict_ref(pmt.cdr(report), pmt.intern("event_code"), pmt.PMT_NIL)
        for event, counter in _EVENTS.items():
            self._events[counter] += pmt.list_has(events, pmt.intern(event))

    def take(self, samples: Samples) -> None:
        done = 0
        for tag in self.get_tags_in_window(0, 0, samples.size, pmt.intern(RX_TIME)):
            place = tag.offset - self.nitems_read(0)
            self._process(samples[done:place])
            self._set_time(tag.value)
            done = place
        self._process(samples[done:])
        progress = pmt.cons(pmt.from_uint64(self.node.now), pmt.from_uint64(self.items_queued))
        self.message_port_pub(pmt.intern("progress"), progress)
        if self.node.now >= self._next_status:
            self._next_status = self.node.now + round(self._profile.rate)
            self.message_port_pub(pmt.intern("status"), pmt.to_pmt(self.status()))

    def _set_time(self, time: pmt.pmt_base) -> None:
        """A source tags its first sample, and the first after it has lost some. Silence stands in
        for those, so that counting samples still tells the time."""
        lost = self._clock.sample_at(time) - self._received if self._clock else 0
        self._events["overflows"] += lost != 0
        if 0 < lost <= _LONGEST_GAP:
            self._process(np.zeros(lost, np.complex64))
        self._clock = SampleClock(self._profile.rate, time, self._received)

    def _process(self, samples: Samples) -> None:
        self._received += samples.size
        for chunk in self._chunks.cut(samples):
            self.before_chunk(chunk)
            self._scheduled += self.node.process(chunk)
            if self._streams:
                self._put_stream()
            else:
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

    def _put_stream(self) -> None:
        first, last = self.items_queued, self.node.now + self._profile.lead_samples
        stream = np.zeros(last - first, np.complex64)
        for burst in self._scheduled:
            low, high = max(first, burst.start), min(last, burst.start + burst.samples.size)
            if low < high:
                stream[low - first : high - first] = burst.samples[
                    low - burst.start : high - burst.start
                ]
        while (
            self._scheduled and self._scheduled[0].start + self._scheduled[0].samples.size <= last
        ):
            self._scheduled.popleft()
        self.put([stream])
