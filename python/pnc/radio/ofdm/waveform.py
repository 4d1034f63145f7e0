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
from ...support.checks import Floats, Samples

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

    @property
    def middle(self) -> int:
        """The sample in the middle of the symbol at which a receiver gives the responses."""
        shape = self.waveform
        return self.symbols // 2 * shape.symbol_length + shape.prefix + shape.carriers // 2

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
        return self.native.modulate(list(self.known).index(role), data, AMPLITUDE * gain, offset)


@dataclass(frozen=True)
class Waveform:
    """Of every 64 `carriers`, 48 carry data and 4 pilots."""

    carriers: int = 64
    prefix: int = 16

    def __post_init__(self) -> None:
        if self.carriers not in (64, 128, 256):
            raise ValueError(f"carriers must be 64, 128 or 256, not {self.carriers!r}")
        checks.whole("prefix", self.prefix, 8, self.carriers // 2)

    @cached_property
    def used(self) -> int:
        return self.carriers * 52 // 64

    @cached_property
    def data_carriers(self) -> int:
        return self.carriers * 48 // 64

    @cached_property
    def frequencies(self) -> Index:
        """Of the used carriers, in carrier spacings. DC stays empty."""
        return np.delete(np.arange(-self.used // 2, self.used // 2 + 1), self.used // 2)

    @cached_property
    def symbol_length(self) -> int:
        return self.carriers + self.prefix

    def layout(
        self, role: str, lengths: Sequence[int], header: int = 0, trailer: int = 0
    ) -> Layout:
        """For segments of these many data symbols, each interleaved by itself. Each sender in turn
        may have a `header` of so many symbols before them, and a `trailer` after them."""
        roles = ("relay",) if checks.choice("role", role, ROLES) == "relay" else ("a", "b")
        training = [Training(each, ROLES.index(each)) for each in roles]
        return shared_layout(self, training, lengths, header, trailer)

    def pilots(self, is_lean: bool = False) -> int:
        """In an OFDM symbol of data. A lean one has half."""
        return (self.used - self.data_carriers) // (2 if is_lean else 1)

    def rows_for(self, length: int, is_lean: bool = False) -> int:
        """The OFDM symbols that so many data symbols fill."""
        return -(-length // (self.used - self.pilots(is_lean)))

    def delay(self, samples: float) -> Samples:
        """The response of a delay, by used carrier."""
        return np.exp(-2j * np.pi * samples / self.carriers * self.frequencies).astype(np.complex64)

    def filtered(self, samples: Samples, response: Samples) -> Samples:
        """Whole symbols, as they would come out of a channel with this response."""
        spectrum = fft.fft(samples.reshape(-1, self.symbol_length)[:, self.prefix :])
        spectrum[:, self.frequencies] *= response
        bodies = fft.ifft(spectrum)
        return np.hstack([bodies[:, -self.prefix :], bodies]).ravel()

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


@dataclass(frozen=True)
class Training:
    """Whole symbols of one sender's known sequence, which its pilots then repeat."""

    role: str
    seed: int
    symbols: int = TRAINING_SYMBOLS


@dataclass(frozen=True)
class Segment:
    """Data symbols of these senders, interleaved by themselves, with pilots among them."""

    roles: tuple[str, ...]
    length: int
    is_lean: bool = False


def shared_layout(
    waveform: Waveform,
    training: Sequence[Training],
    lengths: Sequence[int],
    header: int = 0,
    trailer: int = 0,
) -> Layout:
    """The senders send the segments at once, and their training, headers and trailers in turn."""
    roles = tuple(each.role for each in training)
    headers = [Segment((role,), header) for role in roles] if header else []
    segments = [Segment(roles, size) for size in lengths]
    trailers = [Segment((role,), trailer) for role in roles] if trailer else []
    return layout_of(waveform, (*training, *headers, *segments, *trailers))


@lru_cache(maxsize=64)
def layout_of(waveform: Waveform, parts: tuple[Training | Segment, ...]) -> Layout:
    """The parts one after another. The senders of a segment take its pilots in turn."""
    used, symbols, walked = waveform.used, 0, 0
    cells: dict[str, list[tuple[Index, Floats]]] = {}
    data, scrambler = [np.zeros(0, np.intp)], [np.zeros(0, np.complex64)]
    for part in parts:
        if isinstance(part, Training):
            trained = symbols * used + np.arange(part.symbols * used)
            cells[part.role] = [(trained, np.ones(trained.size))]
            symbols, walked = symbols + part.symbols, 0
            continue
        rows, pilots = waveform.rows_for(part.length, part.is_lean), waveform.pilots(part.is_lean)
        row, comb = np.indices((rows, pilots)).reshape(2, -1)
        places = row * used + (5 * (walked + row) + used // pilots * comb) % used
        # Senders with a pilot in every other row would keep to every other carrier, so they swap
        # rows after each lap of the band.
        swaps = row // used if len(part.roles) == 2 * pilots else 0
        turns = ((row + swaps) * pilots + comb) % len(part.roles)
        for turn, role in enumerate(part.roles):
            # A sender leaves the others' pilots empty, and puts their power into its own.
            own = places[turns == turn]
            cells[role].append((symbols * used + own, np.full(own.size, len(part.roles) ** 0.5)))
        order, phases = _interleaver(rows * (used - pilots), part.length)
        data.append(symbols * used + np.delete(np.arange(rows * used), places)[order])
        scrambler.append(phases)
        symbols, walked = symbols + rows, walked + rows

    known = {}
    for part in (part for part in parts if isinstance(part, Training)):
        places, boosts = map(np.concatenate, zip(*cells[part.role], strict=True))
        values = np.resize(_phases(part.symbols * used, part.seed), places.size)
        boosted = values * boosts.astype(np.float32)
        known[part.role] = KnownCells(places // used, places % used, boosted, part.symbols * used)
    return Layout(symbols, known, np.concatenate(data), np.concatenate(scrambler), waveform)


@lru_cache(maxsize=32)
def _interleaver(size: int, length: int) -> tuple[Index, Samples]:
    return _native.seeded_permutation(size, 3)[:length], _phases(length, 4)
