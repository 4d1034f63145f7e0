"""Repeat-accumulate codes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..support import checks
from .base import Code

MAX_Q = 64
MAX_N = 2**22


class RaCode(Code):
    """The code c[i] = c[i-1] xor repeat(u, q)[interleaver[i]], with c[-1] = 0.

    Divsalar, Jin and McEliece, 1998. A seed gives the same interleaver on every platform and in
    every release; `interleaver`, a permutation of range(q * k), takes its place.

    >>> RaCode(k=2, q=2, interleaver=[2, 0, 3, 1]).encode([1, 0])
    array([0, 1, 1, 0], dtype=uint8)
    """

    def __init__(
        self, k: int = 4096, q: int = 3, seed: int = 0, interleaver: ArrayLike | None = None
    ) -> None:
        q = checks.whole("q", q, 2, MAX_Q)
        k = checks.whole(f"k (for q = {q})", k, 1, MAX_N // q)
        if interleaver is None:
            super().__init__(_native.RaCode(k, q, checks.seed(seed)))
            return
        order = np.asarray(interleaver)
        if order.ndim != 1 or order.dtype.kind not in "iu":
            raise ValueError(
                f"the interleaver must be a permutation of range({q * k}): a flat list of integers"
            )
        super().__init__(_native.RaCode(k, q, order.astype(np.int64).tolist()))

    @property
    def q(self) -> int:
        return self._native.q

    @property
    def interleaver(self) -> NDArray[np.int32]:
        return self._native.interleaver

    def for_packet(self, number: int) -> "RaCode":
        """The same code with a new interleaver, which follows from this one's and the number."""
        code = RaCode.__new__(RaCode)
        Code.__init__(code, self._native.for_packet(checks.seed(number)))
        return code

    def __repr__(self) -> str:
        return f"RaCode(k={self.k}, q={self.q})"

    def __reduce__(self) -> tuple[Any, ...]:
        return RaCode, (self.k, self.q, 0, self.interleaver)
