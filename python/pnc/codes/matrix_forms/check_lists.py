"""A line for each check, with the numbers of its columns."""

import numpy as np

from .matrix import Matrix, check_shape, ones_at, to_pass
from .table import Table


def _without_padding(row: np.ndarray, padding: int) -> np.ndarray:
    kept = np.flatnonzero(row != padding)
    return row[: kept[-1] + 1 if kept.size else 0]


def _first_column(table: Table) -> int:
    """0 or 1. Zeros that only end lines of equal length pad lists that count from 1."""
    with_zero = [row for row in table.lists if (row == 0).any()]
    if not with_zero:
        return 1
    unpadded = [_without_padding(row, 0) for row in with_zero]
    if len({row.size for row in table.lists}) > 1 or any((row == 0).any() for row in unpadded):
        return 0
    repeats_zero = any(np.count_nonzero(row == 0) > 1 for row in with_zero)
    if repeats_zero or all((np.diff(row) > 0).all() for row in unpadded):
        return 1
    if all((np.diff(row) < 0).all() for row in table.lists):
        return 0
    raise ValueError(
        "a 0 that ends a line could be a column or padding; "
        f"{to_pass('form', 'checks-from-0')} or checks-from-1"
    )


def looks_like_check_lists(table: Table) -> bool:
    """No line repeats a column, and no column is left out."""
    lists = [row[row > 0] for row in table.lists]
    used = np.unique(np.concatenate(lists))
    if used.size < 2 or used[-1] != used.size:
        return False
    ends = (_without_padding(_without_padding(row, -1), 0) for row in table.lists)
    return all(np.unique(row).size == row.size and (row >= 0).all() for row in ends)


def parse_check_lists(table: Table, n: int | None, first: int | None = None) -> Matrix:
    """`first` is the first column's number; by default the file tells."""
    check_shape((len(table.rows),), sum(np.count_nonzero(row > 0) for row in table.lists))
    if first is None:
        first = _first_column(table)
    lists = [_without_padding(_without_padding(row, -1), first - 1) for row in table.lists]
    for index, row in enumerate(lists):
        if np.unique(row).size < row.size:
            raise table.error(index, "this check lists a column twice")
        if (row < first).any():
            raise table.error(index, f"column {row.min()} lies before the first, {first}")
        if n is not None and (row >= n + first).any():
            raise table.error(index, f"column {row.max()} lies past the last of n={n}")
    columns = np.concatenate(lists).astype(np.int64) - first
    shape = len(lists), n or int(columns.max(initial=0)) + 1
    check_shape(shape, columns.size)
    rows = np.repeat(np.arange(len(lists)), [row.size for row in lists])
    return Matrix(ones_at(rows, columns, shape))
