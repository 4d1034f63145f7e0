"""MATLAB's .mat: its longest variable, in any layout that a .npy file may have."""

import io
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np

from ...codes.matrix_forms.matlab import read_matlab
from ...codes.matrix_forms.matrix import MAX_FILE
from .npy import describe_npy
from .sample_file import SampleFile

MATLAB_MAGIC = b"MATLAB "
_WRITE_RAW = "write the samples raw, with fwrite(file, [real(x(:)) imag(x(:))].', 'float32')"


def _longest(shapes: Mapping[str, tuple[int, ...]]) -> str:
    if not shapes:
        raise ValueError("this MATLAB file holds no numbers outside of structs and cells")
    return max(shapes, key=lambda name: math.prod(shapes[name]))


def describe_matlab(path: Path, file: IO[bytes]) -> SampleFile:
    data = file.read(MAX_FILE + 1)
    if data.startswith(b"MATLAB 7.3"):
        raise ValueError(
            f"a MATLAB file of version 7.3 is not read; save with -v7, or {_WRITE_RAW}"
        )
    if len(data) > MAX_FILE:
        raise ValueError(f"a MATLAB file may have up to {MAX_FILE >> 20} MiB; {_WRITE_RAW}")
    array = read_matlab(data, _longest)
    if not isinstance(array, np.ndarray):
        raise ValueError("this MATLAB file holds a sparse matrix, and no samples")
    converted = io.BytesIO()
    np.save(converted, array)
    npy = converted.getvalue()
    return replace(describe_npy(path, io.BytesIO(npy)), opener=lambda: io.BytesIO(npy))
