"""MacKay's alist: each column's rows, then each row's columns."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from .lines import Line, number_lines, take_header
from .matrix import MAX_EDGES, Matrix, check_shape, check_size, ones_at

# We write it where the shape alone would suggest the opposite.
COLUMNS_FIRST = "# columns first"


def _take(lines: Iterator[Line], previous: Line, count: int, what: str) -> Line:
    """`count` numbers, which may be wrapped over several lines."""
    taken = Line(previous.number, [])
    while len(taken.values) < count:
        if (line := next(lines, None)) is None:
            raise taken.error(f"the file is truncated: it ends within {what}")
        taken.values.extend(line.values)
        taken = Line(line.number, taken.values)
    if len(taken.values) > count:
        raise taken.error(f"expected {count} numbers for {what}, found {len(taken.values)}")
    return taken


def parse_alist(text: str) -> Matrix:
    lines = number_lines(text)
    header = take_header(lines, 2, "an alist")
    sizes, sides = header.values, ("column", "row")
    check_shape(tuple(sizes), where=header.where)
    largest = last = _take(lines, header, 2, "the largest degrees")
    degrees = []
    for kind, size, bound in zip(sides, sizes, largest.values, strict=True):
        last = _take(lines, last, size, f"the {kind} degrees")
        if wrong := [degree for degree in last.values if not 0 <= degree <= bound]:
            raise last.error(f"degree {wrong[0]} contradicts the stated largest, {bound}")
        check_size(sum(last.values), "ones", MAX_EDGES, last.where)
        degrees.append(last.values)
    if sum(degrees[0]) != sum(degrees[1]):
        raise last.error(
            f"the row degrees add up to {sum(degrees[1])}, the column degrees to {sum(degrees[0])}"
        )

    # Zeros only pad a list to the largest degree.
    unpadded = (Line(line.number, [value for value in line.values if value]) for line in lines)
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
    return Matrix(ones_at(rows, columns, (sizes[1], sizes[0])))


def format_alist(checks: sparse.csr_matrix) -> str:
    """MacKay's own layout: columns first, lists padded with zeros."""
    sides = [checks.T.tolil().rows, checks.tolil().rows]
    degrees = [[len(entries) for entries in side] for side in sides]
    largest = [max(side) for side in degrees]
    lines = [list(checks.shape[::-1]), largest, *degrees]
    for side, width in zip(sides, largest, strict=True):
        lines += [[entry + 1 for entry in row] + [0] * (width - len(row)) for row in side]
    note = f"{COLUMNS_FIRST}\n" if checks.shape[0] > checks.shape[1] else ""
    return note + "".join(" ".join(map(str, line)) + "\n" for line in lines)
