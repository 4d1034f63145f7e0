"""Selective-repeat ARQ between the two ends, for messages of any size up to a limit.

Messages are cut into records, so small ones share a segment and large ones span several.
"""

import itertools
import secrets
import struct
from collections import OrderedDict, deque
from dataclasses import dataclass
from typing import Protocol

MAX_MESSAGE = 2**16
MAX_QUEUED = 2**18
WINDOW = 64
MAX_KEPT = 2**22
"""Bytes that a sender keeps for an end that has never answered, and that a receiver holds."""

_ALL = range(2**62)
_PATIENCE = 64
"""Bursts without any answer after which the other end is taken to be only listening."""

_RECORD = struct.Struct(">H")
_FIRST, _LAST, _LENGTH = 0x8000, 0x4000, 0x3FFF
NO_DATA = 2**32 - 1


def new_session() -> int:
    """Not seeded, for it must differ from that of an earlier run."""
    return secrets.randbelow(2**32 - 1) + 1


class Source(Protocol):
    """A queue from which a sender takes messages only as it has room for them on the air."""

    size: int
    """In bytes."""

    def pop(self) -> bytes | None: ...


@dataclass
class _Unacknowledged:
    body: bytes
    first_burst: int
    last_burst: int
    place: int


class Sender:
    """The link keeps order, so whatever was sent in a burst before that of an
    acknowledged segment, and is not acknowledged itself, is lost.

    An end that only listens never acknowledges. For it the sender goes past the window, with every
    other segment a repeat, and gives up the oldest once it keeps more than `kept` bytes.
    """

    def __init__(self, body_size: int, reliable: bool, window: int = WINDOW) -> None:
        self._body_size, self._reliable, self._window = body_size, reliable, window
        self._messages: deque[bytes] = deque()
        self._offset = self._next = self._oldest = self._unanswered = 0
        self._open: OrderedDict[int, _Unacknowledged] = OrderedDict()
        """In the order of their last sending."""
        self._lost: list[int] = []
        self._undelivered: deque[tuple[int, bytes]] = deque()
        """The messages that have left whole, each with the number of its last segment."""
        self.source: Source | None = None
        self._places = itertools.count()
        self._is_answered = self._repeat_is_due = False
        self.kept = MAX_KEPT
        self.queued = self.burst = self.resent = self.abandoned = 0

    @property
    def oldest(self) -> int:
        while self._oldest < self._next and self._oldest not in self._open:
            self._oldest += 1
        return self._oldest

    @property
    def _unsent(self) -> int:
        return self.queued - self._offset + (self.source.size if self.source else 0)

    @property
    def is_idle(self) -> bool:
        return not self._unsent and not self._open

    @property
    def has_lost(self) -> bool:
        return bool(self._lost)

    @property
    def is_unanswered(self) -> bool:
        return self._unanswered > _PATIENCE and not self._is_answered

    @property
    def backlog(self) -> int:
        """About how many segments could go now."""
        new = -(-self._unsent // (self._body_size - _RECORD.size))
        if self.is_unanswered:
            return 2 * new + len(self._open)
        return len(self._lost) + max(0, min(new, self.oldest + self._window - self._next))

    def fits(self, room: int) -> bool:
        """Whether one segment of this size would take the next that is lost, or all that is new."""
        return (len(self._open[self._lost[0]].body) if self._lost else self._unsent) <= room

    def offer(self, message: bytes) -> bool:
        """False if the queue is full."""
        if len(message) > MAX_MESSAGE:
            raise ValueError(f"a message of {len(message)} bytes is past the limit, {MAX_MESSAGE}")
        if self.queued + len(message) + _RECORD.size > MAX_QUEUED:
            return False
        self._messages.append(message)
        self.queued += len(message) + _RECORD.size
        return True

    def start_over(self) -> None:
        """For a new receiver: all that the old one has not delivered is sent again, whole. That
        includes what it had acknowledged out of order, and the beginning of a long message."""
        again = [message for _, message in self._undelivered]
        self._messages.extendleft(reversed(again))
        self.queued += sum(len(message) + _RECORD.size for message in again)
        self._undelivered.clear()
        self._open.clear()
        self._lost, self._offset = [], 0

    def discard_queue(self) -> None:
        self._messages.clear()
        self.queued = self._offset = 0

    def _has_message(self) -> bool:
        if not self._messages and self.source and (message := self.source.pop()) is not None:
            self.offer(message)
        return bool(self._messages)

    def _forget_before(self, number: int) -> None:
        while self._undelivered and self._undelivered[0][0] < number:
            self._undelivered.popleft()

    def suspect(self, bursts: range = _ALL, places: range = _ALL) -> None:
        """Takes what was last sent in these bursts, at these places in them, for lost. The
        first burst is 1."""
        if bursts and places:
            found = (
                n for n, s in self._open.items() if s.last_burst in bursts and s.place in places
            )
            self._lost = sorted({*self._lost, *found})

    def next_burst(self) -> None:
        self.burst += 1
        self._places = itertools.count()
        self._unanswered += bool(self._open)

    def take(self) -> tuple[int, bytes]:
        """The one segment of a new burst. With nothing new to send, repeating costs nothing."""
        self.next_burst()
        return self.pick(self._body_size, repeats=True) or (NO_DATA, b"")

    def pick(self, room: int, repeats: bool) -> tuple[int, bytes] | None:
        """A segment of at most `room` bytes: a lost one, a new one, or else the stalest."""
        if self._lost and len(self._open[self._lost[0]].body) <= room:
            return self._again(self._lost.pop(0))
        may_go_on = self._next < self.oldest + self._window
        if self.is_unanswered:
            may_go_on = not self._repeat_is_due
            repeats = True
        if may_go_on and self._has_message():
            self._repeat_is_due = True
            return self._new(room)
        stalest = next(iter(self._open), None)
        if not repeats or stalest is None or len(self._open[stalest].body) > room:
            return None
        self._repeat_is_due = False
        return self._again(stalest)

    def _again(self, number: int) -> tuple[int, bytes]:
        self._open[number].last_burst, self._open[number].place = self.burst, next(self._places)
        self._open.move_to_end(number)
        self.resent += 1
        return number, self._open[number].body

    def _new(self, room: int) -> tuple[int, bytes]:
        body = self._fill(room)
        if self._reliable:
            self._open[self._next] = _Unacknowledged(
                body, self.burst, self.burst, next(self._places)
            )
        self._next += 1
        if self.is_unanswered and len(self._open) * self._body_size > self.kept:
            del self._open[self.oldest]
            self._lost = [number for number in self._lost if number in self._open]
            self._forget_before(self.oldest)
            self.abandoned += 1
        return self._next - 1, body

    def _fill(self, size: int) -> bytes:
        body = b""
        while (room := size - len(body) - _RECORD.size) > 0 and self._has_message():
            message = self._messages[0]
            piece = message[self._offset : self._offset + min(room, _LENGTH)]
            flags = 0 if self._offset else _FIRST
            self._offset += len(piece)
            if self._offset == len(message):
                flags |= _LAST
                self.queued -= len(self._messages.popleft()) + _RECORD.size
                self._offset = 0
                if self._reliable:
                    self._undelivered.append((self._next, message))
            body += _RECORD.pack(flags | len(piece)) + piece
        return body

    def acknowledge(self, expected: int, held: int, seen_burst: int = 0) -> None:
        """`seen_burst` is one that the other end has received to its end."""
        self._is_answered = True
        self._forget_before(expected)
        for number in [n for n in self._open if n < expected or held >> (n - expected) & 1]:
            seen_burst = max(seen_burst, self._open.pop(number).first_burst - 1)
        self._lost = [number for number in self._lost if number in self._open]
        self.suspect(range(seen_burst + 1))


class Receiver:
    def __init__(self, window: int = WINDOW) -> None:
        self.expected, self._window = 0, window
        self._held: dict[int, bytes] = {}
        self._partial: bytes | None = None

    @property
    def held(self) -> int:
        """A bit for each segment of the window, from the expected one on."""
        places = (number - self.expected for number in self._held)
        return sum(1 << place for place in places if place < self._window)

    def accept(self, oldest: int, number: int, body: bytes) -> list[bytes]:
        """The messages that are now complete. The sender will not repeat what precedes `oldest`."""
        ahead = number - max(self.expected, oldest)
        if number >= self.expected and ahead < max(self._window, MAX_KEPT // max(len(body), 64)):
            self._held[number] = body
        messages = []
        while self.expected in self._held or self.expected < oldest:
            if self.expected in self._held:
                messages += self._unpack(self._held.pop(self.expected))
                self.expected += 1
            else:
                self.expected, self._partial = min([oldest, *self._held]), None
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
