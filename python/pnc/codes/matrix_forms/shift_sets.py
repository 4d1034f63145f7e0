"""5G's base graphs as 3GPP TS 38.212 prints them: a row, a column and a shift for each set."""

from dataclasses import replace

import numpy as np

from .matrix import MAX_EDGES, Matrix, check_shape, check_size, to_pass
from .shifts import lifted
from .table import Table

# A set holds one of these times the powers of 2.
_SMALLEST = (2, 3, 5, 7, 9, 11, 13, 15)
_LARGEST = 384
_SET_OF = {
    size << doublings: index
    for index, size in enumerate(_SMALLEST)
    for doublings in range((_LARGEST // size).bit_length())
}


def _entries(table: Table) -> np.ndarray:
    """Row, column and shifts. A row's number may stand on its first line only."""
    entries: list[list[int]] = []
    for index, cells in enumerate(table.lists):
        if index == 0 and cells.tolist() == list(range(len(_SMALLEST))):
            continue
        if cells.size - len(_SMALLEST) not in ((1, 2) if entries else (2,)) or cells.min() < 0:
            raise table.error(index, "expected a row, a column and 8 shifts, none negative")
        entry = cells.tolist()
        if cells.size == len(_SMALLEST) + 1:
            entry.insert(0, entries[-1][0])
        row, column = entries[-1][:2] if entries else (-1, 0)
        if entry[0] != row + 1 and (entry[0] != row or entry[1] <= column):
            raise table.error(index, "the rows must count up from 0, and their columns rise")
        entries.append(entry)
    if not entries:
        raise ValueError("the file holds no matrix")
    return np.array(entries)


def looks_like_shift_sets(table: Table) -> bool:
    """By its first lines, so that damage further on is reported as such."""
    if all(heading in table.titles.lower() for heading in ("column index", "set index")):
        return True
    try:
        entries = _entries(Table(table.rows[:12], table.numbers))
    except ValueError:
        return False
    # Every check has several columns, each listed in a line of its own.
    return len(entries) > 3 and entries[2, 0] == 0 and entries[:, 2:].max() > 1


def parse_shift_sets(table: Table, lifting: int | None) -> Matrix:
    entries = _entries(table)
    if lifting is None:
        raise ValueError(
            f"this table of 5G's shift sets serves many sizes; {to_pass('lifting', 'Z')}"
        )
    if lifting not in _SET_OF:
        raise ValueError(
            f"lifting={lifting} is in none of 5G's sets, which hold "
            f"{', '.join(map(str, _SMALLEST))} and their doublings up to {_LARGEST}"
        )
    height, width = (int(last) + 1 for last in entries[:, :2].max(axis=0))
    check_shape((height * lifting, width * lifting))
    check_size(height * width, "blocks", MAX_EDGES)
    shifts = np.full((height, width), -1, np.int32)
    shifts[entries[:, 0], entries[:, 1]] = entries[:, 2 + _SET_OF[lifting]]
    return replace(lifted(shifts, lifting), shifts=None)
