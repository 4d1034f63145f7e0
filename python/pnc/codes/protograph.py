"""Protographs: small matrices whose entries count edges, and their quasi-cyclic lifts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from .. import _native
from ..support import checks

Array = NDArray[Any]


@dataclass(frozen=True)
class Protograph:
    """A string of digits per check. The first `punctured` columns are not transmitted."""

    rows: tuple[str, ...]
    punctured: int

    @classmethod
    def of(cls, base: Array, punctured: int) -> "Protograph":
        return cls(tuple("".join(map(str, row)) for row in base), punctured)

    @classmethod
    def checked(cls, rows: Sequence[str], punctured: int) -> "Protograph":
        if np.ndim(rows) != 1 or not all(re.fullmatch("[0-3]{2,64}", str(row)) for row in rows):
            raise ValueError("a protograph is a list of strings of 2 to 64 digits from 0 to 3")
        if len(set(map(len, map(str, rows)))) != 1 or len(rows) >= len(str(rows[0])):
            raise ValueError("a protograph needs rows of one length, and fewer rows than columns")
        return cls(tuple(map(str, rows)), checks.whole("punctured", punctured, 0, len(rows) - 1))

    @property
    def base(self) -> Array:
        return np.array([list(row) for row in self.rows], int)

    @property
    def k(self) -> int:
        return len(self.rows[0]) - len(self.rows)


@cache
def parity_part(rows: int, core: int) -> Array:
    """The columns that make a protograph encodable in linear time, as in IEEE 802.11n and 5G: in
    the first `core` checks one of weight 3 and a double diagonal, then one for each other check."""
    part = np.eye(rows, dtype=int)
    part[np.arange(core - 1), np.arange(1, core)] = 1
    part[[core // 2, core - 1], 0] = 1
    return part


def circulants(
    edges: list[tuple[int, int, int]], shape: tuple[int, ...], size: int
) -> sparse.csr_matrix:
    """The matrix of some (row, column, shift)."""
    row, column, shift = np.array(edges, int).reshape(-1, 3).T[:, :, None]
    place = np.arange(size)
    entries = (row * size + place).ravel(), (column * size + (place + shift) % size).ravel()
    ones = np.ones(entries[0].size, np.uint8)
    return sparse.csr_matrix((ones, entries), (shape[0] * size, shape[1] * size))


@lru_cache(maxsize=4)
def lift(protograph: Protograph, size: int, seed: int) -> sparse.csr_matrix:
    """Progressive edge growth, a circulant at a time: each shift leads to a farthest check."""
    base = protograph.base
    edges: list[tuple[int, int, int]] = []
    for column in np.argsort(base.sum(axis=0), kind="stable"):
        for row in np.repeat(np.arange(len(base)), base[:, column]):
            matrix = circulants(edges, base.shape, size)
            graph = sparse.bmat([[None, matrix], [matrix.T, None]], "csr")
            start = matrix.shape[0] + column * size
            distances = csgraph.dijkstra(graph, indices=start, unweighted=True)
            order = _native.seeded_permutation(size, seed ^ len(edges) << 40)
            shifts = [s for s in order if _is_new(edges, row, column, s, size)]
            farthest = np.argmax(distances[row * size + -np.array(shifts) % size])
            edges.append((row, column, shifts[farthest]))
    return circulants(edges, base.shape, size)


def _is_new(
    edges: list[tuple[int, int, int]], row: int, column: int, shift: int, size: int
) -> bool:
    """Two circulants in one block cancel if equal, and close a short cycle if half a turn apart."""
    return all((shift - s) * 2 % size for r, c, s in edges[-2:] if (r, c) == (row, column))
