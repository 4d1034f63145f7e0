"""The virtual air as a ZeroMQ server.

A radio is two DEALER sockets, its source and its sink. The air runs in step with them: it moves
on only as far as every node has handed over its bursts, so speed changes no result.
"""

import json
import struct
import threading
import time
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import zmq

from ..ofdm.detection import CHUNK
from ..ofdm.waveform import ROLES
from .medium import Medium, step_within

DEFAULT_ADDRESS = "tcp://127.0.0.1:5577"
PROTOCOL = 1
COUNT = struct.Struct(">q")

LONGEST_STEP = 4 * CHUNK
_FIRST_STEP = 1024
"""Until a node has told its lead."""
_SPARE = 96
_LARGEST_MESSAGE = 2**24
_PING_SECONDS = 0.2


class _Side(NamedTuple):
    peer: bytes
    token: str
    """The same in every run of one block."""
    streams: bool


@dataclass
class _Attached:
    source: _Side
    sink: _Side
    horizon: int = 0
    """The node has handed over every burst that starts before this sample of its own."""
    step: int = _FIRST_STEP


class AirServer:
    """Nothing happens until the roles in `wait_for` have joined. `paced` holds the air to the
    wall clock."""

    def __init__(
        self,
        medium: Medium,
        address: str = DEFAULT_ADDRESS,
        wait_for: Collection[str] = ROLES,
        paced: bool = False,
    ) -> None:
        self._medium, self._missing, self._paced = medium, set(wait_for), paced
        self._socket = zmq.Context.instance().socket(zmq.ROUTER)
        self._socket.linger, self._socket.router_mandatory = 0, True
        self._socket.maxmsgsize = _LARGEST_MESSAGE
        try:
            self._socket.bind(address)
        except zmq.ZMQError as error:
            self._socket.close()
            raise ValueError(f"the air cannot listen on {address}: {error.strerror}") from None
        self.address = self._socket.getsockopt_string(zmq.LAST_ENDPOINT)
        self.stopping = threading.Event()
        self._joining: dict[tuple[str, str], _Side] = {}
        self._attached: dict[str, _Attached] = {}

    def serve(self) -> None:
        """Until `stopping` is set."""
        next_step = next_ping = time.monotonic()
        try:
            while not self.stopping.is_set():
                now = time.monotonic()
                if now >= next_ping:
                    next_ping = now + _PING_SECONDS
                    self._ping()
                wait = max(0.0, next_step - now) if self._may_step() else _PING_SECONDS
                if self._socket.poll(1000 * wait):
                    self._handle(*self._socket.recv_multipart())
                elif self._may_step():
                    if self._paced:
                        next_step = max(next_step, now - 0.1) + self._step / self._medium.rate
                    for role, samples in self._medium.step(self._step).items():
                        self._tell(self._attached[role].source.peer, b"samples", samples.tobytes())
        finally:
            self._socket.close()

    @property
    def _step(self) -> int:
        return min(attached.step for attached in self._attached.values())

    def _may_step(self) -> bool:
        def is_ready(role: str) -> bool:
            radio = self._medium.radios[role]
            reached = radio.received - radio.lost + self._step + _SPARE
            return not radio.received or reached <= self._attached[role].horizon

        return bool(self._attached) and not self._missing and all(map(is_ready, self._attached))

    def _tell(self, peer: bytes, *message: bytes) -> bool:
        """False if the peer is gone."""
        try:
            self._socket.send_multipart([peer, *message], zmq.NOBLOCK)
        except zmq.ZMQError as error:
            return error.errno == zmq.EAGAIN
        return True

    def _ping(self) -> None:
        for role, attached in list(self._attached.items()):
            if not self._tell(attached.source.peer, b"ping"):
                self._detach(role)
            elif not self._tell(attached.sink.peer, b"ping"):
                # Its node has finished, and its source goes on until the buffer is full.
                attached.horizon = 2**62
            elif not attached.horizon and self._medium.radios[role].received:
                # It may never report. A source learns that it is done only from a full buffer.
                attached.horizon = 4 * LONGEST_STEP
        self._joining = {k: v for k, v in self._joining.items() if self._tell(v.peer, b"ping")}

    def _detach(self, role: str) -> None:
        del self._attached[role]
        self._medium.radios[role].is_on = False

    def _handle(self, peer: bytes, kind: bytes = b"", *parts: bytes) -> None:
        role = next(
            (r for r, attached in self._attached.items() if attached.sink.peer == peer), None
        )
        try:
            if kind == b"hello":
                self._greet(peer, **json.loads(parts[0]))
            elif role and kind == b"progress":
                self._note_progress(self._attached[role], *(COUNT.unpack(p)[0] for p in parts))
            elif role and kind == b"samples":
                (start,), samples = COUNT.unpack(parts[0]), np.frombuffer(parts[1], np.complex64)
                if not self._medium.radios[role].transmit(start, samples):
                    self._tell(peer, b"late")
        except (ValueError, TypeError, IndexError, RecursionError, struct.error) as error:
            self._tell(peer, b"refused", str(error).encode())

    @staticmethod
    def _note_progress(
        attached: _Attached, now: int, lead: int = 5 * CHUNK, step: int = CHUNK
    ) -> None:
        # With half the slack, the air and the node can work at the same time.
        attached.horizon, attached.step = (
            now + lead,
            max(step_within((lead - step) // 2, LONGEST_STEP), _FIRST_STEP),
        )

    def _greet(
        self,
        peer: bytes,
        protocol: int,
        role: str,
        side: str,
        rate: float,
        streams: bool,
        token: str = "",
    ) -> None:
        if protocol != PROTOCOL or role not in ROLES or side not in ("source", "sink"):
            raise ValueError("this air does not know that kind of radio")
        if rate != self._medium.rate:
            raise ValueError(
                f"the air runs at {self._medium.rate:g} samples a second, not {rate:g}"
            )
        self._ping()
        if role in self._attached:
            # A block that restarts may be back before its old socket is known to be closed.
            if not token or token != getattr(self._attached[role], side).token:
                raise ValueError(f"a node {role} is on this air already")
            self._detach(role)
        self._joining[role, side] = _Side(peer, token, bool(streams))
        if (role, "source") in self._joining and (role, "sink") in self._joining:
            source, sink = (self._joining.pop((role, each)) for each in ("source", "sink"))
            self._attached[role] = _Attached(source, sink)
            self._medium.radios[role].switch_on(self._medium.now, sink.streams)
            self._missing.discard(role)
