"""A file in transit: its length and SHA-256 go first, so the receiver can tell that it is whole."""

import hashlib
import struct
from dataclasses import dataclass

MAX_FILE = 256 * 2**20
_HEADER = struct.Struct(">Q32s")


class ExchangeFailed(RuntimeError):
    """The link did not carry the data."""


@dataclass(frozen=True)
class Exchanged:
    at_a: bytes
    at_b: bytes
    frames: int
    resent: int
    at_relay: bytes | None = None
    from_relay: bytes | None = None


def seal(data: bytes) -> bytes:
    return _HEADER.pack(len(data), hashlib.sha256(data).digest()) + data


def header_of(received: bytes | bytearray) -> bytes:
    """It is the same only for the same file."""
    return bytes(received[: _HEADER.size])


def is_complete(received: bytes | bytearray) -> bool:
    if len(received) < _HEADER.size:
        return False
    return len(received) >= _HEADER.size + _HEADER.unpack_from(received)[0]


def unseal(received: bytes | bytearray) -> bytes:
    """The file, without any padding after it."""
    if not is_complete(received):
        raise ExchangeFailed("a file arrived incomplete")
    length, digest = _HEADER.unpack_from(received)
    data = bytes(received[_HEADER.size : _HEADER.size + length])
    if hashlib.sha256(data).digest() != digest:
        raise ExchangeFailed("a file arrived with a wrong SHA-256")
    return data
