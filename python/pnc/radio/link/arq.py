"""Selective-repeat ARQ between the two ends, for messages of any size up to a limit.

Every segment acknowledges the other direction. Messages are cut into records, so small ones share
a segment and large ones span several.
"""

import struct
from collections import deque
from dataclasses import dataclass

MAX_MESSAGE = 2**16
MAX_QUEUED = 2**18
WINDOW = 64

# Own session, the peer's, oldest unacknowledged, this segment; next expected, those held beyond.
_HEADER = struct.Struct(">IIIIIQ")
_RECORD = struct.Struct(">H")
_FIRST, _LAST, _LENGTH = 0x8000, 0x4000, 0x3FFF
_NO_DATA = 2**32 - 1


@dataclass
class _Unacknowledged:
    body: bytes
    first_turn: int
    last_turn: int


class Sender:
    def __init__(self, body_size: int, reliable: bool) -> None:
        self._body_size, self._reliable = body_size, reliable
        self._messages: deque[bytes] = deque()
        self._offset = self._queued = self._next = self._turn = self._confirmed_turn = 0
        self._open: dict[int, _Unacknowledged] = {}
        self.resent = 0

    @property
    def oldest(self) -> int:
        return next(iter(self._open), self._next)

    @property
    def is_idle(self) -> bool:
        return not self._messages and not self._open

    def offer(self, message: bytes) -> bool:
        """False if the queue is full."""
        if len(message) > MAX_MESSAGE:
            raise ValueError(f"a message of {len(message)} bytes is past the limit, {MAX_MESSAGE}")
        if self._queued + len(message) + _RECORD.size > MAX_QUEUED:
            return False
        self._messages.append(message)
        self._queued += len(message) + _RECORD.size
        return True

    def suspect(self, turns: range | None = None) -> None:
        """Takes what was last sent in these turns, or in any, for lost. That saves waiting for the
        other end to say so. The first turn is 1."""
        for segment in self._open.values():
            if turns is None or segment.last_turn in turns:
                segment.last_turn = -1

    def take(self) -> tuple[int, bytes]:
        """The segment to send now. The link keeps order, so whatever was sent before an
        acknowledged segment is lost; and with nothing new to send, repeating costs nothing."""
        self._turn += 1
        stalest = min(self._open, key=lambda number: self._open[number].last_turn, default=None)
        has_new = bool(self._messages) and self._next < self.oldest + WINDOW
        if stalest is not None:
            segment = self._open[stalest]
            if segment.last_turn < self._confirmed_turn or not has_new:
                segment.last_turn = self._turn
                self.resent += 1
                return stalest, segment.body
        if not has_new:
            return _NO_DATA, b""
        body = self._fill()
        if self._reliable:
            self._open[self._next] = _Unacknowledged(body, self._turn, self._turn)
        self._next += 1
        return self._next - 1, body

    def _fill(self) -> bytes:
        body = b""
        while self._messages and (room := self._body_size - len(body) - _RECORD.size) > 0:
            message = self._messages[0]
            piece = message[self._offset : self._offset + min(room, _LENGTH)]
            flags = 0 if self._offset else _FIRST
            self._offset += len(piece)
            if self._offset == len(message):
                flags |= _LAST
                self._queued -= len(self._messages.popleft()) + _RECORD.size
                self._offset = 0
            body += _RECORD.pack(flags | len(piece)) + piece
        return body

    def acknowledge(self, expected: int, held: int) -> None:
        for number in list(self._open):
            if number < expected or held >> (number - expected) & 1:
                self._confirmed_turn = max(self._confirmed_turn, self._open.pop(number).first_turn)


class Receiver:
    def __init__(self) -> None:
        self.expected = 0
        self._held: dict[int, bytes] = {}
        self._partial: bytes | None = None

    @property
    def held(self) -> int:
        return sum(1 << (number - self.expected) for number in self._held)

    def accept(self, oldest: int, number: int, body: bytes) -> list[bytes]:
        """The messages that are now complete. The sender will not repeat what precedes `oldest`."""
        if oldest > self.expected:
            self.expected, self._partial = oldest, None
            self._held = {n: held for n, held in self._held.items() if n >= oldest}
        if self.expected <= number < self.expected + WINDOW:
            self._held[number] = body
        messages = []
        while self.expected in self._held:
            messages += self._unpack(self._held.pop(self.expected))
            self.expected += 1
        return messages

    def _unpack(self, body: bytes) -> list[bytes]:
        messages, place = [], 0
        while place + _RECORD.size <= len(body) and (word := _RECORD.unpack_from(body, place)[0]):
            start, place = place + _RECORD.size, place + _RECORD.size + (word & _LENGTH)
            before = b"" if word & _FIRST else self._partial
            fits = before is not None and len(before) + place - start <= MAX_MESSAGE
            self._partial = before + body[start:place] if before is not None and fits else None
            if word & _LAST and self._partial is not None:
                messages.append(self._partial)
                self._partial = None
        return messages


class Arq:
    """One end. `session` tells this run of it from earlier ones, and is not 0."""

    def __init__(self, segment_size: int, session: int, reliable: bool = True) -> None:
        self.sender = Sender(segment_size - _HEADER.size, reliable)
        self._receiver = Receiver()
        self._session, self._peer, self._reliable = session, 0, reliable
        self._owes_acknowledgement = False
        self.data_segments = 0

    @property
    def has_news(self) -> bool:
        return self._owes_acknowledgement or not self.sender.is_idle

    def next_segment(self) -> bytes:
        oldest = self.sender.oldest
        number, body = self.sender.take()
        self._owes_acknowledgement = False
        acknowledgement = self._receiver.expected, self._receiver.held
        return _HEADER.pack(self._session, self._peer, oldest, number, *acknowledgement) + body

    def receive(self, segment: bytes) -> list[bytes]:
        session, addressee, oldest, number, expected, held = _HEADER.unpack_from(segment)
        if session != self._peer:
            self._peer, self._receiver = session, Receiver()
        if addressee == self._session:
            self.sender.acknowledge(expected, held)
        if number == _NO_DATA:
            return []
        self.data_segments += 1
        self._owes_acknowledgement = self._reliable
        return self._receiver.accept(oldest, number, segment[_HEADER.size :])
