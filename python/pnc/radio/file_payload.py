"""A file to or from one `peer`, by default the other end.

As for datagrams and IP, `poll` runs before every chunk of samples, on the node's own thread.
"""

from pathlib import Path

from ..support.files import read_limited, write_whole
from .envelope import MAX_FILE, ExchangeFailed, header_of, is_complete, seal, unseal
from .link.node import Node

_PIECE = 8192
_LINGER_CYCLES = 40


class FilePayload:
    """Sends a file, receives one, or both. Fails after `give_up` cycles without progress.

    When the peer restarts, both files begin again.
    """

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
        self._unsent = self._whole = memoryview(seal(read_limited(send, MAX_FILE)) if send else b"")
        self._received = bytearray()
        self._kept_header: bytes | None = None
        """Of the file that has been written."""
        self._progress, self._progress_time = (0, 0), 0
        self._segments, self._segment_time = 0, 0
        self.is_done = False
        mailbox.deliver, mailbox.arq.on_new_peer = self._deliver, self._begin_again
        mailbox.arq.refuses = receive is None
        # No part of a file is given up, even for an end that never answers.
        mailbox.arq.sender.kept = 2 * MAX_FILE

    def _begin_again(self) -> None:
        arq = self._mailbox.arq
        arq.sender.discard_queue()
        arq.refuses = self._target is None and self._kept_header is None
        self._unsent, self._received = self._whole, bytearray()

    def _deliver(self, message: bytes) -> None:
        arq = self._mailbox.arq
        self._received += message
        if self._target is None and header_of(self._received) != self._kept_header:
            # A peer that has restarted may send the same file again, but no other has a place.
            arq.refuses = arq.has_refused = True
            self._received.clear()
        elif is_complete(self._received):
            if self._target is not None:
                write_whole({self._target: unseal(self._received)})
            self._target, self._kept_header = None, header_of(self._received)
            self._received.clear()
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
        if self._whole and arq.is_refused:
            raise ExchangeFailed(
                "the file was refused: the other node has no --receive, or has had its one file"
            )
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
