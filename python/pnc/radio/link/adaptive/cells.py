"""Cells: what the ends swap, and what the relay XORs. See docs/formats.md.

Each end writes its label in a place of its own and leaves the other's zero. So a XOR of two cells
shows whose they are, and its CRC can still be checked.
"""

import struct
import zlib
from collections import deque

from ..arq import NO_DATA, Receiver, Sender

CELL = 240
CELL_BITS = 8 * CELL
EMPTY = bytes(CELL)
"""Fills a slot. The XOR of it and a cell is that cell."""
WINDOW = 1024

HAS_STATUS, OWN, SERIALS = 0x8000, 0x4000, 0x3FFF
"""The parts of a label. Its serial number is never 0. OWN marks the cells between A and the relay,
which writes in B's place."""

_LABELS = struct.Struct(">HH")
_CRC_SIZE = 4
_CRC_OF_ZEROS = zlib.crc32(bytes(CELL - _CRC_SIZE))
BODY = CELL - _LABELS.size - _CRC_SIZE

_NUMBER = struct.Struct(">I")
# Own session, the peer's; oldest unacknowledged, next expected; own turn, the peer's; whether an
# answer is awaited; the bitmap's size.
_STATUS = struct.Struct(">IIIIHH?B")


def pack(end: str, label: int, body: bytes) -> bytes:
    data = _LABELS.pack(*((label, 0) if end == "a" else (0, label))) + body.ljust(BODY, b"\0")
    return data + zlib.crc32(data).to_bytes(_CRC_SIZE)


def labels_of(cell: bytes) -> dict[str, int]:
    """Those of the ends whose cells are XORed in this one; none if it fails its CRC."""
    a, b = _LABELS.unpack_from(cell)
    # crc(x ^ y) = crc(x) ^ crc(y) ^ crc(zeros)
    expected = zlib.crc32(cell[:-_CRC_SIZE]) ^ (_CRC_OF_ZEROS if a and b else 0)
    if expected != int.from_bytes(cell[-_CRC_SIZE:]):
        return {}
    return {end: label for end, label in (("a", a), ("b", b)) if label}


def body_of(cell: bytes) -> bytes:
    return cell[_LABELS.size : -_CRC_SIZE]


def xor(x: bytes, y: bytes) -> bytes:
    return (int.from_bytes(x) ^ int.from_bytes(y)).to_bytes(CELL)


class CellArq:
    """One end of a flow, with many segments a burst. The last carries the status.

    Segments are numbered from the `session` on, so those of an earlier run miss the window.
    """

    def __init__(self, session: int, reliable: bool = True) -> None:
        self.sender = Sender(BODY - _NUMBER.size, reliable, WINDOW)
        self._receiver = Receiver(WINDOW)
        self._session, self._peer, self._reliable = session, 0, reliable
        self._peer_turn, self._sent = 0, session
        self._strays: deque[bytes] = deque(maxlen=256)
        """Segments that may be of a session whose first status is still to come."""
        self._owes_acknowledgement = False
        self.data_segments = 0

    @property
    def has_news(self) -> bool:
        return self._owes_acknowledgement or not self.sender.is_idle

    @property
    def backlog(self) -> int:
        """The cells that it could send now."""
        return max(self.sender.backlog, self.has_news)

    def next_cells(self, most: int, end: str, kind: int = 0) -> dict[int, bytes]:
        """Those of a new turn, by their labels."""
        bodies, cells = self._next_bodies(most), {}
        for place, body in enumerate(bodies, 1):
            self._sent += 1
            label = 1 + self._sent % SERIALS | kind | HAS_STATUS * (place == len(bodies))
            cells[label] = pack(end, label, body)
        return cells

    def _next_bodies(self, most: int) -> list[bytes]:
        """Of a new turn; none if there is nothing to say. The last begins with the status."""
        sender, bodies = self.sender, list[bytes]()
        sender.next_turn()
        if not most or not self.has_news:
            return []
        held = self._receiver.held
        bitmap = held.to_bytes((held.bit_length() + 7) // 8)
        fields = self._session, self._peer, sender.oldest, self._receiver.expected
        turns = sender.turn % 2**16, self._peer_turn
        status = _STATUS.pack(*fields, *turns, not sender.is_idle, len(bitmap)) + bitmap
        room = BODY - _NUMBER.size - len(status)
        while len(bodies) < most - 1 and (sender.backlog > 1 or not sender.fits(room)):
            if (segment := sender.pick(BODY - _NUMBER.size, repeats=False)) is None:
                break
            bodies.append(self._numbered(*segment))
        self._owes_acknowledgement = False
        last = sender.pick(room, repeats=True) or (NO_DATA, b"")
        return [*bodies, status + self._numbered(*last)]

    def _numbered(self, number: int, records: bytes) -> bytes:
        return _NUMBER.pack((self._session + number) % 2**32) + records

    def receive(self, body: bytes, has_status: bool) -> list[bytes]:
        if not has_status:
            return self._accept(body)
        session, addressee, oldest, expected, turn, seen, waits, size = _STATUS.unpack_from(body)
        if size > WINDOW // 8:
            return []
        bitmap, segment = body[_STATUS.size :][:size], body[_STATUS.size + size :]
        strays, self._peer_turn = list(self._strays) if session != self._peer else [], turn
        if session != self._peer:
            self._peer, self._receiver = session, Receiver(WINDOW)
        self._strays.clear()
        if addressee == self._session:
            seen_turn = self.sender.turn - (self.sender.turn - seen) % 2**16
            self.sender.acknowledge(expected, int.from_bytes(bitmap), seen_turn)
        messages = self._receiver.accept(oldest, -1, b"")
        # A sender learns what is missing only from an answer to its latest turn.
        self._owes_acknowledgement |= self._reliable and waits
        return messages + [m for each in (*strays, segment) for m in self._accept(each)]

    def _accept(self, segment: bytes) -> list[bytes]:
        number = (_NUMBER.unpack_from(segment)[0] - self._peer) % 2**32
        if number == NO_DATA:
            return []
        if not self._peer or abs(number - self._receiver.expected) > 2**15:
            self._strays.append(segment)
            return []
        self.data_segments += 1
        self._owes_acknowledgement = self._reliable
        return self._receiver.accept(0, number, segment[_NUMBER.size :])
