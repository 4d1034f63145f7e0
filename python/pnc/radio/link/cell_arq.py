"""The adaptive link's ARQ, which sends many segments a burst, each in a cell."""

import struct
from collections import deque

from .selective_repeat import NO_DATA, Receiver, Sender
from .wire import cells
from .wire.cells import BODY, HAS_STATUS, SERIALS, STATUS, Status

_NUMBER = struct.Struct(">I")
_KEPT_STRAYS = 256
"""As many as one burst can hold."""
_FARTHEST = 2**15
"""A segment further than this from the expected one is of another session."""


class CellArq:
    """One end of a flow. The last cell of each burst carries the status.

    Segments are numbered from the `session` on, so those of an earlier run miss the window.
    """

    def __init__(self, session: int, reliable: bool = True) -> None:
        self.sender = Sender(BODY - _NUMBER.size, reliable, cells.WINDOW)
        self._receiver = Receiver(cells.WINDOW)
        self._session, self._peer, self._reliable = session, 0, reliable
        self._peer_burst, self._sent = 0, session
        self._strays: deque[bytes] = deque(maxlen=_KEPT_STRAYS)
        """Segments that may be of a session whose first status is still to come."""
        self._owes_acknowledgement = False
        self.data_segments = 0

    @property
    def has_news(self) -> bool:
        return self._owes_acknowledgement or not self.sender.is_idle

    @property
    def backlog(self) -> int:
        """The cells that it could send now."""
        return max(self.sender.backlog, int(self.has_news))

    def next_cells(self, most: int, end: str, kind: int = 0) -> dict[int, bytes]:
        """Those of a new burst, by their labels."""
        bodies, packed = self._next_bodies(most), {}
        for place, body in enumerate(bodies, 1):
            self._sent += 1
            label = (1 + self._sent % SERIALS) | kind
            if place == len(bodies):
                label |= HAS_STATUS
            packed[label] = cells.pack(end, label, body)
        return packed

    def _next_bodies(self, most: int) -> list[bytes]:
        """Of a new burst; none if there is nothing to say. The last begins with the status."""
        sender, bodies = self.sender, list[bytes]()
        sender.next_burst()
        if not most or not self.has_news:
            return []
        status = self._status()
        room = BODY - _NUMBER.size - len(status)
        while len(bodies) < most - 1 and (sender.backlog > 1 or not sender.fits(room)):
            if (segment := sender.pick(BODY - _NUMBER.size, repeats=False)) is None:
                break
            bodies.append(self._numbered(*segment))
        self._owes_acknowledgement = False
        last = sender.pick(room, repeats=True) or (NO_DATA, b"")
        return [*bodies, status + self._numbered(*last)]

    def _status(self) -> bytes:
        held = self._receiver.held
        bitmap = held.to_bytes((held.bit_length() + 7) // 8)
        status = Status(
            session=self._session,
            addressee=self._peer,
            oldest=self.sender.oldest,
            expected=self._receiver.expected,
            burst=self.sender.burst,
            seen_burst=self._peer_burst,
            spare=0,
            awaits_answer=not self.sender.is_idle,
            bitmap_size=len(bitmap),
        )
        return STATUS.to_bytes(status) + bitmap

    def _numbered(self, number: int, records: bytes) -> bytes:
        return _NUMBER.pack((self._session + number) % 2**32) + records

    def receive(self, body: bytes, has_status: bool) -> list[bytes]:
        if not has_status:
            return self._accept(body)
        status, rest = STATUS.from_bytes(body), body[STATUS.size :]
        if status.bitmap_size > cells.WINDOW // 8:
            return []
        bitmap, segments = rest[: status.bitmap_size], [rest[status.bitmap_size :]]
        if status.session != self._peer:
            self._peer, self._receiver = status.session, Receiver(cells.WINDOW)
            segments = [*self._strays, *segments]
        self._strays.clear()
        self._peer_burst = status.burst
        if status.addressee == self._session:
            age = (self.sender.burst - status.seen_burst) % 2**16
            self.sender.acknowledge(
                status.expected, int.from_bytes(bitmap), self.sender.burst - age
            )
        messages = self._receiver.accept(status.oldest, -1, b"")
        # A sender learns what is missing only from an answer to its latest burst.
        self._owes_acknowledgement |= self._reliable and status.awaits_answer
        for segment in segments:
            messages += self._accept(segment)
        return messages

    def _accept(self, segment: bytes) -> list[bytes]:
        number = (_NUMBER.unpack_from(segment)[0] - self._peer) % 2**32
        if number == NO_DATA:
            return []
        if not self._peer or abs(number - self._receiver.expected) > _FARTHEST:
            self._strays.append(segment)
            return []
        self.data_segments += 1
        self._owes_acknowledgement = self._reliable
        return self._receiver.accept(0, number, segment[_NUMBER.size :])
