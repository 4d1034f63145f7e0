"""The fixed link's ARQ."""

from ..selective_repeat import NO_DATA, Receiver, Sender
from ..wire.version_1 import SEGMENT, SegmentFields


class Arq:
    """One end, with one segment a burst, each of which acknowledges the other direction.

    `session` tells this run of it from earlier ones, and is not 0.
    """

    def __init__(self, segment_size: int, session: int, reliable: bool = True) -> None:
        self.sender = Sender(segment_size - SEGMENT.size, reliable)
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
        fields = SegmentFields(
            session=self._session,
            addressee=self._peer,
            oldest=oldest,
            number=number,
            expected=self._receiver.expected,
            held=self._receiver.held,
        )
        return SEGMENT.to_bytes(fields) + body

    def receive(self, segment: bytes) -> list[bytes]:
        fields = SEGMENT.from_bytes(segment)
        if fields.session != self._peer:
            self._peer, self._receiver = fields.session, Receiver()
        if fields.addressee == self._session:
            self.sender.acknowledge(fields.expected, fields.held)
        if fields.number == NO_DATA:
            return []
        self.data_segments += 1
        self._owes_acknowledgement = self._reliable
        return self._receiver.accept(fields.oldest, fields.number, segment[SEGMENT.size :])
