"""Bursts: training symbols, then data with pilots that move across the band.

Every sequence here comes from the specified generator of the interleavers, so that recordings
stay readable.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ... import _native
from ...support import checks
from ...support.checks import Samples

ROLES = ("a", "b", "relay")
TRAINING_SYMBOLS = 8
AMPLITUDE = 0.2
"""RMS of a burst, which leaves a DAC 14 dB for peaks."""

Index = NDArray[np.intp]


def _phases(count: int, seed: int) -> Samples:
    return np.array([1, 1j, -1, -1j], np.complex64)[_native.seeded_permutation(count, seed) % 4]


@dataclass(frozen=True)
class KnownCells:
    """What one transmitter sends that the receiver knows. Nobody else uses these cells."""

    symbol: Index
    carrier: Index
    values: Samples
    training: int | None = None
    """So many of the first cells fill whole symbols; by default TRAINING_SYMBOLS of them."""


@dataclass(frozen=True)
class Layout:
    """Places on the grid of OFDM symbols by used carriers."""

    symbols: int
    known: dict[str, KnownCells]
    data: Index
    """The flat cell of each data symbol."""
    scrambler: Samples
    """Turns each data symbol, so that a run of equal bits makes no peak."""
    waveform: "Waveform" = field(default_factory=lambda: Waveform())

    @property
    def length(self) -> int:
        return self.symbols * self.waveform.symbol_length

    @cached_property
    def native(self) -> _native.BurstLayout:
        shape, usual = self.waveform, TRAINING_SYMBOLS * self.waveform.used
        known = [
            _native.KnownCells(cells.symbol, cells.carrier, cells.values, cells.training or usual)
            for cells in self.known.values()
        ]
        grid = self.symbols, known, self.data, self.scrambler
        return _native.BurstLayout(shape.carriers, shape.prefix, _response_basis(shape), *grid)

    def modulate(self, role: str, data: Samples, offset: float = 0, gain: float = 1) -> Samples:
        """The burst of one transmitter, turned by `offset` cycles a sample."""
        return self.native.modulate(list(self.known).index(role), data, 0, AMPLITUDE * gain, offset)


@dataclass(frozen=True)
class Waveform:
    """Of every 64 `carriers`, 48 carry data and 4 pilots."""

    carriers: int = 64
    prefix: int = 16

    def __post_init__(self) -> None:
        if self.carriers not in (64, 128, 256):
            raise ValueError(f"carriers must be 64, 128 or 256, not {self.carriers!r}")
        checks.whole("prefix", self.prefix, 8, self.carriers // 2)

    @property
    def used(self) -> int:
        return self.carriers * 52 // 64

    @property
    def frequencies(self) -> Index:
        """Of the used carriers, in carrier spacings. DC stays empty."""
        return np.delete(np.arange(-self.used // 2, self.used // 2 + 1), self.used // 2)

    @property
    def symbol_length(self) -> int:
        return self.carriers + self.prefix

    def layout(self, role: str, lengths: Sequence[int]) -> Layout:
        """For segments of these many data symbols, each interleaved by itself."""
        return _layout(self, checks.choice("role", role, ROLES) == "relay", tuple(lengths))

    def burst_length(self, role: str, lengths: Sequence[int]) -> int:
        return self.layout(role, lengths).length

    def preamble_offset(self, role: str) -> int:
        """B trains after A."""
        return TRAINING_SYMBOLS * self.symbol_length if role == "b" else 0

    def preamble(self, role: str) -> Samples:
        start = self.preamble_offset(role)
        return self.modulate(role, [])[start : start + TRAINING_SYMBOLS * self.symbol_length]

    def modulate(self, role: str, segments: Sequence[Samples], offset: float = 0) -> Samples:
        data = np.concatenate([np.zeros(0, np.complex64), *segments])
        return self.layout(role, [len(each) for each in segments]).modulate(role, data, offset)

    def to_grid(self, samples: Samples) -> Samples:
        """From whole symbols, prefix first. Noise keeps its power."""
        bodies = samples.reshape(-1, self.symbol_length)[:, self.prefix :]
        return fft.fft(bodies, norm="ortho").take(self.frequencies, axis=1)


@lru_cache(maxsize=8)
def _response_basis(waveform: Waveform) -> Samples:
    """Rows that span the frequency responses of all delays within the prefix."""
    delays = np.arange(-1, waveform.prefix + 1, 0.25)
    steering = np.exp(-2j * np.pi * np.outer(waveform.frequencies, delays) / waveform.carriers)
    basis, strengths, _ = np.linalg.svd(steering, full_matrices=False)
    return basis[:, strengths > 0.01 * strengths[0]].T.astype(np.complex64)


@lru_cache(maxsize=32)
def _layout(waveform: Waveform, downlink: bool, lengths: tuple[int, ...]) -> Layout:
    roles, used = ["relay"] if downlink else ["a", "b"], waveform.used
    pilots, training = used // 13, TRAINING_SYMBOLS * len(roles)
    rows = [-(-length // (used - pilots)) for length in lengths]
    symbols = training + sum(rows)
    pilot_symbol, comb = np.indices((sum(rows), pilots))
    pilot_carrier = (5 * pilot_symbol + 13 * comb) % used
    pilot_symbol += training

    known = {}
    for turn, role in enumerate(roles):
        symbol, carrier = np.indices((TRAINING_SYMBOLS, used)).reshape(2, -1)
        mine = comb % len(roles) == turn
        sequence = _phases(symbol.size, ROLES.index(role))
        # An end leaves the other's pilots empty, and puts their power into its own.
        boosted = np.resize(sequence, mine.sum()) * np.float32(np.sqrt(len(roles)))
        known[role] = KnownCells(
            np.concatenate([symbol + turn * TRAINING_SYMBOLS, pilot_symbol[mine]]),
            np.concatenate([carrier, pilot_carrier[mine]]),
            np.concatenate([sequence, boosted]),
        )

    free = np.ones((symbols, used), bool)
    free[:training] = free[pilot_symbol, pilot_carrier] = False
    cells, first = np.flatnonzero(free), 0
    data, scrambler = [np.zeros(0, np.intp)], [np.zeros(0, np.complex64)]
    for length, count in zip(lengths, rows, strict=True):
        size = count * (used - pilots)
        data.append(cells[first + _native.seeded_permutation(size, 3)[:length]])
        scrambler.append(_phases(length, 4))
        first += size
    return Layout(symbols, known, np.concatenate(data), np.concatenate(scrambler), waveform)
