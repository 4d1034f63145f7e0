"""Tables with a 0 or a 1 for every place of the matrix."""

import numpy as np

from .arrays import binary_matrix
from .matrix import Matrix
from .table import BLANK, NAN, Table, counts_up


def _is_index(values: np.ndarray) -> bool:
    return counts_up(values) and values[-1] > 1


def _without_numbering(table: Table) -> Table:
    """No row of bits counts up to 2, so one that does is a header."""
    if len(table.rows) > 1 and _is_index(table.lists[0]):
        body = Table(table.rows[1:], table.numbers[1:])
        return body.without_index() if table.lists[0].size < table.lists[1].size else body
    return table


def looks_dense(table: Table) -> bool:
    """Nearly all bits will do, so that a slip is reported as one."""
    lists = _without_numbering(table).lists
    cells = np.concatenate([row[1:] for row in lists])
    others = np.count_nonzero(cells > 1)
    return cells.size > 0 and cells.min() >= 0 and 20 * others <= cells.size


def parse_dense(table: Table) -> Matrix:
    table = _without_numbering(table)
    cells = table.grid()
    if cells.size and _is_index(cells[:, 0]):
        cells = cells[:, 1:]
    # A sheet may show the ones alone; beside zeros, a blank is a missing value.
    if (cells != 0).all():
        cells[cells == BLANK] = 0
    wrong = (cells != 0) & (cells != 1)
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        value = int(cells[row, column])
        found = {BLANK: "an empty cell", NAN: "NaN"}.get(value, str(value))
        raise table.error(int(row), f"a dense matrix holds only 0 and 1, not {found}")
    return binary_matrix(cells)
