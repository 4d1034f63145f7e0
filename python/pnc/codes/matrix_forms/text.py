"""Which form a text file has, where nothing in it says so."""

import numpy as np

from . import foreign
from .addresses import PASS_LENGTH, parity_bits, parse_addresses
from .alist import parse_alist
from .check_lists import looks_like_check_lists, parse_check_lists
from .dense import looks_dense, parse_dense
from .lines import Line, number_lines
from .matrix import Matrix, to_pass
from .qc import parse_qc
from .shift_sets import looks_like_shift_sets, parse_shift_sets
from .shifts import check_unnumbered, empty_marks, parse_shifts
from .table import Table, read_table

_WITH_HEADER = {"alist": parse_alist, "qc": parse_qc}
_FIRST_COLUMNS = {"checks": None, "checks-from-0": 0, "checks-from-1": 1}
FORMS = ("auto", *_WITH_HEADER, "dense", *_FIRST_COLUMNS, "shifts", "shift-sets", "addresses")


def parse_text(text: str, form: str, lifting: int | None, n: int | None) -> Matrix:
    if form in _WITH_HEADER:
        return _WITH_HEADER[form](text)
    if form != "auto":
        return _parse_table(read_table(text), form, lifting, n)

    header = _header(text)
    try:
        if header:
            return (parse_alist if len(header.values) == 2 else parse_qc)(text)
    except ValueError as error:
        foreign.refuse_foreign_text(text)
        table = _table_after_all(text, error, lifting, n)
    else:
        foreign.refuse_foreign_text(text)
        table = read_table(text)
        foreign.refuse_coordinates(table)
    form = _form_of(table, lifting, n)
    # Columns that no check has are added only to lists that were called so.
    return _parse_table(table, form, lifting, None if form == "checks" else n)


def _parse_table(table: Table, form: str, lifting: int | None, n: int | None) -> Matrix:
    if form in _FIRST_COLUMNS:
        return parse_check_lists(table, n, _FIRST_COLUMNS[form])
    if form == "addresses":
        return parse_addresses(table, n)
    if form == "dense":
        return parse_dense(table)
    return (parse_shifts if form == "shifts" else parse_shift_sets)(table, lifting)


def _header(text: str) -> Line | None:
    """The first line, if it could hold the sizes of an alist or QC file."""
    try:
        first = next(number_lines(text), None)
    except ValueError:
        return None
    return first if first and len(first.values) in (2, 3) else None


def _table_after_all(text: str, error: ValueError, lifting: int | None, n: int | None) -> Table:
    """A narrow table starts like an alist or QC file. A damaged one of those keeps its `error`."""
    try:
        table = read_table(text)
    except ValueError:
        raise error from None
    foreign.refuse_coordinates(table)
    sizes, *rest = table.lists
    if table.is_rectangular and (looks_dense(table) or lifting):
        return table
    is_alist_like = sizes.size == 2
    second = rest[0].size if rest else 0
    fits_header = second == 2 if is_alist_like else second in sizes[:2]
    if looks_like_check_lists(table):
        if rest and not fits_header:
            return table
        raise ValueError(f"{error}; if it lists checks' columns, {to_pass('form', 'checks')}")
    if n and parity_bits(table, n) and not fits_header:
        return table
    if table.is_rectangular and rest and not fits_header and not is_alist_like:
        return table
    raise error


def _form_of(table: Table, lifting: int | None, n: int | None) -> str:
    if looks_like_shift_sets(table):
        return "shift-sets"
    if looks_dense(table):
        return "dense"
    are_lists = looks_like_check_lists(table)
    has_empty_blocks = empty_marks(np.concatenate(table.rows)).size > 0
    if are_lists and (len(table.rows) > table.rows[0].size if lifting else has_empty_blocks):
        raise ValueError(
            f"this could list each check's columns or be a table of shifts; "
            f"{to_pass('form', 'checks')}, or form=shifts with a lifting"
        )
    if has_empty_blocks or (lifting and table.is_rectangular):
        if lifting:
            check_unnumbered(table)
        return "shifts"
    if are_lists:
        return "checks"
    largest = max(int(row.max(initial=0)) for row in table.lists)
    # A table's addresses spread over all parity bits, so far too many of those mean a wrong n.
    if n and (height := parity_bits(table, n)) and 2 * largest >= height:
        return "addresses"
    raise ValueError(_advice(table, n))


def _advice(table: Table, n: int | None) -> str:
    cures = [f"for a table of shifts, {to_pass('lifting', 'Z')}"] if table.is_rectangular else []
    cures += [
        f"as a DVB-S2 table of addresses it does not fit n={n}"
        if n
        else f"for a DVB-S2 table of addresses, {PASS_LENGTH}",
        f"for lists of each check's columns, {to_pass('form', 'checks')}",
    ]
    return f"these numbers could have several forms: {'; '.join(cures)}"
