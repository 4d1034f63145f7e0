"""What every reader returns, and the limits that it keeps."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

MAX_SIZE = 2**18
MAX_EDGES = 2**22
MAX_FILE = 64 * 2**20


@dataclass(frozen=True)
class Matrix:
    """`lifting` is the size of the circulants, if the file's form has any, and `shifts` is their
    table, unless a standard says how that is lifted."""

    checks: sparse.csr_matrix
    punctured: list[int] = field(default_factory=list)
    lifting: int | None = None
    shifts: np.ndarray | None = None


def check_size(size: int, what: str, limit: int = MAX_SIZE, where: str = "") -> None:
    if size > limit:
        raise ValueError(f"{where}{size} {what} are past the limit of {limit}")


def check_shape(shape: tuple[int, ...], ones: int = 0, where: str = "") -> None:
    check_size(max(shape), "rows or columns", MAX_SIZE, where)
    check_size(ones, "ones", MAX_EDGES, where)


def check_unpacked(size: int) -> None:
    if size > MAX_FILE:
        raise ValueError(
            f"unpacked, it is larger than the limit of {MAX_FILE >> 20} MiB; "
            "save the matrix alone, as a sparse one"
        )


def ones_at(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(rows.size, np.uint8), (rows, columns)), shape)


def to_pass(name: str, value: object) -> str:
    """The advice for Python, TOML and the command line at once."""
    return f"pass {name}={value} (--{name.replace('_', '-')} {value})"
