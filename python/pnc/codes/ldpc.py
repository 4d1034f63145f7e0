"""Low-density parity-check codes, and the quasi-cyclic kind that encodes in linear time."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .. import _native
from ..support import checks
from ..support.files import StrPath, read_limited, write_whole
from .base import Code
from .matrix_file import MAX_EDGES, MAX_FILE, MAX_SIZE, format_alist, parse_matrix
from .matrix_settings import POSITIONS, parse_columns
from .protograph import Protograph, circulants, lift, parity_part
from .recipes import NAMED_CODES, GraphRecipe, QcRecipe

_TRIES = 20


class LdpcCode(Code):
    """The code of a parity-check matrix, dense or sparse. Rows may be redundant.

    The columns in `punctured` are not transmitted, and `n` does not count them. The message is
    the first k columns if the others can be the parity, as in standards. If not, or with
    `positions="triangular"`, it lies on well protected columns, which `information_columns` gives.

    >>> hamming = LdpcCode([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
    >>> hamming.k, hamming.encode([1, 0, 0, 0]).tolist()
    (4, [1, 0, 0, 0, 1, 1, 0])
    """

    def __init__(self, matrix: Any, punctured: Sequence[int] = (), positions: str = "auto") -> None:
        self.positions = checks.any_case("positions", positions, POSITIONS)
        if not sparse.issparse(matrix):
            matrix = checks.bits("the matrix", matrix)
        if matrix.ndim != 2 or not 1 <= min(matrix.shape) <= max(matrix.shape) <= MAX_SIZE:
            raise ValueError(f"a matrix needs two axes of 1 to {MAX_SIZE}, not {matrix.shape}")
        ones = sparse.csr_matrix(matrix, copy=True)
        ones.sum_duplicates()
        ones.eliminate_zeros()
        checks.bits("the matrix", ones.data)
        self.matrix = ones.astype(np.uint8)
        columns = ones.shape[1]
        self.punctured = sorted(
            {checks.whole("a punctured column", column, 0, columns - 1) for column in punctured}
        )
        rows, is_triangular = ones.tolil().rows.tolist(), self.positions == "triangular"
        super().__init__(_native.LdpcCode(rows, columns, self.punctured, is_triangular))

    @classmethod
    def from_file(
        cls,
        path: StrPath,
        transposed: bool | None = None,
        *,
        lifting: int | None = None,
        n: int | None = None,
        form: str = "auto",
        lifted_from: int | None = None,
        punctured: Sequence[int] | str = (),
        positions: str = "auto",
    ) -> "LdpcCode":
        """Reads a matrix in any form of docs/formats.md, whatever the file's name.

        A table of shifts needs `lifting`, the size of its circulants, and a table of addresses
        the length `n`. `form` decides where a file could have two. The matrix's longer side is
        taken for the bits unless `transposed` says whether the file lists rows first.

        Shifts for circulants of size `lifted_from` are scaled down to `lifting`, as in 802.16e.
        The columns in `punctured` are not sent, beside any that the file names.
        """
        data = read_limited(path, MAX_FILE)
        unsent = parse_columns(punctured) if isinstance(punctured, str) else list(punctured)
        try:
            matrix = parse_matrix(
                data, transposed, lifting=lifting, n=n, form=form, lifted_from=lifted_from
            )
            return cls(matrix.checks, [*matrix.punctured, *unsent], positions)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None

    @classmethod
    def from_degrees(
        cls, k: int, n: int, degrees: Mapping[int, float], seed: int = 0
    ) -> "LdpcCode":
        """Progressive edge growth. `degrees` gives the share of columns of each degree, and the
        checks come out as equal as they can. A seed gives the same code everywhere."""
        n = checks.whole("n", n, 2, MAX_SIZE)
        k = checks.whole("k", k, 1, n - 1)
        columns = _column_degrees(degrees, n, n - k)
        for attempt in range(_TRIES):
            matrix = _grow(tuple(columns), n - k, checks.seed(seed) ^ attempt << 56)
            code = cls(matrix, positions="triangular")
            if code.k == k:
                return code
        raise ValueError("these degrees give redundant checks; some columns need an odd degree")

    @classmethod
    def from_protograph(
        cls, rows: Sequence[str], punctured: int, k: int, seed: int = 0
    ) -> "LdpcCode":
        """A quasi-cyclic code. `rows` has a string of digits per check, which count its edges to
        each column; the first `punctured` columns are not sent. A seed gives the same code
        everywhere."""
        graph = Protograph.checked(rows, punctured)
        k = checks.whole("k", k, 8 * graph.k, MAX_SIZE // len(graph.rows[0]) * graph.k)
        if k % graph.k:
            raise ValueError(f"k must be a multiple of {graph.k} for this code, unlike {k}")
        size = k // graph.k
        for attempt in range(_TRIES):
            matrix = lift(graph, size, checks.seed(seed) ^ attempt << 56)
            code = cls(matrix, range(graph.punctured * size), "triangular")
            if code.k == k:
                return code
        raise ValueError("this protograph gives redundant checks")

    @classmethod
    def from_recipe(cls, name: str, k: int | None = None, seed: int = 0) -> "LdpcCode":
        """One of the ready codes, such as "ldpc-0.25"."""
        recipe = NAMED_CODES[checks.any_case("code", name, NAMED_CODES)]
        if isinstance(recipe, GraphRecipe):
            make = QcCode if isinstance(recipe, QcRecipe) else cls.from_protograph
            return make(recipe.rows, recipe.punctured, recipe.k if k is None else k, seed)
        k = recipe.k if k is None else checks.whole("k", k, 32, int(MAX_SIZE * recipe.rate))
        return cls.from_degrees(k, round(k / recipe.rate), recipe.degrees, seed)

    @property
    def information_columns(self) -> NDArray[np.int32]:
        """Where in the matrix each information bit lies."""
        return np.array(self._native.information, np.int32)

    def write_alist(self, path: StrPath) -> None:
        if self.punctured:
            raise ValueError("an alist file cannot say which columns are punctured")
        write_whole({Path(path): format_alist(self.matrix).encode()})

    def __repr__(self) -> str:
        return f"LdpcCode(k={self.k}, n={self.n})"

    def __reduce__(self) -> tuple[Any, ...]:
        return LdpcCode, (self.matrix, self.punctured, self.positions)


class QcCode(LdpcCode):
    """The lift of a protograph from `pnc design protograph --encodable`, for k information bits.

    The ready ones are named qc-1/5, qc-1/3, qc-2/5, qc-1/2, qc-3/5, qc-2/3, qc-3/4 and qc-5/6.
    A seed gives the same code everywhere.

    >>> from gnuradio import pnc
    >>> pnc.make_code("qc-3/4", k=1920)
    QcCode(k=1920, n=2560)
    """

    def __init__(self, rows: Sequence[str], punctured: int, k: int, seed: int = 0) -> None:
        graph = Protograph.checked(rows, punctured)
        base, core = graph.base, int(np.count_nonzero(graph.base[:, graph.k :].sum(axis=0) > 1))
        parity, wanted = base[:, graph.k :], parity_part(len(base), max(core, 3))
        if base.max() > 1 or (parity != wanted)[:core].any() or (parity != wanted)[:, core:].any():
            raise ValueError("this protograph is not of the form that --encodable gives")
        k = checks.whole("k", k, 8 * graph.k, MAX_SIZE // base.shape[1] * graph.k)
        if k % graph.k:
            below = k - k % graph.k
            raise ValueError(
                f"k must be a multiple of {graph.k} for this code, such as {below} or "
                f"{below + graph.k}, unlike {k}"
            )
        self._arguments = graph.rows, graph.punctured, k, checks.seed(seed)
        self._shape, self.lifting = base.shape, k // graph.k
        self.punctured, self.positions = list(range(graph.punctured * self.lifting)), "auto"
        ones = [np.flatnonzero(row).tolist() for row in base]
        sizes = base.shape[1], core, self.lifting, graph.punctured
        Code.__init__(self, _native.LdpcCode(ones, *sizes, seed))

    @cached_property
    def matrix(self) -> sparse.csr_matrix:
        return circulants(self._native.circulants, self._shape, self.lifting)

    def __repr__(self) -> str:
        return f"QcCode(k={self.k}, n={self.n})"

    def __reduce__(self) -> tuple[Any, ...]:
        return QcCode, self._arguments


# Companion evaluates a code anew on every edit of a flowgraph.
@lru_cache(maxsize=4)
def _grow(degrees: tuple[int, ...], rows: int, seed: int) -> sparse.csr_matrix:
    columns = _native.grow_edges(degrees, rows, seed)
    ends = np.cumsum([0, *map(len, columns)])
    entries = np.ones(ends[-1], np.uint8), np.concatenate(columns), ends
    return sparse.csr_matrix(entries, (rows, len(degrees)))


def _column_degrees(shares: Mapping[int, float], n: int, rows: int) -> list[int]:
    if not isinstance(shares, Mapping) or not shares:
        raise ValueError("degrees must give each degree its share, such as {2: 0.5, 3: 0.5}")
    degrees = sorted(checks.whole("a degree", degree, 1, min(rows, 100)) for degree in shares)
    cumulative = np.cumsum([checks.positive("a share", shares[degree]) for degree in degrees])
    counts = np.diff(np.rint(cumulative / cumulative[-1] * n).astype(int), prepend=0)
    checks.whole("the number of ones", int(counts @ degrees), rows, MAX_EDGES)
    return np.repeat(degrees, counts).tolist()
