"""DVB-S2's tables of parity addresses: a line for every 360 information bits."""

import numpy as np

from .matrix import Matrix, check_shape, ones_at, to_pass
from .table import BLANK, Table

GROUP = 360
PASS_LENGTH = f"{to_pass('n', 'N')}, which is 16200 for a short frame and 64800 for a normal one"


def parity_bits(table: Table, n: int) -> int | None:
    """None if no code of this length has a table of so many lines."""
    k = GROUP * len(table.rows)
    return n - k if n > k and n % GROUP == 0 else None


def _check_no_gaps(table: Table) -> None:
    """Lines differ in length, so only a blank cell before a number shows that one is missing."""
    filled = [np.flatnonzero(row != BLANK) for row in table.rows]
    columns = np.unique(np.concatenate(filled))
    for index, own in enumerate(filled):
        if not np.array_equal(own, columns[: own.size]):
            raise table.error(index, "an address is missing before the end of the line")


def parse_addresses(table: Table, n: int | None) -> Matrix:
    if n is None:
        raise ValueError(f"a table of addresses does not state the code's length; {PASS_LENGTH}")
    if (height := parity_bits(table, n)) is None:
        raise ValueError(
            f"a table of {len(table.rows)} lines of addresses needs an n that is a multiple of "
            f"{GROUP} above {GROUP * len(table.rows)}, not {n}"
        )
    sizes = [row.size for row in table.lists]
    check_shape((height, n), GROUP * sum(sizes) + 2 * height - 1)
    _check_no_gaps(table)
    for index, row in enumerate(table.lists):
        if (wrong := row[(row < 0) | (row >= height)]).size:
            raise table.error(index, f"address {wrong[0]} is outside 0 to {height - 1} for n={n}")
        if np.unique(row).size < row.size:
            raise table.error(index, "an address is listed twice")

    step = np.arange(GROUP)[:, None]
    rows = (np.concatenate(table.lists) + step * (height // GROUP)) % height
    columns = np.repeat(np.arange(len(sizes)), sizes) * GROUP + step
    # The accumulator: parity bit i is in checks i and i + 1.
    stairs = np.arange(height)
    parity = n - height + stairs
    return Matrix(
        ones_at(
            np.concatenate([rows.ravel(), stairs, stairs[1:]]),
            np.concatenate([columns.ravel(), parity, parity[:-1]]),
            (height, n),
        )
    )
