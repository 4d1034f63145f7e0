"""Tables with a shift for each circulant of a quasi-cyclic code."""

import warnings
from dataclasses import replace

import numpy as np

from .matrix import Matrix, check_shape, ones_at, to_pass
from .table import BLANK, NAN, Table, counts_up


def lifted(shifts: np.ndarray, lifting: int, where: str = "") -> Matrix:
    """Each shift becomes an identity turned that far to the right; a negative one, zeros."""
    shape = shifts.shape[0] * lifting, shifts.shape[1] * lifting
    check_shape(shape, np.count_nonzero(shifts >= 0) * lifting, where)
    block_rows, block_columns = np.nonzero(shifts >= 0)
    step = np.arange(lifting)[:, None]
    turned = (step + shifts[block_rows, block_columns].astype(np.int64)) % lifting
    rows, columns = block_rows * lifting + step, block_columns * lifting + turned
    return Matrix(ones_at(rows.ravel(), columns.ravel(), shape), [], lifting, shifts)


def scaled(matrix: Matrix, lifted_from: int, lifting: int) -> Matrix:
    """By the rule of IEEE 802.16e, from a matrix that was read with circulants of `lifted_from`."""
    if matrix.shifts is None:
        raise ValueError("lifted_from is for a plain table of shifts or a QC file; this is neither")
    if lifting == lifted_from:
        return matrix
    if matrix.shifts.max() >= lifted_from:
        raise ValueError(f"the shift {matrix.shifts.max():.0f} is too large for {lifted_from=}")
    shifts = matrix.shifts.astype(np.int64) * lifting // lifted_from
    blocks = {column // lifted_from for column in matrix.punctured}
    punctured = [block * lifting + step for block in sorted(blocks) for step in range(lifting)]
    return replace(lifted(shifts, lifting), punctured=punctured)


def warn_of_large_shifts(matrix: Matrix) -> None:
    if matrix.shifts is not None and matrix.lifting and matrix.shifts.max() >= matrix.lifting:
        warnings.warn(
            f"shifts of up to {matrix.shifts.max():.0f} are taken modulo {matrix.lifting}, as in "
            f"5G. To scale them down as in 802.16e, {to_pass('lifted_from', 96)} with the table's "
            f"own size; lifted_from={matrix.lifting} says that the modulo is meant",
            stacklevel=4,
        )


def empty_marks(values: np.ndarray) -> np.ndarray:
    """The different negative numbers. Tables mark their empty blocks with any one of them."""
    return np.unique(values[(values < 0) & (values != BLANK)])


def check_unnumbered(table: Table) -> None:
    """Shifts may count up too, so such a row or column is neither dropped nor taken unasked."""
    cells = table.grid()
    for name, edge in (("row", cells[:1].ravel()), ("column", cells[:, :1].ravel())):
        if edge.size > 2 and counts_up(edge):
            raise ValueError(
                f"the first {name} could be shifts or a numbering; "
                f"delete it, or {to_pass('form', 'shifts')} to keep it"
            )


def parse_shifts(table: Table, lifting: int | None) -> Matrix:
    shifts = table.grid()
    if (marks := empty_marks(shifts)).size > 1:
        counts = [np.count_nonzero(shifts == mark) for mark in marks]
        usual = -1 if -1 in marks else marks[np.argmax(counts)]
        wrong = np.isin(shifts, marks) & (shifts != usual)
        row = int(wrong.any(axis=1).argmax())
        cause = f"shift {shifts[wrong][0]} is negative; an empty block is {usual}"
        if NAN in marks:
            cause = "NaN and negative numbers cannot both mark empty blocks"
        raise table.error(row, cause)
    if lifting is None:
        raise ValueError(
            "this table of shifts does not state the size of its circulants; "
            + to_pass("lifting", "Z")
        )
    return lifted(shifts, lifting)
