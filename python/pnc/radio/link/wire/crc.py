"""CRC-32, which can also be checked on a XOR of words."""

import zlib
from functools import cache

CRC_BYTES = 4


def with_crc(body: bytes) -> bytes:
    return body + zlib.crc32(body).to_bytes(CRC_BYTES)


@cache
def _crc_of_zeros(size: int) -> int:
    return zlib.crc32(bytes(size))


def passes_crc(data: bytes, words: int = 1) -> bool:
    """Whether `data` is the XOR of so many words, each with its CRC."""
    crc = zlib.crc32(data[:-CRC_BYTES])
    if words % 2 == 0:
        # crc(x ^ y) = crc(x) ^ crc(y) ^ crc(zeros)
        crc ^= _crc_of_zeros(len(data) - CRC_BYTES)
    return crc == int.from_bytes(data[-CRC_BYTES:])
