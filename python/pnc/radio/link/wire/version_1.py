"""Frames of version 1, which a link with a fixed rate sends."""

import enum
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ....codes import Code
from ....relaying.maps import selected
from ....support.checks import Bits
from .crc import CRC_BYTES, passes_crc, with_crc
from .faults import UnknownVersion
from .fields import HeaderFormat, Signed, Table, Unsigned, Wrapping, wire

VERSION = 1

_NOT_HEARD = -(2**31)


@dataclass(frozen=True)
class WordLabel:
    version: int = wire(Unsigned(8), "1, or 0 in another word's place.", 0)
    serial: int = wire(Unsigned(16), "Of the end's burst.", 0)


@dataclass(frozen=True)
class HeaderFields:
    version: int = wire(Unsigned(8), "1.")
    fingerprint: int = wire(Unsigned(16), "Of the profile.")
    cycle: int = wire(Wrapping(16), "Counts the beacons.")
    content: int = wire(Unsigned(8), "0 nothing, 1 A's words, 2 B's, 3 both, 4 network-coded.")
    map_number: int = wire(Unsigned(8), "Of network-coded words.")
    serial_a: int = wire(Unsigned(16), "Of A's burst in them.")
    serial_b: int = wire(Unsigned(16), "Of B's.")
    lateness_a: int = wire(Signed(32), "In samples; -2^31 if A was not heard.")
    lateness_b: int = wire(Signed(32), "The same for B.")
    spare: int = wire(Unsigned(8), "0.", 0)


@dataclass(frozen=True)
class SegmentFields:
    """They begin an end's payload, which goes on with records."""

    session: int = wire(Unsigned(32), "The sender's.")
    addressee: int = wire(Unsigned(32), "The other end's session, as far as it is known.")
    oldest: int = wire(Unsigned(32), "The oldest segment that is not acknowledged.")
    number: int = wire(Unsigned(32), "Of this segment; all ones if it has no data.")
    expected: int = wire(Unsigned(32), "The next segment that the sender expects.")
    held: int = wire(Unsigned(64), "A bit for each that it holds from that one on.")


SEGMENT = Table(SegmentFields)
_LABEL, _HEADER = Table(WordLabel), HeaderFormat(HeaderFields)


class Words(Protocol):
    """What a profile says of the ends' words."""

    @property
    def built_code(self) -> Code: ...

    def words(self, end: str) -> int: ...


class WordFormat:
    """A word has a label for every word of both ends, and fills only its own. So the labels of
    a XOR of words can all be read, and its CRC checked."""

    def __init__(self, profile: Words) -> None:
        count_a, count_b = profile.words("a"), profile.words("b")
        self._k = profile.built_code.k
        self._size = self._k // 8
        self._places = {"a": range(count_a), "b": range(count_a, count_a + count_b)}
        self._count = count_a + count_b
        self._payload = self._size - self._count * _LABEL.size - CRC_BYTES

    def capacity(self, end: str) -> int:
        return len(self._places[end]) * self._payload

    def masks(self, end: str) -> list[int]:
        """The end's own words, as masks on the joint label."""
        return [1 << (self._count - 1 - place) for place in self._places[end]]

    def pack(self, end: str, serial: int, payload: bytes) -> Bits:
        words = []
        for index, place in enumerate(self._places[end]):
            labels = [WordLabel()] * self._count
            labels[place] = WordLabel(VERSION, serial)
            piece = payload[index * self._payload : (index + 1) * self._payload]
            body = b"".join(map(_LABEL.to_bytes, labels)) + piece.ljust(self._payload, b"\0")
            words.append(np.unpackbits(np.frombuffer(with_crc(body), np.uint8), count=self._k))
        return np.array(words)

    def check(self, words: Bits, masks: list[int]) -> dict[str, int] | None:
        """The ends' serial numbers if each row is the XOR of the words of its mask, else None."""
        serials = {}
        for bits, mask in zip(words, masks, strict=True):
            data = np.packbits(bits).tobytes()[: self._size]
            if not passes_crc(data, mask.bit_count()) or bits[8 * self._size :].any():
                return None
            present = selected(list(range(self._count)), mask)
            for place in range(self._count):
                label = _LABEL.from_bytes(data[place * _LABEL.size :])
                if place not in present:
                    if label != WordLabel():
                        return None
                elif label.version == VERSION:
                    serials["a" if place in self._places["a"] else "b"] = label.serial
                elif label.version:
                    raise UnknownVersion(label.version, VERSION)
                else:
                    return None
        return serials

    def payload(self, words: Bits) -> bytes:
        start = self._count * _LABEL.size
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
        fields = HeaderFields(
            version=VERSION,
            fingerprint=self.fingerprint,
            cycle=self.cycle,
            content=self.content,
            map_number=self.map_number,
            serial_a=self.serials.get("a", 0),
            serial_b=self.serials.get("b", 0),
            lateness_a=self.lateness.get("a", _NOT_HEARD),
            lateness_b=self.lateness.get("b", _NOT_HEARD),
        )
        return _HEADER.to_bits(fields)

    @classmethod
    def from_bits(cls, bits: Bits) -> "Header | None":
        fields = _HEADER.from_bits(bits)
        if fields and fields.version != VERSION:
            raise UnknownVersion(fields.version, VERSION)
        if fields is None or fields.content > max(Content):
            return None
        lateness = {"a": fields.lateness_a, "b": fields.lateness_b}
        return cls(
            fields.fingerprint,
            fields.cycle,
            Content(fields.content),
            fields.map_number,
            {"a": fields.serial_a, "b": fields.serial_b},
            {end: late for end, late in lateness.items() if late != _NOT_HEARD},
        )
