"""The bytes of uplink words and of the downlink header. See docs/formats.md."""

import enum
import struct
import zlib
from dataclasses import dataclass, field

import numpy as np

from ...relaying.maps import selected
from ...support.checks import Bits
from .profile import Profile
from .wire.fields import CRC_BYTES, with_crc

VERSION = 1

_FIELD = struct.Struct(">BH")
_HEADER = struct.Struct(">BHHBBHHiix")
_NOT_HEARD = -(2**31)


class UnknownVersion(ValueError):
    def __init__(self, version: int, spoken: int = VERSION) -> None:
        super().__init__(f"frame version {version} is unknown; this node speaks {spoken}")


def _to_bits(data: bytes, count: int | None = None) -> Bits:
    return np.unpackbits(np.frombuffer(data, np.uint8), count=count)


class WordFormat:
    """A word has a field for every word of both ends, and fills only its own. So the fields of
    a XOR of words can all be read, and its CRC checked."""

    def __init__(self, profile: Profile) -> None:
        count_a, count_b = profile.words("a"), profile.words("b")
        self._k = profile.built_code.k
        self._size = self._k // 8
        self._places = {"a": range(count_a), "b": range(count_a, count_a + count_b)}
        self._count = count_a + count_b
        self._payload = self._size - self._count * _FIELD.size - CRC_BYTES
        self._crc_of_zeros = zlib.crc32(bytes(self._size - CRC_BYTES))

    def capacity(self, end: str) -> int:
        return len(self._places[end]) * self._payload

    def masks(self, end: str) -> list[int]:
        """The end's own words, as masks on the joint label."""
        return [1 << (self._count - 1 - place) for place in self._places[end]]

    def pack(self, end: str, serial: int, payload: bytes) -> Bits:
        words = []
        for index, place in enumerate(self._places[end]):
            fields = bytearray(self._count * _FIELD.size)
            _FIELD.pack_into(fields, place * _FIELD.size, VERSION, serial)
            piece = payload[index * self._payload : (index + 1) * self._payload]
            body = bytes(fields) + piece.ljust(self._payload, b"\0")
            words.append(_to_bits(with_crc(body), self._k))
        return np.array(words)

    def check(self, words: Bits, masks: list[int]) -> dict[str, int] | None:
        """The ends' serial numbers if each row is the XOR of the words of its mask, else None."""
        serials = {}
        for bits, mask in zip(words, masks, strict=True):
            data = np.packbits(bits).tobytes()[: self._size]
            # crc(a ^ b) = crc(a) ^ crc(b) ^ crc(zeros)
            expected = zlib.crc32(data[:-CRC_BYTES]) ^ (~mask.bit_count() & 1) * self._crc_of_zeros
            if data[-CRC_BYTES:] != expected.to_bytes(CRC_BYTES) or bits[8 * self._size :].any():
                return None
            present = selected(list(range(self._count)), mask)
            for place in range(self._count):
                version, serial = _FIELD.unpack_from(data, place * _FIELD.size)
                if (place in present) != bool(version) or (serial and not version):
                    return None
                if version not in (0, VERSION):
                    raise UnknownVersion(version)
                if version:
                    serials["a" if place in self._places["a"] else "b"] = serial
        return serials

    def payload(self, words: Bits) -> bytes:
        start = self._count * _FIELD.size
        return np.packbits(words, axis=1)[:, start : start + self._payload].tobytes()


class Content(enum.IntEnum):
    BEACON = 0
    A = 1
    B = 2
    BOTH = 3
    CODED = 4


@dataclass(frozen=True)
class Header:
    """`lateness` is by how many samples each end that was heard missed its slot."""

    fingerprint: int
    cycle: int
    content: Content = Content.BEACON
    map_number: int = 0
    serials: dict[str, int] = field(default_factory=dict)
    lateness: dict[str, int] = field(default_factory=dict)

    def to_bits(self) -> Bits:
        fields = (
            *(VERSION, self.fingerprint, self.cycle % 2**16, self.content, self.map_number),
            *(self.serials.get(end, 0) for end in "ab"),
            *(self.lateness.get(end, _NOT_HEARD) for end in "ab"),
        )
        return _to_bits(with_crc(_HEADER.pack(*fields)))

    @classmethod
    def from_bits(cls, bits: Bits) -> "Header | None":
        data = np.packbits(bits).tobytes()
        if data != with_crc(data[: _HEADER.size]):
            return None
        version, fingerprint, cycle, content, map_number, *ends = _HEADER.unpack_from(data)
        if version != VERSION:
            raise UnknownVersion(version)
        if content > max(Content):
            return None
        serials = dict(zip("ab", ends[:2], strict=True))
        lateness = {e: late for e, late in zip("ab", ends[2:], strict=True) if late != _NOT_HEARD}
        return cls(fingerprint, cycle, Content(content), map_number, serials, lateness)
