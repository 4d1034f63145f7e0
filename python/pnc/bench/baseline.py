"""The plain decoder of bench/plain_decoder.cc."""

import ctypes
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..codes import RaCode
from ..support.checks import Floats

_library = ctypes.CDLL(str(Path(_native.__file__).with_name("_baseline.so.1")))


def plain_decode(
    code: RaCode, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike, iterations: int, exact: bool = True
) -> Floats:
    """The posteriors, of shape (k, 8). It works in double precision if `exact`."""
    inputs = [np.ascontiguousarray(code.interleaver, np.int32)]
    inputs += [
        np.ascontiguousarray(np.broadcast_to(x, code.n), np.complex64) for x in (y, h_a, h_b)
    ]
    posteriors = np.empty((code.k, 8))
    arrays = [array.ctypes for array in inputs]
    _library.pnc_plain_decode(
        code.k, code.q, *arrays, iterations, ctypes.c_bool(exact), posteriors.ctypes
    )
    return posteriors
