"""Parity-check matrices in files, told apart by content. docs/formats.md describes the forms."""

from dataclasses import replace

from ..support import checks
from ..support.files import decode_text
from ..support.npy import NPY_MAGIC
from .matrix_forms.alist import COLUMNS_FIRST, format_alist
from .matrix_forms.arrays import matrix_of_array
from .matrix_forms.foreign import refuse_foreign_bytes
from .matrix_forms.matlab import is_matlab, read_matlab
from .matrix_forms.matrix import MAX_EDGES, MAX_FILE, MAX_SIZE, Matrix, to_pass
from .matrix_forms.matrix_market import is_matrix_market, read_matrix_market
from .matrix_forms.numpy_files import ZIP_MAGIC, read_npy, read_npz
from .matrix_forms.shifts import scaled, warn_of_large_shifts
from .matrix_forms.text import FORMS, parse_text

__all__ = ["FORMS", "MAX_EDGES", "MAX_FILE", "MAX_SIZE", "Matrix", "format_alist", "parse_matrix"]


def parse_matrix(
    text: str | bytes,
    transposed: bool | None = None,
    *,
    lifting: int | None = None,
    n: int | None = None,
    form: str = "auto",
    lifted_from: int | None = None,
) -> Matrix:
    """From a file's text or bytes. By default the longer side is taken for the code's bits."""
    form = checks.any_case("form", form, FORMS)
    lifting = None if lifting is None else checks.whole("lifting", lifting, 1, MAX_SIZE)
    n = None if n is None else checks.whole("n", n, 1, MAX_SIZE)

    if lifted_from is None:
        matrix, columns_first = _read(text, form, lifting, n)
        warn_of_large_shifts(matrix)
    elif lifting is None:
        raise ValueError("lifted_from needs a lifting, the size to scale the shifts down to")
    else:
        lifted_from = checks.whole("lifted_from", lifted_from, lifting, MAX_SIZE)
        matrix, columns_first = _read(text, form, lifted_from, n)
        if matrix.lifting not in (None, lifted_from):
            raise ValueError(f"{lifted_from=} was given, but the file states {matrix.lifting}")
        matrix = scaled(matrix, lifted_from, lifting)

    if transposed is None:
        rows, columns = matrix.checks.shape
        transposed = rows > columns and not (matrix.punctured or columns_first or columns == n)
    if transposed:
        matrix = replace(matrix, checks=matrix.checks.T.tocsr())
    _check_agreement(matrix, lifting, n)
    return matrix


def _read(text: str | bytes, form: str, lifting: int | None, n: int | None) -> tuple[Matrix, bool]:
    """Also whether the file says that it lists the columns first."""
    array = _binary_array(text) if isinstance(text, bytes) else None
    if array is not None:
        return matrix_of_array(array, form, lifting), False
    text = decode_text(text) if isinstance(text, bytes) else text
    if is_matrix_market(text):
        return matrix_of_array(read_matrix_market(text), form, lifting), COLUMNS_FIRST in text
    return parse_text(text, form, lifting, n), COLUMNS_FIRST in text


def _binary_array(data: bytes) -> object | None:
    refuse_foreign_bytes(data)
    if data.startswith(NPY_MAGIC):
        return read_npy(data)
    if data.startswith(ZIP_MAGIC):
        return read_npz(data)
    return read_matlab(data) if is_matlab(data) else None


def _check_agreement(matrix: Matrix, lifting: int | None, n: int | None) -> None:
    if lifting and not matrix.lifting:
        raise ValueError(
            "lifting was given, but this reads as a whole matrix; "
            f"leave it out, or {to_pass('form', 'shifts')} if the numbers are shifts"
        )
    if lifting not in (None, matrix.lifting):
        raise ValueError(f"lifting={lifting} was given, but the file states {matrix.lifting}")
    sent = matrix.checks.shape[1] - len(matrix.punctured)
    if n not in (None, sent):
        raise ValueError(f"n={n} was given, but the code has n={sent}")
