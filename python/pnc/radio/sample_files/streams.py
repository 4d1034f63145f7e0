"""Pipes and compressed files, opened so that they can be read more than once."""

import bz2
import gzip
import io
import lzma
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

Opener = Callable[[], IO[bytes]]

KEPT_OF_A_PIPE = 32 * 2**20
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ\0": lzma.open,
}


def unpacker_for(head: bytes) -> Callable[[IO[bytes]], IO[bytes]] | None:
    return next((each for magic, each in _UNPACKERS.items() if head.startswith(magic)), None)


class Pipe:
    """It keeps its beginning, which is all that a reader gets until the pipe is `released`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file: IO[bytes] | None = None
        self._kept = bytearray()
        self.is_released = False

    def open(self) -> IO[bytes]:
        self._file = self._file or self._path.open("rb", buffering=0)
        return io.BufferedReader(_Reader(self))

    def read(self, place: int, size: int) -> bytes:
        """Beyond what is kept, the places must follow each other."""
        assert self._file is not None
        while len(self._kept) <= place < KEPT_OF_A_PIPE:
            if not (more := self._file.read(min(size, KEPT_OF_A_PIPE - len(self._kept)))):
                return b""
            self._kept += more
        if place < len(self._kept):
            return bytes(self._kept[place : place + size])
        return self._file.read(size) if self.is_released else b""


class _Reader(io.RawIOBase):
    def __init__(self, pipe: Pipe) -> None:
        self._pipe, self._place = pipe, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._pipe.read(self._place, len(buffer))
        buffer[: len(data)] = data
        self._place += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        place = offset + (self._place if whence == io.SEEK_CUR else 0)
        is_kept = max(place, self._place) <= KEPT_OF_A_PIPE
        if whence == io.SEEK_END or not (is_kept or place == self._place):
            raise ValueError("this kind of recording cannot come through a pipe; give its file")
        self._place = place
        return place
