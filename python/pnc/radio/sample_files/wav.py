"""WAV and RF64 with I and Q as two channels.

SciPy's reader loads a file whole unless it can map it, and it cannot map one that was cut short.
"""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from .sample_file import BLOCK, Extract, SampleFile, span

_BYTE_ORDERS = {b"RIFF": "<", b"RF64": "<", b"BW64": "<", b"RIFX": ">"}
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_TYPES = {
    (_PCM, 8): "u1",
    (_PCM, 16): "i2",
    (_PCM, 24): "i4",
    (_PCM, 32): "i4",
    (_FLOAT, 32): "f4",
    (_FLOAT, 64): "f8",
}
_UNKNOWN_SIZES = (0, 2**32 - 1)
"""What a writer leaves that did not finish, or that has more to say than 32 bits can."""
_MOST_CHUNKS = 1000


def is_wav(head: bytes) -> bool:
    return head[:4] in _BYTE_ORDERS and head[8:12] == b"WAVE"


def _find_data(file: IO[bytes], order: str) -> tuple[bytes, int | None]:
    """The format chunk and the samples' size. The file is left at their start."""
    layout, long_size = b"", None
    file.seek(12)
    for _ in range(_MOST_CHUNKS):
        if len(header := file.read(8)) < 8:
            break
        name, size = struct.unpack(f"{order}4sI", header)
        if name == b"data":
            return layout, long_size if size in _UNKNOWN_SIZES else size
        content = file.read(min(size, 40))
        file.seek(size + size % 2 - len(content), io.SEEK_CUR)
        if name == b"fmt ":
            layout = content
        elif name == b"ds64":
            long_size = int.from_bytes(content[8:16], "little") or None
    raise ValueError("this WAV file has no samples")


def _unwrapped(size: int, available: int) -> int:
    """Past 4 GiB a header keeps only the remainder of the size."""
    return size + max(available - size, 0) // 2**32 * 2**32


def _widened(start: int, size: int | None, order: str) -> Extract:
    """24 bits become 32, with a zero for the lowest byte."""

    def extract(file: IO[bytes]) -> Iterator[bytes]:
        for block in span(start, size, BLOCK // 6 * 6)(file):
            triples = np.frombuffer(block, np.uint8, len(block) // 3 * 3).reshape(-1, 3)
            yield np.pad(triples, [(0, 0), (1, 0) if order == "<" else (0, 1)]).tobytes()

    return extract


def describe_wav(path: Path, file: IO[bytes]) -> SampleFile:
    order = _BYTE_ORDERS[file.read(4)]
    layout, size = _find_data(file, order)
    if len(layout) < 16:
        raise ValueError("this WAV file does not state the format of its samples")
    coding, channels, rate, _, _, bits = struct.unpack_from(f"{order}HHIIHH", layout)
    if coding == _EXTENSIBLE and len(layout) >= 28:
        (coding,) = struct.unpack_from(f"{order}I", layout, 24)
    if channels != 2:
        raise ValueError(f"a WAV file needs two channels, I and Q, not {channels}")
    if (coding, bits) not in _TYPES:
        raise ValueError(f"WAV coding {coding} with {bits} bits is not read; use PCM or floats")
    is_plain_file = isinstance(file, io.BufferedReader) and path.is_file()
    if size is not None and is_plain_file:
        size = _unwrapped(size, path.stat().st_size - file.tell())
    else:
        # Of a stream nobody knows the length, and a chunk after the samples does no harm.
        size = None
    extract = _widened(file.tell(), size, order) if bits == 24 else span(file.tell(), size)
    component = np.dtype(order + _TYPES[coding, bits])
    return SampleFile(path, component, rate=rate or None, extract=extract)
