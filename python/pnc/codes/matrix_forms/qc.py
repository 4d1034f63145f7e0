"""The quasi-cyclic (QC) form of AFF3CT: sizes, shifts, and which columns are sent."""

from dataclasses import replace
from itertools import islice

import numpy as np

from .lines import number_lines, take_header
from .matrix import Matrix, check_shape
from .shifts import lifted


def parse_qc(text: str) -> Matrix:
    lines = number_lines(text)
    header = take_header(lines, 3, "a QC")
    width, height, circulant = header.values
    first = next(lines, None)
    if first is None:
        raise header.error("the file is truncated: it ends after the header")
    if len(first.values) == 2 and 2 not in (width, height):
        raise header.error(
            f"this is a non-binary matrix over GF({circulant}); only binary codes can be used"
        )
    check_shape((height * circulant, width * circulant), where=header.where)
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
    punctured = np.flatnonzero(np.repeat(sent, circulant) == 0).tolist()
    return replace(lifted(shifts, circulant, header.where), punctured=punctured)
