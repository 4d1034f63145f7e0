"""Keyed hashes, which tie headers and cells to one link, its sessions and their numbers."""

import binascii
import hashlib
import hmac
from typing import Generic, TypeVar

import numpy as np

from ....support.checks import Bits
from .fields import Table

T = TypeVar("T")

SHORT_TAG, LONG_TAG = 4, 8
"""In bytes. The short one stops accidents. With a key, cells get the long one against guessing."""
_CRC_BYTES = 2


class Seal:
    """BLAKE2s in its keyed mode (RFC 7693). Without a key, only the link's name goes into it."""

    def __init__(self, name: str = "", key: bytes = b"") -> None:
        self.has_key = bool(key)
        self.cell_tag_size = LONG_TAG if key else SHORT_TAG
        secret = hashlib.blake2s(name.encode(), key=hashlib.blake2s(key).digest()).digest()
        self._hash = hashlib.blake2s(key=secret)

    def tag(self, data: bytes, size: int = SHORT_TAG) -> bytes:
        state = self._hash.copy()
        state.update(data)
        return state.digest()[:size]

    def fits(self, tag: bytes, data: bytes) -> bool:
        return hmac.compare_digest(tag, self.tag(data, len(tag)))


class SealedFormat(Generic[T]):
    """A table, zeros up to a whole byte, a tag and a CRC-16: `k` bits in all.

    The tag also covers a `context` that both sides know and that is not sent. The CRC tells noise
    from another link's header, and lets a recording be read without the key.
    """

    def __init__(self, kind: type[T]) -> None:
        self.table = Table(kind)
        self.k = 8 * (self.table.size + SHORT_TAG + _CRC_BYTES)

    def to_bits(self, header: T, seal: Seal, context: bytes) -> Bits:
        data = self.table.to_bytes(header)
        data += seal.tag(context + data)
        return np.unpackbits(np.frombuffer(data + _crc(data), np.uint8))

    def from_bits(self, bits: Bits) -> T | None:
        """None if the CRC fails. The tag is not checked."""
        data = np.packbits(bits).tobytes()
        if _crc(data[:-_CRC_BYTES]) != data[-_CRC_BYTES:]:
            return None
        return self.table.from_bytes(data)

    def is_genuine(self, bits: Bits, seal: Seal, context: bytes) -> bool:
        data, size = np.packbits(bits).tobytes(), self.table.size
        return seal.fits(data[size:-_CRC_BYTES], context + data[:size])


def _crc(data: bytes) -> bytes:
    return binascii.crc_hqx(data, 0xFFFF).to_bytes(_CRC_BYTES)
