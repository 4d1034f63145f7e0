"""The source and the sink of a virtual radio, which behave as those of gr-uhd or gr-soapy do."""

import atexit
import json
import secrets
import threading
import time
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
import zmq
from gnuradio import gr

from ...support import checks
from ...support.checks import Samples
from ..air.conditions import Conditions
from ..air.medium import Medium
from ..air.server import COUNT, DEFAULT_ADDRESS, LONGEST_STEP, PROTOCOL, AirServer
from ..blocks.buffers import keep_buffer_size
from ..blocks.lifetime import KeptWhileConnected
from ..blocks.queued import WORK_DONE
from ..clock import LENGTH, RX_TIME, TX_TIME, SampleClock
from ..ofdm.waveform import ROLES

_SILENCE_SECONDS = 10
_WAIT_SECONDS = 0.3
# Like a real radio's, the clock is not at zero when the first sample comes.
_FIRST_TIME = pmt.make_tuple(pmt.from_uint64(7), pmt.from_double(0.625))


class _Port:
    """One side of a radio. It joins the air when its block starts."""

    def __init__(self, side: str, role: str, rate: float, timing: str, address: str) -> None:
        self.streams = checks.choice("timing", timing, ("timed", "stream")) == "stream"
        self.clock = SampleClock(checks.positive("rate", rate), _FIRST_TIME)
        self.address = address
        self._hello = {
            "protocol": PROTOCOL,
            "role": checks.choice("role", role, ROLES),
            "side": side,
            "rate": rate,
            "streams": self.streams,
            "token": secrets.token_hex(8),
        }
        self._connect().close()

    def _connect(self) -> zmq.Socket:
        socket = zmq.Context.instance().socket(zmq.DEALER)
        socket.linger = 0
        try:
            socket.connect(self.address)
        except zmq.ZMQError:
            socket.close()
            raise ValueError(f"{self.address!r} is no address such as {DEFAULT_ADDRESS}") from None
        return socket

    def open(self) -> bool:
        self.socket = self._connect()
        self.send(b"hello", json.dumps(self._hello).encode())
        return True

    def send(self, *message: bytes) -> None:
        # The queue fills only when the air is gone, which the source reports.
        if self.socket.poll(0, zmq.POLLOUT):
            self.socket.send_multipart(message)


class virtual_source(KeptWhileConnected, gr.sync_block):
    """What one radio receives from `pnc air`. In timed mode its first sample is tagged rx_time."""

    def __init__(
        self, role: str, rate: float = 1e6, timing: str = "timed", address: str = DEFAULT_ADDRESS
    ) -> None:
        super().__init__("pnc_virtual_source", None, [np.complex64])
        # One call of `work` costs as much as thousands of samples.
        self.set_min_output_buffer(0, 2 * LONGEST_STEP)
        self._port = _Port("source", role, rate, timing, address)
        self.failure: Exception | None = None

    def start(self) -> bool:
        keep_buffer_size(self)
        self._rest, self.failure = np.zeros(0, np.complex64), None
        self._last_heard = time.monotonic()
        return self._port.open()

    def stop(self) -> bool:
        self._port.socket.close()
        return True

    def work(self, inputs: Sequence[Samples], outputs: Sequence[Samples]) -> int:
        # The scheduler lets a source that returns nothing sleep for 250 ms, so wait a while first.
        deadline = time.monotonic() + _WAIT_SECONDS
        while not self._rest.size and not self.failure and time.monotonic() < deadline:
            self._listen()
        if self.failure:
            return WORK_DONE
        count = min(self._rest.size, outputs[0].size)
        if count and self.nitems_written(0) == 0 and not self._port.streams:
            self.add_item_tag(0, 0, pmt.intern(RX_TIME), _FIRST_TIME)
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        return count

    def _listen(self) -> None:
        if self._port.socket.poll(50):
            self._last_heard = time.monotonic()
            kind, *parts = self._port.socket.recv_multipart()
            if kind == b"samples":
                self._rest = np.frombuffer(parts[0], np.complex64)
            elif kind == b"refused":
                self.failure = ValueError(parts[0].decode())
        elif time.monotonic() - self._last_heard > _SILENCE_SECONDS:
            self.failure = RuntimeError(f"no air answers at {self._port.address}; start `pnc air`")


class virtual_sink(KeptWhileConnected, gr.sync_block):
    """What one radio transmits. Connect the node's "progress" port to this one's.

    In timed mode it sends only bursts with packet_len and tx_time on their first sample, and
    reports a late one on "async_msgs" as a USRP does.
    """

    def __init__(
        self, role: str, rate: float = 1e6, timing: str = "timed", address: str = DEFAULT_ADDRESS
    ) -> None:
        super().__init__("pnc_virtual_sink", [np.complex64], None)
        self._port = _Port("sink", role, rate, timing, address)
        self.message_port_register_in(pmt.intern("progress"))
        self.set_msg_handler(pmt.intern("progress"), self._on_progress)
        self.message_port_register_out(pmt.intern("async_msgs"))

    def start(self) -> bool:
        self._consumed = self._position = self._left = 0
        self._reports: deque[list[int]] = deque()
        # Messages outlive a stop, and these would speak of the run before.
        self._stale_reports = self.nmsgs(pmt.intern("progress"))
        return self._port.open()

    def stop(self) -> bool:
        self._port.socket.close()
        return True

    def _on_progress(self, report: pmt.pmt_base) -> None:
        if self._stale_reports:
            self._stale_reports -= 1
            return
        self._reports.append(pmt.u64vector_elements(report))
        self._talk_to_air()

    def _talk_to_air(self) -> None:
        # A report may overtake the samples that it accounts for.
        while self._reports and self._reports[0][0] <= self._consumed:
            self._port.send(b"progress", *map(COUNT.pack, self._reports.popleft()[1:]))
        while self._port.socket.poll(0):
            if self._port.socket.recv_multipart() == [b"late"]:
                event = pmt.list1(pmt.intern("time_error"))
                value = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), event)
                message = pmt.cons(pmt.intern("uhd_async_msg"), value)
                self.message_port_pub(pmt.intern("async_msgs"), message)

    def work(self, inputs: Sequence[Samples], outputs: Sequence[Samples]) -> int:
        samples = inputs[0]
        if self._port.streams:
            self._left = samples.size
        elif not self._left:
            tags = {str(tag.key): tag.value for tag in self.get_tags_in_window(0, 0, 1)}
            if LENGTH not in tags or TX_TIME not in tags:
                gr.logger(self.name()).error("a burst lacks its packet_len or tx_time tag")
                return WORK_DONE
            self._left = pmt.to_long(tags[LENGTH])
            self._position = self._port.clock.sample_at(tags[TX_TIME])
        samples = samples[: self._left]
        if samples.any():
            self._port.send(b"samples", COUNT.pack(self._position), samples.tobytes())
        self._left -= samples.size
        self._position += samples.size
        self._consumed += samples.size
        self._talk_to_air()
        return samples.size


class VirtualAir:
    """`pnc air` on a thread of this process, so that one flowgraph can hold the whole link.

    The other arguments are those of `Conditions`. Virtual radios join it at `address`, and
    `change` takes new SNRs and levels while it runs.
    """

    def __init__(self, rate: float = 1e6, paced: bool = True, **conditions: Any) -> None:
        self._medium = Medium(Conditions(**conditions), checks.positive("rate", rate))
        self._server = AirServer(self._medium, "tcp://127.0.0.1:*", paced=paced)
        self.address = self._server.address
        self._thread = threading.Thread(target=self._server.serve, daemon=True)
        self._thread.start()
        # The process would abort if the interpreter ended while the thread is in a kernel.
        atexit.register(self.close)

    def change(self, **conditions: Any) -> None:
        self._medium.change(**conditions)

    def close(self) -> None:
        atexit.unregister(self.close)
        self._server.stopping.set()
        self._thread.join()
