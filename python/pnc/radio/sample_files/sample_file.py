"""What every reader returns: where the samples are, and how to get at them piece by piece."""

import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...support.checks import Samples
from .streams import Opener, Pipe

BLOCK = 2**16

Extract = Callable[[IO[bytes]], Iterator[bytes]]
"""From an open file to the bytes of its samples, I and Q by turns."""


@contextmanager
def reading(path: Path, opener: Opener | None = None) -> Iterator[IO[bytes]]:
    """Errors name the file."""
    try:
        with opener() if opener else path.open("rb") as file:
            yield file
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror or error}") from None
    except (EOFError, zlib.error, lzma.LZMAError) as error:
        raise ValueError(f"{path}: its compression is damaged ({error})") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def next_bytes(file: IO[bytes], size: int | None = None, block: int = BLOCK) -> Iterator[bytes]:
    """Up to `size` from where the file stands; by default all."""
    while piece := file.read(block if size is None else min(block, size)):
        yield piece
        size = None if size is None else size - len(piece)


def span(start: int, size: int | None, block: int = BLOCK) -> Extract:
    def extract(file: IO[bytes]) -> Iterator[bytes]:
        file.seek(start)
        return next_bytes(file, size, block)

    return extract


@dataclass(frozen=True)
class SampleFile:
    """`settings` holds what the file says of the profile, and `rate` is that of its samples."""

    data: Path
    component: np.dtype = field(default_factory=lambda: np.dtype("<f4"))
    settings: dict[str, Any] = field(default_factory=dict)
    rate: float | None = None
    extract: Extract = next_bytes
    metadata: dict[str, Any] = field(default_factory=dict)
    """SigMF's, as they were read."""
    opener: Opener | None = None
    """For what is not simply the bytes of the file `data`."""
    pipe: Pipe | None = None
    is_raw: bool = False
    """Then nothing but its name tells the type of its samples."""

    def blocks(self) -> Iterator[bytes]:
        with reading(self.data, self.opener) as file:
            yield from self.extract(file)

    def samples(self) -> Iterator[Samples]:
        """In pieces of any size. The receiver does not mind the scale."""
        size = 2 * self.component.itemsize
        middle = 2.0 ** (4 * size - 1) if self.component.kind == "u" else 0
        held = b""
        for block in self.blocks():
            held += block
            values = np.frombuffer(held, self.component, len(held) // size * 2)
            held = held[values.nbytes :]
            with np.errstate(over="ignore", invalid="ignore"):
                floats = (values - middle).astype(np.float32, copy=False)
            yield floats.view(np.complex64)
