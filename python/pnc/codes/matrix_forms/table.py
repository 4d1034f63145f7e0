"""Text as a table of cells, as people, spreadsheets and `savetxt` write one."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import dropwhile

import numpy as np

from ...support.decoding import quoted
from .lines import uncommented
from .matrix import MAX_SIZE

BLANK = -(2**31)
"""A cell with nothing in it."""
NAN = BLANK + 1

# A table may have a few titles and labels beyond the matrix's own size.
_MOST = MAX_SIZE + 16
_DECORATION = str.maketrans(
    dict.fromkeys("\"'[]{}\x1a\n\xa0", " ") | dict.fromkeys("\u2212\u2013\u2014", "-")
)
_SEPARATORS = re.compile(r"[\s,;]+")
_NUMBER = re.compile(r"[+-]?[0-9]+([.,][0-9]*)?(e[+-]?[0-9]+)?")
_WORDS = {"": BLANK, "-": -1, "nan": NAN, "true": 1, "false": 0}
_QUOTED_COMMA = re.compile(r'"([0-9]+),([0-9]+)"')
_SHEET_ERROR = re.compile(r"#(?=N/A\b|(REF|VALUE|NAME|NUM|NULL|DIV/0)[!?])")
_NAME = re.compile(r"\s*(?!true|false|nan\b)[^\W\d]", re.IGNORECASE)
_PROGRAM = re.compile(r"^\s*\w+\s*=\s*(\w+\.array\()?(?=\s*[\[{])|(?<=[\]}])[),]\s*$")
_DIGITS = re.compile(r"[01]+")


@dataclass(frozen=True)
class Table:
    """`numbers` are the rows' lines in the file, and `titles` the text above them."""

    rows: list[np.ndarray]
    numbers: list[int]
    titles: str = ""

    def error(self, row: int, cause: str) -> ValueError:
        return ValueError(f"line {self.numbers[row]}: {cause}")

    @cached_property
    def lists(self) -> list[np.ndarray]:
        """The rows without their blank cells."""
        return [row[row != BLANK] for row in self.rows]

    @property
    def is_rectangular(self) -> bool:
        return len({row.size for row in self.rows}) == 1

    def grid(self) -> np.ndarray:
        """The cells, without empty columns."""
        width = self.rows[0].size
        for index, row in enumerate(self.rows):
            if row.size != width:
                raise self.error(index, f"expected {width} numbers, found {row.size}")
        cells = np.array(self.rows)
        return cells[:, (cells != BLANK).any(axis=0)]

    def without_index(self) -> "Table":
        """Drops the first column if it numbers the rows."""
        if counts_up(np.array([row[0] if row.size else BLANK for row in self.lists])):
            return replace(self, rows=[row[np.argmax(row != BLANK) + 1 :] for row in self.rows])
        return self


def counts_up(values: np.ndarray) -> bool:
    """Whether they number rows or columns, from 0 or from 1."""
    return values.size > 0 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


@lru_cache(maxsize=2**12)
def _value(cell: str) -> int | None:
    cell = cell.strip().lower()
    if not _NUMBER.fullmatch(cell):
        return _WORDS.get(cell)
    number = float(cell.replace(",", "."))
    return int(number) if number.is_integer() and abs(number) < 2**31 else None


def _words(line: str) -> list[str]:
    return list(filter(None, _SEPARATORS.split(line, maxsplit=_MOST)))


def _is_title(line: str) -> bool:
    """A row with a slip in it is still mostly numbers, and must not be dropped as a title."""
    words = [word.lower() for word in _words(line)]
    return 2 * sum(word in _WORDS or bool(_NUMBER.fullmatch(word)) for word in words) <= len(words)


def _delimiter(lines: list[str]) -> str | None:
    """None stands for any white space, between which no cell can be blank."""
    inner = "\n".join(line.strip(" \t,;") for line in lines)
    if ";" in inner:
        return ";"
    if "\t" in inner and not re.search(r"[0-9-] +[0-9-]|,\s", inner):
        return "\t"
    return "," if "," in inner else None


def _cells(number: int, line: str, delimiter: str | None) -> list[str]:
    ends = " \t,;".replace(delimiter or "", "")
    cells = line.rstrip(ends).split(delimiter, _MOST)
    if len(cells) > _MOST:
        raise ValueError(f"line {number}: its cells are past the limit of {MAX_SIZE}")
    return cells


def _row(number: int, cells: list[str]) -> np.ndarray:
    values = list(map(_value, cells))
    if None in values:
        wrong = cells[values.index(None)].strip()
        raise ValueError(f"line {number}: expected a whole number, not {quoted(wrong)}")
    return np.array(values, np.int32)


def _filled_lines(text: str) -> list[tuple[int, str]]:
    lines = []
    # A spreadsheet's error in a cell is no comment.
    for number, line in uncommented(_SHEET_ERROR.sub("?", text)):
        # A table may be pasted from a program, as H = [...] or H = np.array([...]).
        bare = _PROGRAM.sub("", line)
        # A comma within a quoted number parts no cells.
        plain = _QUOTED_COMMA.sub(r"\1.\2", bare).translate(_DECORATION)
        if re.search(r"[^\s,;]", plain):
            lines.append((number, plain))
        if len(lines) > _MOST:
            raise ValueError(f"line {number}: the rows are past the limit of {MAX_SIZE}")
    return lines


def _with_matlab_rows(text: str) -> str:
    """Within one pair of brackets a semicolon ends a row, and three dots continue it."""
    if text.count("[") != 1 or text.count("]") != 1:
        return text
    start, end = text.index("["), text.index("]")
    body = re.sub(r"\.\.\..*\s*", " ", text[start:end])
    if start > end or not re.search(r"[0-9][ ,]+-?[0-9]", body):
        return text
    rows = [re.sub(r";(?=\s*[-\w])", "\n", line) for _, line in uncommented(body)]
    return text[:start] + "\n".join(rows) + text[end:]


def _digit_rows(lines: list[tuple[int, str]]) -> Table:
    digits = [line.strip(" \t,;").encode() for _, line in lines]
    if max(map(len, digits)) > MAX_SIZE:
        raise ValueError(f"the columns are past the limit of {MAX_SIZE}")
    rows = [np.frombuffer(row, np.int8) - np.int8(ord("0")) for row in digits]
    return Table(rows, [number for number, _ in lines])


def _is_numbered_header(cells: list[str]) -> bool:
    """A corner that is blank or a word, and then the columns' numbers."""
    corner, *heads = cells
    numbers = [-1 if value is None else value for value in map(_value, heads) if value != BLANK]
    is_corner = not re.search(r"[0-9-]", corner)
    return is_corner and len(numbers) > 2 and counts_up(np.array(numbers))


def read_table(text: str) -> Table:
    """Leaves out titles, a header, and a column of names or one under a header's blank corner."""
    filled = _filled_lines(_with_matlab_rows(text))
    lines = list(dropwhile(lambda line: _is_title(line[1]), filled))
    if not lines:
        raise ValueError("the file holds no matrix")
    if all(_DIGITS.fullmatch(line.strip(" \t,;")) for _, line in lines):
        return _digit_rows(lines)

    titles = filled[: -len(lines)]
    delimiter = _delimiter([line for _, line in lines])
    first = _cells(*lines[0], delimiter)
    if not _NAME.match(lines[0][1]) and all(_NAME.match(line) for _, line in lines[1:]):
        # Above a column of names, a header may leave out its corner.
        first.insert(0, "")
    if len(lines) > 1 and _is_numbered_header(first):
        lines, has_corner = lines[1:], True
    else:
        has_corner = bool(titles) and not _cells(*titles[-1], delimiter)[0].strip()

    is_named = all(_NAME.match(line) for _, line in lines)
    rows = [_row(number, _cells(number, line, delimiter)[is_named:]) for number, line in lines]
    table = Table(rows, [number for number, _ in lines], "".join(line for _, line in titles))
    if has_corner and not is_named:
        table = table.without_index()
    if not any((row != BLANK).any() for row in table.rows):
        raise ValueError("the file holds no matrix")
    return table
