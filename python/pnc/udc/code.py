"""Uniquely decodable codes: every choice of one word per user has a sum of its own."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ..support import checks

MAX_USERS = 256
MAX_TUPLES = 2**16
MAX_CHIPS = 64
PAIR = "00,11/00,01,10"

Codebooks = str | Sequence[Sequence[str | Sequence[int]]]


def difference_matrix(users: int) -> NDArray[np.int_]:
    """The first rows of the smallest matrix of the paper's eq. 21 that has enough.

    >>> difference_matrix(3).tolist()
    [[1, 1], [1, -1], [1, 0]]
    """
    rows = np.ones((1, 1), int)
    while len(rows) < users:
        identity = np.eye(rows.shape[1], dtype=int)
        rows = np.block([[rows, rows], [rows, -rows], [identity, 0 * identity]])
    return rows[:users]


def all_sums(books: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """The sum of every tuple of words, the last user's index running fastest."""
    return reduce(lambda sums, book: (sums[:, None] + book).reshape(-1, book.shape[1]), books)


def _text(word: Iterable[int]) -> str:
    return "".join(map(str, word))


def _parse(codebooks: Codebooks) -> list[checks.Bits]:
    if isinstance(codebooks, str):
        codebooks = [re.findall(r"[^\s,]+", book) for book in re.split("[/;]", codebooks)]
    try:
        books = [[w if isinstance(w, str) else _text(w) for w in book] for book in codebooks]
    except TypeError:
        raise ValueError(f"write codebooks as {PAIR!r}, or as a list of lists of words") from None
    checks.whole("the number of users", len(books), 2, MAX_USERS)
    for book in books:
        checks.whole("the number of a user's words", len(book), 2, 255)
        for word in book:
            if not re.fullmatch(f"[01]{{1,{MAX_CHIPS}}}", word):
                raise ValueError(f"a codeword is 1 to {MAX_CHIPS} digits 0 or 1, not {word!r:.70}")
            if len(word) != len(books[0][0]):
                raise ValueError(f"the codewords {books[0][0]} and {word} differ in length")
    return [np.array([list(word) for word in book], np.uint8) for book in books]


class UdcCode:
    """One binary codebook per user, such as "00,11/00,01,10". Users count from 0.

    >>> code = UdcCode([["00", "11"], ["00", "01", "10"]])
    >>> round(code.sum_rate, 4), code.distance, code.table()["11", "01"]
    (1.2925, 1, (1, 2))
    """

    def __init__(self, codebooks: Codebooks = PAIR) -> None:
        self.codebooks = _parse(codebooks)
        self.users, self.length = len(self.codebooks), self.codebooks[0].shape[1]
        self.tuples = math.prod(map(len, self.codebooks))
        self.sum_rate = math.log2(self.tuples) / self.length
        standard = _recursive_codebooks(self.users)
        self.recursive = all(map(np.array_equal, self.codebooks, standard))
        if not self.recursive:
            self.check_sums(self._integers(), "these codebooks are")

    @classmethod
    def for_users(cls, users: int) -> "UdcCode":
        """The paper's pair for two users, and its recursive construction for more."""
        if checks.whole("users", users, 2, MAX_USERS) == 2:
            return cls(PAIR)
        return cls([book.tolist() for book in _recursive_codebooks(int(users))])

    def __str__(self) -> str:
        return "/".join(",".join(map(_text, book)) for book in self.codebooks)

    def check_sums(self, signals: Sequence[NDArray[Any]], subject: str) -> None:
        """Refuses, with two tuples that collide, if each user sends these signals for its words."""
        sizes = list(itertools.accumulate(map(len, signals), lambda x, y: x * y))
        checked = sum(size <= MAX_TUPLES for size in sizes)
        sums = all_sums(signals[:checked])
        rounded = np.round(np.hstack([sums.real, sums.imag]), 4) + 0.0
        _, first, inverse = np.unique(rounded, return_index=True, return_inverse=True, axis=0)
        twins = first[inverse.ravel()]
        for number in np.flatnonzero(twins != np.arange(len(sums)))[:1]:
            one, other = (self._words(n, checked) for n in (twins[number], number))
            raise ValueError(
                f"{subject} not uniquely decodable: ({one}) and ({other}) have the same sum"
            )
        if checked < self.users:
            raise ValueError(
                f"a search is limited to {MAX_TUPLES} tuples of codewords; use fewer users, or "
                "the recursive construction on BPSK or Gray QPSK"
            )

    def _words(self, number: int, varied: int) -> str:
        indices = np.unravel_index(number, [len(book) for book in self.codebooks[:varied]])
        padded = [*map(int, indices), *[0] * (self.users - varied)]
        return ", ".join(_text(book[i]) for book, i in zip(self.codebooks, padded, strict=True))

    def table(self) -> dict[tuple[str, ...], tuple[int, ...]]:
        """The sum of every tuple of codewords."""
        checks.whole("the number of tuples in a table", self.tuples, 1, MAX_TUPLES)
        words = itertools.product(*([_text(word) for word in book] for book in self.codebooks))
        return dict(zip(words, map(tuple, all_sums(self._integers()).tolist()), strict=True))

    def _integers(self) -> list[NDArray[np.int_]]:
        return [book.astype(int) for book in self.codebooks]

    @cached_property
    def distance(self) -> int:
        """The least L1 distance between two sums: the delta of a delta-decodable code."""
        if self.recursive:
            # Without a row of the last identity block, both halves of a difference share parity.
            return int(min(2, abs(difference_matrix(self.users)).sum(axis=1).min()))
        sums = all_sums(self._integers())
        # Two words of one user bound the search.
        bound = min(np.count_nonzero(book[0] != book[1]) for book in self.codebooks)
        found, _ = scipy.spatial.cKDTree(sums).query(sums, [2], p=1, distance_upper_bound=bound)
        return int(min(bound, found.min()))


def _recursive_codebooks(users: int) -> list[checks.Bits]:
    return [np.array([row < 0, row > 0], np.uint8) for row in difference_matrix(users)]


class PlainBits(UdcCode):
    """Two users without a code. The relay can decide only their XOR, which is classical PNC."""

    def __init__(self) -> None:
        super().__init__("0,1/0,1")

    def check_sums(self, signals: Sequence[NDArray[Any]], subject: str) -> None:
        pass
