"""NIST's MatrixMarket text, through SciPy."""

import io
import re
from typing import Any

import scipy

from ...support.decoding import damage_to
from .lines import uncommented
from .matrix import check_shape, check_unpacked

_BANNER = re.compile(r"\s*%%?MatrixMarket[^\S\r\n]+([^\r\n]{0,200})", re.IGNORECASE)


def is_matrix_market(text: str) -> bool:
    return bool(_BANNER.match(text))


def read_matrix_market(text: str) -> Any:
    banner = _BANNER.match(text)
    assert banner
    # SciPy's releases differ in the line ends, blank lines and comments that they take.
    plain = io.BytesIO()
    plain.write(f"%%MatrixMarket {' '.join(banner[1].lower().split())}\n".encode())
    for _, line in uncommented(text.rstrip("\x1a")):
        if words := line.split(maxsplit=4):
            plain.write(f"{' '.join(words)}\n".encode())
    data = plain.getvalue()
    # SciPy 1.10 would wait for the sizes for ever.
    if data.count(b"\n") == 1:
        raise ValueError("the file is truncated: it ends after the MatrixMarket banner")
    with damage_to("MatrixMarket header"):
        rows, columns, entries, layout, _, _ = scipy.io.mminfo(io.BytesIO(data))
    if layout == "coordinate":
        check_shape((rows, columns), entries)
    else:
        check_shape((rows, columns))
        check_unpacked(8 * rows * columns)
    with damage_to("MatrixMarket file"):
        return scipy.io.mmread(io.BytesIO(data))
