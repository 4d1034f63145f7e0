"""Tables with a shift for each circulant of a quasi-cyclic code."""

import numpy as np

from .matrix import Matrix, check_shape, ones_at, to_pass
from .table import BLANK, Table, counts_up


def lifted(shifts: np.ndarray, lifting: int, where: str = "") -> Matrix:
    """Each shift becomes an identity turned that far to the right; a negative one, zeros."""
    shape = shifts.shape[0] * lifting, shifts.shape[1] * lifting
    check_shape(shape, np.count_nonzero(shifts >= 0) * lifting, where)
    block_rows, block_columns = np.nonzero(shifts >= 0)
    step = np.arange(lifting)[:, None]
    turned = (step + shifts[block_rows, block_columns].astype(np.int64)) % lifting
    rows, columns = block_rows * lifting + step, block_columns * lifting + turned
    return Matrix(ones_at(rows.ravel(), columns.ravel(), shape), lifting=lifting)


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
    wrong = (shifts < -1) & (shifts != BLANK)
    if wrong.any():
        row = int(wrong.any(axis=1).argmax())
        raise table.error(row, f"shift {shifts[wrong][0]} is negative; an empty block is -1 or -")
    if lifting is None:
        raise ValueError(
            "this table of shifts does not state the size of its circulants; "
            + to_pass("lifting", "Z")
        )
    return lifted(shifts, lifting)
