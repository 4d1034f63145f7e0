"""Finding preambles in a stream of samples."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ...support.checks import Samples

CHUNK = 4096
"""Receivers take samples in steps of this size, so no result depends on how a stream is cut."""


class Chunker:
    def __init__(self, size: int = CHUNK) -> None:
        self._size = size
        self._rest = np.zeros(0, np.complex64)

    def cut(self, samples: Samples) -> Samples:
        """The chunks that these samples complete, one a row."""
        joined = np.concatenate([self._rest, samples])
        whole = joined.size - joined.size % self._size
        self._rest = joined[whole:]
        return joined[:whole].reshape(-1, self._size)

    @property
    def waiting(self) -> int:
        return self._rest.size

    def flush(self, silence: int) -> Samples:
        """The chunks that hold what waits and at least this much silence after it."""
        return self.cut(np.zeros(silence + -(self.waiting + silence) % self._size, np.complex64))


class History:
    """The latest samples of a stream, by their number in it. It starts after silence."""

    def __init__(self, depth: int) -> None:
        self._depth = depth + 2 * CHUNK
        self._samples = np.zeros(3 * self._depth, np.complex64)
        self._filled = self._depth
        self.end = 0

    def append(self, chunk: Samples) -> None:
        if self._filled + chunk.size > self._samples.size:
            self._samples[: self._depth] = self._samples[self._filled - self._depth : self._filled]
            self._filled = self._depth
        place = self._samples[self._filled : self._filled + chunk.size]
        place[:] = chunk
        # One wild sample would otherwise spread over every transform that holds it.
        if not abs(place.view(np.float32)).max() < 1e12:
            place[~(np.maximum(abs(place.real), abs(place.imag)) < 1e12)] = 0
        self._filled += chunk.size
        self.end += chunk.size

    def read(self, start: int, count: int) -> Samples:
        first = self._filled - (self.end - start)
        return self._samples[first : first + count]


@dataclass(frozen=True)
class Peak:
    position: int
    reference: int
    strength: float


class Correlator:
    """Matched filters, normalised by the received energy so that the level does not matter.

    References of one `group` compete: of peaks within a reference's length, the best stays.
    """

    def __init__(self, references: Samples, groups: list[int]) -> None:
        self._length = references.shape[1]
        self._size = fft.next_fast_len(CHUNK + self._length)
        unit = references / np.linalg.norm(references, axis=1, keepdims=True)
        self._spectra = fft.fft(unit.astype(np.complex64), self._size).conj()
        self._groups = groups
        # OFDM data, ours or foreign, pass this about once in 10^10 positions.
        self._threshold = 36 / self._length
        self._best: dict[int, Peak] = {}

    @property
    def is_pending(self) -> bool:
        return bool(self._best)

    def scan(self, history: History) -> list[Peak]:
        """Call it after each chunk. A peak comes out at most two lengths and a chunk late."""
        first = history.end - CHUNK - self._length
        window = history.read(first, CHUNK + self._length)
        matches = fft.ifft(self._spectra * fft.fft(window, self._size), overwrite_x=True)
        match = abs(matches[:, :CHUNK]) ** 2
        running = np.concatenate([[0], np.cumsum(abs(window) ** 2, dtype=float)])
        energy = running[self._length : -1] - running[:CHUNK] + 1e-8 * running[-1] + 1e-30
        above = match > (self._threshold * energy).astype(np.float32)

        found = []
        for place, reference in np.argwhere(above.T).tolist() if above.any() else ():
            peak = Peak(first + place, reference, match[reference, place] / energy[place])
            group = self._groups[reference]
            best = self._best.get(group)
            if best and peak.position > best.position + self._length:
                found.append(best)
            elif best and best.strength >= peak.strength:
                continue
            self._best[group] = peak
        for group, best in list(self._best.items()):
            if first + CHUNK > best.position + self._length:
                found.append(self._best.pop(group))
        return found
