"""Finding preambles in a stream of samples."""

from collections.abc import Iterable

import numpy as np

from ... import _native
from ...support.checks import Samples

CHUNK = 4096
"""Receivers take samples in steps of this size, so no result depends on how a stream is cut."""

Peak = _native.Peak


class Chunker:
    def __init__(self, size: int = CHUNK) -> None:
        self._size = size
        self._rest = np.zeros(0, np.complex64)

    def cut(self, samples: Samples) -> Samples:
        """The chunks that these samples complete, one a row."""
        joined = np.concatenate([self._rest, samples]) if self._rest.size else samples
        whole = joined.size - joined.size % self._size
        self._rest = joined[whole:].copy()
        return joined[:whole].reshape(-1, self._size)

    @property
    def waiting(self) -> int:
        return self._rest.size

    def flush(self, silence: int) -> Samples:
        """The chunks that hold what waits and at least this much silence after it."""
        return self.cut(np.zeros(silence + -(self.waiting + silence) % self._size, np.complex64))


class History(_native.History):
    """The latest `depth` samples of a stream, by their number in it, less the receiver's DC."""

    def __init__(self, depth: int, step: int = CHUNK) -> None:
        super().__init__(depth, step)


class Correlator(_native.Correlator):
    """Matched filters. `scan` gives the peaks, and is called after each step of a history.

    References of one `group` compete: of peaks within a reference's length, the best stays.
    """

    def __init__(self, references: Iterable[Samples], groups: list[int], step: int = CHUNK) -> None:
        super().__init__(list(references), groups, step)
