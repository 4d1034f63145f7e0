"""Quasi-cyclic LDPC codes that encode in linear time."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .. import _native
from ..support import checks
from .base import Code
from .ldpc import LdpcCode
from .matrix_file import MAX_SIZE
from .protograph import Protograph, circulants, parity_part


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
        self.punctured = list(range(graph.punctured * self.lifting))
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
