"""A cell's body: a tag, and then a status or a segment's number, and records.

The relay's CRC cannot vouch for what an end gets by taking its own cell out of a XOR. So the tag is
checked by that end. It covers both sessions and the segment's whole number, which are not sent.
"""

import struct
from collections.abc import Iterable
from dataclasses import dataclass

from .cells import BODY, STATUS, Status
from .seals import Seal

_NUMBER = struct.Struct(">H")
_NUMBERS = 2**16
_CONTEXT = struct.Struct(">cBIII")
_PLAIN, _WITH_STATUS = b"D", b"S"


@dataclass(frozen=True)
class Route:
    """From one session to another, which is 0 for whoever listens."""

    sender: int
    addressee: int
    is_own: bool
    """Whether it lies between A and the relay."""

    def context(self, kind: bytes, number: int = 0) -> bytes:
        return _CONTEXT.pack(kind, self.is_own, self.sender, self.addressee, number % 2**32)


class Bodies:
    """Reading gives None if the tag does not fit."""

    def __init__(self, seal: Seal) -> None:
        self._seal, self._tag_size = seal, seal.cell_tag_size
        self.room = BODY - self._tag_size - _NUMBER.size
        """For records, in a cell without a status."""

    def room_beside(self, runs: bytes) -> int:
        return BODY - self._tag_size - STATUS.size - len(runs)

    def _sealed(self, context: bytes, data: bytes) -> bytes:
        data = data.ljust(BODY - self._tag_size, b"\0")
        return self._seal.tag(context + data, self._tag_size) + data

    def write_plain(self, route: Route, number: int, records: bytes) -> bytes:
        data = _NUMBER.pack(number % _NUMBERS) + records
        return self._sealed(route.context(_PLAIN, number), data)

    def write_status(self, route: Route, status: Status, runs: bytes, records: bytes) -> bytes:
        return self._sealed(route.context(_WITH_STATUS), STATUS.to_bytes(status) + runs + records)

    def read_plain(
        self, route: Route, body: bytes, near: Iterable[int]
    ) -> tuple[int, bytes] | None:
        """The number, which is looked for around each of `near`, and the records."""
        tag, data = body[: self._tag_size], body[self._tag_size :]
        (low,) = _NUMBER.unpack_from(data)
        for guess in near:
            number = guess + (low - guess + _NUMBERS // 2) % _NUMBERS - _NUMBERS // 2
            if self._seal.fits(tag, route.context(_PLAIN, number) + data):
                return number, data[_NUMBER.size :]
        return None

    def read_status(self, route: Route, body: bytes) -> tuple[Status, bytes, bytes] | None:
        """With the runs and the records."""
        tag, data = body[: self._tag_size], body[self._tag_size :]
        if not self._seal.fits(tag, route.context(_WITH_STATUS) + data):
            return None
        status, rest = STATUS.from_bytes(data), data[STATUS.size :]
        return status, rest[: status.run_count], rest[status.run_count :]
