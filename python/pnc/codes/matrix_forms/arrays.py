"""From the arrays that NumPy and SciPy read to a matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ...support.decoding import damage_to, quoted
from .matrix import Matrix, check_shape, ones_at, to_pass
from .shifts import empty_marks, lifted
from .table import NAN


def choose_variable(shapes: Mapping[str, tuple[int, ...]]) -> str:
    """Of a file's numeric variables: the one called H, or else the only matrix."""
    flat = [name for name, shape in shapes.items() if len(shape) == 2]
    matrices = [name for name in flat if min(shapes[name]) > 1] or flat
    for names in (["H"], ["h"], matrices):
        if len(names) == 1 and names[0] in matrices:
            return names[0]
    if not matrices:
        raise ValueError("it holds no numeric matrix; one within a struct or a cell is not read")
    listed = ", ".join(map(quoted, matrices[:8]))
    raise ValueError(f"it holds several matrices ({listed}); save one alone, or name it H")


def _check_array(array: Any) -> None:
    if array.dtype.kind not in "biuf":
        raise ValueError(f"a matrix holds real numbers, not {array.dtype.name}")
    if array.ndim != 2 or min(array.shape) < 1:
        raise ValueError(f"a matrix has rows and columns, unlike an array of shape {array.shape}")
    check_shape(array.shape)


def binary_matrix(array: Any) -> Matrix:
    _check_array(array)
    if sparse.issparse(array):
        with damage_to("sparse matrix"):
            # SciPy's conversions trust the indices.
            if hasattr(array, "check_format"):
                array.check_format(full_check=True)
                if (np.diff(array.indptr) < 0).any():
                    raise ValueError("its pointers fall")
        check_shape(array.shape, np.count_nonzero(array.data))
        entries = array.tocoo()
        kept = entries.data != 0
        rows, columns, values = entries.row[kept], entries.col[kept], entries.data[kept]
    else:
        check_shape(array.shape, np.count_nonzero(array))
        rows, columns = np.nonzero(array)
        values = array[rows, columns]
    if (values != 1).any():
        wrong = values[values != 1][0]
        raise ValueError(f"the matrix holds {wrong:g}; only binary codes can be used")
    checks = ones_at(rows, columns, array.shape)
    if checks.nnz < rows.size:
        raise ValueError("the matrix lists an entry twice")
    return Matrix(checks)


def matrix_of_array(array: Any, form: str, lifting: int | None) -> Matrix:
    """A full array that holds more than bits is a table of shifts."""
    if form not in ("auto", "dense", "shifts"):
        raise ValueError(f"it holds an array, which form={form} does not describe")
    _check_array(array)
    if sparse.issparse(array) or form == "dense":
        if form == "shifts":
            raise ValueError("a sparse array cannot hold shifts: it cannot tell 0 from none")
        return binary_matrix(array)
    with np.errstate(invalid="ignore"):
        is_binary = ((array == 0) | (array == 1)).all()
        shifts = (
            np.where(np.isnan(array), NAN, array.astype(float))
            if array.dtype.kind == "f"
            else array
        )
        are_whole = ((abs(shifts) < 2**31) & (shifts % 1 == 0)).all()
    are_shifts = are_whole and empty_marks(shifts).size <= 1
    if form == "auto" and (is_binary or not are_shifts):
        return binary_matrix(array)
    if not are_shifts:
        raise ValueError("shifts are whole numbers from 0, or one negative number for empty blocks")
    if lifting is None:
        raise ValueError(
            "this is no binary matrix; if it is a table of shifts, "
            f"{to_pass('lifting', 'Z')} with the size of its circulants"
        )
    return lifted(shifts, lifting)
