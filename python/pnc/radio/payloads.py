"""What a node carries for one `peer`, by default the other end.

`poll` runs before every chunk of samples, on the node's own thread.
"""

import socket
from pathlib import Path

from ..support import checks
from ..support.files import read_limited, write_whole
from .envelope import MAX_FILE, ExchangeFailed, is_complete, seal, unseal
from .link.node import Node
from .link.selective_repeat import MAX_MESSAGE

_PIECE = 8192
_LINGER_CYCLES = 40


class FilePayload:
    """Sends a file, receives one, or both. Fails after `give_up` cycles without progress."""

    def __init__(
        self,
        end: Node,
        send: Path | None,
        receive: Path | None,
        give_up: int,
        peer: str | None = None,
    ) -> None:
        self._mailbox = mailbox = end.mailbox(peer)
        self._end, self._target, self._give_up = end, receive, give_up
        self._unsent = memoryview(seal(read_limited(send, MAX_FILE)) if send else b"")
        self._received = bytearray()
        self._progress, self._progress_time = (0, 0), 0
        self._segments, self._segment_time = 0, 0
        self.is_done = False
        mailbox.deliver = self._deliver
        # No part of a file is given up, even for an end that never answers.
        mailbox.arq.sender.kept = 2 * MAX_FILE

    def _deliver(self, message: bytes) -> None:
        if self._target is None:
            return
        self._received += message
        if is_complete(self._received):
            write_whole({self._target: unseal(self._received)})
            self._target = None
        elif len(self._received) > MAX_FILE + _PIECE:
            raise ExchangeFailed("the other end is sending something that is no file")

    @property
    def unfinished(self) -> str | None:
        """What has not happened yet, if anything."""
        if self._target is not None:
            return f"{self._target} had arrived"
        is_across = self._mailbox.arq.sender.is_idle and not self._unsent
        return None if is_across else "the other end had the whole file"

    def poll(self) -> None:
        end, arq, sender = self._end, self._mailbox.arq, self._mailbox.arq.sender
        while self._unsent and sender.offer(bytes(self._unsent[:_PIECE])):
            self._unsent = self._unsent[_PIECE:]
        cycle = end.now // end.profile.cycle
        progress = sender.oldest, end.counters[self._mailbox.counter]
        if progress != self._progress:
            self._progress, self._progress_time = progress, cycle
        if arq.data_segments != self._segments:
            self._segments, self._segment_time = arq.data_segments, cycle
        if not self.unfinished:
            # The other end repeats its last segment until it has our acknowledgement.
            self.is_done = cycle > max(self._segment_time, self._progress_time) + _LINGER_CYCLES
        elif self._give_up and cycle > self._progress_time + self._give_up:
            is_heard = end.counters.get("beacons", True)
            cause = "nothing got through" if is_heard else "no beacon was decoded"
            raise ExchangeFailed(f"{cause} in {self._give_up} cycles")


def _address(text: str) -> tuple[str, int]:
    host, _, port = text.rpartition(":")
    number = checks.whole("a UDP port", int(port) if port.isdecimal() else port, 1, 65535)
    return socket.gethostbyname(host or "127.0.0.1"), number


class UdpPayload:
    """Datagrams that come to `listen` leave the other end for its `forward`. While the queue is
    full they wait in the socket's buffer."""

    is_done = False

    def __init__(
        self, end: Node, listen: str | None, forward: str | None, peer: str | None = None
    ) -> None:
        self._mailbox = end.mailbox(peer)
        self._end, self._waiting = end, list[bytes]()
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._listens = listen is not None
        try:
            self._forward = _address(forward) if forward else None
            if listen:
                self._socket.bind(_address(listen))
        except OSError as error:
            raise ValueError(f"cannot use UDP {listen or forward}: {error.strerror}") from None
        self._mailbox.deliver = self._deliver

    def _deliver(self, message: bytes) -> None:
        try:
            if self._forward:
                self._socket.sendto(message, self._forward)
        except OSError:
            self._end.counters["drops"] += 1

    def poll(self) -> None:
        while self._listens:
            try:
                self._waiting = self._waiting or [self._socket.recv(MAX_MESSAGE)]
            except BlockingIOError:
                return
            if not self._mailbox.send(self._waiting[0]):
                return
            self._waiting.clear()
