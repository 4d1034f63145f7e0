"""NumPy's .npy: complex numbers, or real ones with an axis for I and Q or with both by turns."""

from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from ...support.npy import MAX_NPY_HEADER, NpyHeader, npy_header
from .sample_file import BLOCK, Extract, SampleFile, span


def _interleaved(header: NpyHeader) -> Extract:
    """For an array that stores all of I, then all of Q."""
    half, item = header.data_bytes // 2, header.dtype.itemsize

    def extract(file: IO[bytes]) -> Iterator[bytes]:
        for done in range(0, half, BLOCK):
            parts = []
            for start in (header.start, header.start + half):
                file.seek(start + done)
                parts.append(file.read(min(BLOCK, half - done)))
            if not (count := len(parts[1]) // item):
                return
            yield np.stack([np.frombuffer(p, f"V{item}", count) for p in parts], 1).tobytes()

    return extract


def describe_npy(path: Path, file: IO[bytes]) -> SampleFile:
    header = npy_header(file.read(MAX_NPY_HEADER))
    dtype = header.dtype
    if dtype.kind not in "cfiu" or header.data_bytes >= 2**62:
        raise ValueError(f"an array of {dtype.name} with shape {header.shape} holds no samples")
    # From the axis that changes slowest in the file to the fastest.
    axes = [size for size in header.shape[:: -1 if header.is_fortran else 1] if size != 1]
    extract = span(header.start, header.data_bytes)
    if dtype.kind == "c" and len(axes) <= 1:
        return SampleFile(path, np.empty(0, dtype).real.dtype, extract=extract)
    if dtype.kind != "c" and axes[1:] in ([], [2]):
        return SampleFile(path, dtype, extract=extract)
    if dtype.kind != "c" and axes[:-1] == [2]:
        return SampleFile(path, dtype, extract=_interleaved(header))
    raise ValueError(f"a recording must have one channel, unlike an array of shape {header.shape}")
