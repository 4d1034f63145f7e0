"""Parity-check matrices in files: MacKay's alist, and the quasi-cyclic (QC) form of AFF3CT."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

MAX_SIZE = 2**18
MAX_EDGES = 2**22
MAX_FILE = 64 * 2**20

# We write it where the shape alone would suggest the opposite.
_COLUMNS_FIRST = "# columns first"
_COMMENT = re.compile(r"#|%|//")
_SEPARATORS = re.compile(r"[\s,;\x1a]+")
_INTEGER = re.compile(r"([+-]?[0-9]{1,18})(\.0*)?")


@dataclass(frozen=True)
class Matrix:
    checks: sparse.csr_matrix
    punctured: list[int] = field(default_factory=list)


class _Line(NamedTuple):
    number: int
    values: list[int]

    def error(self, cause: str) -> ValueError:
        return ValueError(f"line {self.number}: {cause}")


def _lines(text: str) -> Iterator[_Line]:
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        values = []
        for word in filter(None, _SEPARATORS.split(_COMMENT.split(line, 1)[0])):
            if not (match := _INTEGER.fullmatch(word)):
                raise _Line(number, []).error(f"expected a whole number, not {word[:20]!r}")
            values.append(int(match[1]))
        if values:
            yield _Line(number, values)


def parse_matrix(text: str, transposed: bool | None = None) -> Matrix:
    """By default the longer side of the matrix is taken for the code's bits."""
    lines = _lines(text)
    header = next(lines, None)
    if header is None:
        raise ValueError("the file holds no matrix")
    if len(header.values) not in (2, 3):
        raise header.error("expected a header of 2 numbers (alist) or 3 (QC)")
    if min(header.values) < 1:
        raise header.error("the sizes must be at least 1")
    parse = _parse_alist if len(header.values) == 2 else _parse_qc
    matrix = parse(header, lines)
    if transposed is None:
        rows, columns = matrix.checks.shape
        transposed = rows > columns and not matrix.punctured and _COLUMNS_FIRST not in text
    return Matrix(matrix.checks.T.tocsr(), matrix.punctured) if transposed else matrix


def _check_size(line: _Line, size: int, what: str, limit: int = MAX_SIZE) -> None:
    if size > limit:
        raise line.error(f"{size} {what} are past the limit of {limit}")


def _ones(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(rows.size, np.uint8), (rows, columns)), shape)


def _take(lines: Iterator[_Line], previous: _Line, count: int, what: str) -> _Line:
    """`count` numbers, which may be wrapped over several lines."""
    taken = _Line(previous.number, [])
    while len(taken.values) < count:
        if (line := next(lines, None)) is None:
            raise taken.error(f"the file is truncated: it ends within {what}")
        taken.values.extend(line.values)
        taken = _Line(line.number, taken.values)
    if len(taken.values) > count:
        raise taken.error(f"expected {count} numbers for {what}, found {len(taken.values)}")
    return taken


def _parse_alist(header: _Line, lines: Iterator[_Line]) -> Matrix:
    sizes, sides = header.values, ("column", "row")
    _check_size(header, max(sizes), "rows or columns")
    largest = last = _take(lines, header, 2, "the largest degrees")
    degrees = []
    for kind, size, bound in zip(sides, sizes, largest.values, strict=True):
        last = _take(lines, last, size, f"the {kind} degrees")
        if wrong := [degree for degree in last.values if not 0 <= degree <= bound]:
            raise last.error(f"degree {wrong[0]} contradicts the stated largest, {bound}")
        _check_size(last, sum(last.values), "ones", MAX_EDGES)
        degrees.append(last.values)
    if sum(degrees[0]) != sum(degrees[1]):
        raise last.error(
            f"the row degrees add up to {sum(degrees[1])}, the column degrees to {sum(degrees[0])}"
        )

    # Zeros only pad a list to the largest degree.
    unpadded = (_Line(line.number, [value for value in line.values if value]) for line in lines)
    lists = (line for line in unpadded if line.values)
    ones: set[tuple[int, int]] = set()
    for side, other, limit in ((0, 1, sizes[1]), (1, 0, sizes[0])):
        for index, degree in enumerate(degrees[side], 1):
            name = f"{sides[side]} {index}"
            last = _take(lists, last, degree, name)
            if len(set(last.values)) < degree:
                raise last.error(f"{name} lists an entry twice")
            for entry in last.values:
                if not 1 <= entry <= limit:
                    raise last.error(f"{name} lists {sides[other]} {entry}, outside 1 to {limit}")
                if side == 0:
                    ones.add((entry, index))
                elif (index, entry) not in ones:
                    raise last.error(f"{name} lists column {entry}, which does not list that row")
    if extra := next(lists, None):
        raise extra.error("there are more lists than the header promises")
    rows, columns = np.array(list(ones), int).reshape(-1, 2).T - 1
    return Matrix(_ones(rows, columns, (sizes[1], sizes[0])))


def _parse_qc(header: _Line, lines: Iterator[_Line]) -> Matrix:
    width, height, circulant = header.values
    first = next(lines, None)
    if first is None:
        raise header.error("the file is truncated: it ends after the header")
    if len(first.values) == 2 and 2 not in (width, height):
        raise header.error(
            f"this is a non-binary matrix over GF({circulant}); only binary codes can be used"
        )
    _check_size(header, max(width, height) * circulant, "rows or columns")
    if len(first.values) == height:
        width, height = height, width
    body = [first, *islice(lines, height + 1)]
    for line in body:
        if len(line.values) != width:
            raise line.error(f"expected {width} numbers, found {len(line.values)}")
    if len(body) < height:
        raise body[-1].error(f"the file is truncated: it ends after {len(body)} of {height} rows")
    if len(body) > height + 1:
        raise body[-1].error("there are more rows than the header promises")
    for line in body[:height]:
        if wrong := [shift for shift in line.values if not -1 <= shift < circulant]:
            raise line.error(f"shift {wrong[0]} is outside -1 to {circulant - 1}")
    sent = body[height].values if len(body) > height else [1] * width
    if not set(sent) <= {0, 1}:
        raise body[-1].error("a line after the rows is the puncturing, of 1 (sent) and 0 (not)")

    shifts = np.array([line.values for line in body[:height]])
    block_rows, block_columns = np.nonzero(shifts >= 0)
    _check_size(header, block_rows.size * circulant, "ones", MAX_EDGES)
    step = np.arange(circulant)[:, None]
    rows = block_rows * circulant + step
    columns = block_columns * circulant + (step + shifts[block_rows, block_columns]) % circulant
    checks = _ones(rows.ravel(), columns.ravel(), (height * circulant, width * circulant))
    return Matrix(checks, np.flatnonzero(np.repeat(sent, circulant) == 0).tolist())


def format_alist(checks: sparse.csr_matrix) -> str:
    """MacKay's own layout: columns first, lists padded with zeros."""
    sides = [checks.T.tolil().rows, checks.tolil().rows]
    degrees = [[len(entries) for entries in side] for side in sides]
    largest = [max(side) for side in degrees]
    lines = [list(checks.shape[::-1]), largest, *degrees]
    for side, width in zip(sides, largest, strict=True):
        lines += [[entry + 1 for entry in row] + [0] * (width - len(row)) for row in side]
    note = f"{_COLUMNS_FIRST}\n" if checks.shape[0] > checks.shape[1] else ""
    return note + "".join(" ".join(map(str, line)) + "\n" for line in lines)
