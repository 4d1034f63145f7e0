"""The fixed link's ARQ."""

import zlib
from collections import deque

from ..flow_end import FlowEnd
from ..selective_repeat import NO_DATA, WINDOW
from ..wire.faults import Foreign, Replayed
from ..wire.version_1 import SEGMENT, SegmentFields

_HOLD = 18
"""Cycles of the peer's silence before another may take its place. An idle one skips seven."""
_RETIRED = 256
_NAME_MASK = 0xFFF
"""These frames have no field for a link's name, so a session ends in these bits of its hash."""


class Arq(FlowEnd):
    """One end, with one segment a burst, each of which acknowledges the other direction.

    A new session takes a silent peer's place only by answering ours, which no recording can.
    """

    def __init__(
        self, segment_size: int, session: int, reliable: bool = True, name: str = ""
    ) -> None:
        self._mask = _NAME_MASK if name else 0
        self._mark = zlib.crc32(name.encode()) & self._mask
        session = session & ~self._mask | self._mark or _NAME_MASK + 1
        super().__init__(session, segment_size - SEGMENT.size, reliable, WINDOW)
        self._heard_at = self._caller = 0
        self._retired: deque[int] = deque(maxlen=_RETIRED)

    def next_segment(self) -> bytes:
        self._owes_acknowledgement = False
        if self._caller:
            self.sender.next_burst()
            greeting = SegmentFields(
                session=self._session,
                addressee=self._caller,
                oldest=0,
                number=NO_DATA,
                expected=0,
                held=0,
            )
            return SEGMENT.to_bytes(greeting)
        oldest = self.sender.oldest
        number, body = self.sender.take()
        fields = SegmentFields(
            session=self._session,
            addressee=self._peer,
            oldest=oldest,
            number=number,
            expected=self._receiver.expected,
            held=self._receiver.held,
        )
        return SEGMENT.to_bytes(fields) + body

    def receive(self, segment: bytes, cycle: int = 0) -> list[bytes]:
        """`cycle` is the time. Raises `Foreign` or `Replayed` for a segment of another session."""
        fields = SEGMENT.from_bytes(segment)
        if fields.addressee not in (0, self._session):
            return []
        if fields.session != self._peer and not self._adopts(fields, cycle):
            return []
        self._heard_at, self._caller = cycle, 0
        if fields.addressee:
            self.sender.acknowledge(fields.expected, fields.held)
        if fields.number == NO_DATA:
            return []
        return self._accept(fields.oldest, fields.number, segment[SEGMENT.size :])

    def _adopts(self, fields: SegmentFields, cycle: int) -> bool:
        if fields.session in self._retired:
            raise Replayed
        if fields.session & self._mask != self._mark:
            raise Foreign("an end with another name is heard")
        if self._peer and cycle < self._heard_at + _HOLD:
            raise Foreign("a second node has the other end's role, or that end has restarted")
        if self._peer and not fields.addressee:
            self._caller, self._owes_acknowledgement = fields.session, True
            return False
        self._retired.append(self._peer)
        self._owes_acknowledgement = True
        self._change_peer(fields.session)
        return True
