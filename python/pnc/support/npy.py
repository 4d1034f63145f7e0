"""The header of NumPy's .npy files, which tells an array's size before it is read."""

import io
import math
from typing import NamedTuple

import numpy as np
from numpy.lib import format as npy_format

from .decoding import damage_to

NPY_MAGIC = b"\x93NUMPY"
MAX_NPY_HEADER = 2**14


class NpyHeader(NamedTuple):
    shape: tuple[int, ...]
    is_fortran: bool
    dtype: np.dtype
    start: int

    @property
    def data_bytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def npy_header(head: bytes) -> NpyHeader:
    file = io.BytesIO(head[:MAX_NPY_HEADER])
    with damage_to(".npy header"):
        is_short = npy_format.read_magic(file) == (1, 0)
        read = npy_format.read_array_header_1_0 if is_short else npy_format.read_array_header_2_0
        shape, is_fortran, dtype = read(file)
        if min(shape, default=0) < 0:
            raise ValueError("a size is negative")
    return NpyHeader(shape, is_fortran, dtype, file.tell())
