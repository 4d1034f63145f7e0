"""From a stream of samples to symbols and gains, scaled so that N0 = 1."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...support.checks import Samples
from .detection import CHUNK, Correlator, History
from .tracking import tone, track
from .waveform import Waveform


@dataclass(frozen=True)
class Arrival:
    """One transmitter in a burst."""

    start: int
    gains: Samples
    snr: float
    """Per data carrier, in dB."""
    offset: float
    """Of the carrier, in cycles per sample."""


@dataclass(frozen=True)
class Reception:
    y: Samples
    arrivals: dict[str, Arrival]

    def gains(self, role: str) -> Samples:
        """Zeros for a transmitter that was not heard."""
        return self.arrivals[role].gains if role in self.arrivals else np.zeros_like(self.y)


def demodulate(
    waveform: Waveform,
    history: History,
    starts: dict[str, int],
    lengths: Sequence[int],
    offset: float = 0,
) -> Reception:
    layout = waveform.layout(next(iter(starts)), lengths)
    # The strongest paths lie early in the prefix, which leaves room for echoes.
    first = sum(starts.values()) // len(starts) - waveform.prefix * 3 // 8
    samples = history.read(first, layout.symbols * waveform.symbol_length)
    grid = waveform.to_grid(samples * tone(-offset, samples.size) if offset else samples)
    tracks = {role: track(waveform, grid, layout.known[role]) for role in starts}
    noise_var = float(np.mean([each.noise_var for each in tracks.values()]))
    scale = np.float32(noise_var**-0.5)
    arrivals = {
        role: Arrival(
            starts[role],
            each.gains.take(layout.data) * scale,
            10 * math.log10(each.power / noise_var),
            offset + each.offset,
        )
        for role, each in tracks.items()
    }
    return Reception(grid.take(layout.data) * layout.scrambler.conj() * scale, arrivals)


class UplinkReceiver:
    """The relay's two-user receiver. Bursts that arrive within the prefix of each other are one
    reception; any other is taken alone."""

    def __init__(self, waveform: Waveform, symbols: int) -> None:
        self._waveform, self._symbols = waveform, symbols
        self._length = waveform.burst_length("a", [symbols])
        # Until B's preamble has been looked for, even if the burst is short.
        self._wait = max(self._length, 3 * waveform.preamble_offset("b")) + 2 * waveform.prefix
        self.delay = self._wait + CHUNK
        """So many samples after its start, a burst has come out."""
        self.history = History(self._wait)
        self._correlator = Correlator(np.array([waveform.preamble(end) for end in "ab"]), [0, 1])
        self._waiting: list[tuple[int, str]] = []

    def feed(self, chunk: Samples) -> list[Reception]:
        """Takes CHUNK samples."""
        self.history.append(chunk)
        for peak in self._correlator.scan(self.history):
            end = "ab"[peak.reference]
            self._waiting.append((peak.position - self._waveform.preamble_offset(end), end))
        self._waiting.sort()
        receptions = []
        while self._waiting and self._waiting[0][0] + self._wait <= self.history.end:
            start, end = self._waiting.pop(0)
            starts = {end: start}
            if self._waiting and self._waiting[0][0] - start <= self._waveform.prefix * 5 // 8:
                start, end = self._waiting.pop(0)
                starts[end] = start
            receptions.append(demodulate(self._waveform, self.history, starts, [self._symbols]))
        return receptions


@dataclass(frozen=True)
class DownlinkBurst:
    """Valid until the receiver is fed again."""

    waveform: Waveform
    history: History
    start: int
    offset: float

    def demodulate(self, lengths: Sequence[int]) -> Reception:
        return demodulate(self.waveform, self.history, {"relay": self.start}, lengths, self.offset)


class DownlinkReceiver:
    """An end's receiver, for bursts of at most these segments. It tries every carrier offset up
    to `max_offset`, in cycles per sample, except for `patience` samples after a `lock`."""

    def __init__(
        self, waveform: Waveform, lengths: Sequence[int], max_offset: float, patience: int
    ) -> None:
        self._waveform, self._patience = waveform, patience
        self._preamble = waveform.preamble("relay")
        self._step = 0.7 / self._preamble.size
        self._wait = max(waveform.burst_length("relay", lengths), 2 * self._preamble.size + 1)
        self.delay = self._wait + CHUNK
        """So many samples after its start, a burst has come out."""
        self._history = History(self._wait + waveform.prefix)
        count = round(max_offset / self._step)
        self._all_offsets = list(self._step * np.arange(-count, count + 1))
        self._search(self._all_offsets)
        self._wanted = self._offsets
        self._waiting: list[DownlinkBurst] = []
        self._locked_until = 0
        self.offset = 0.0

    def _search(self, offsets: list[float]) -> None:
        self._offsets = offsets
        shifted = [self._preamble * tone(offset, self._preamble.size) for offset in offsets]
        self._correlator = Correlator(np.array(shifted), [0] * len(offsets))

    def lock(self, offset: float) -> None:
        """Tells that a burst at this offset was genuine. `self.offset` is their running mean."""
        is_locked = self._history.end < self._locked_until
        self.offset += (offset - self.offset) * (0.3 if is_locked else 1)
        self._locked_until = self._history.end + self._patience
        if not is_locked or abs(self.offset - self._offsets[0]) > self._step / 10:
            self._wanted = [self.offset]

    def feed(self, chunk: Samples) -> list[DownlinkBurst]:
        """Takes CHUNK samples."""
        self._history.append(chunk)
        if 0 <= self._history.end - self._locked_until < CHUNK:
            self._wanted = self._all_offsets
        # A new correlator would forget a peak that the old one has not yet given out.
        if self._wanted is not self._offsets and not self._correlator.is_pending:
            self._search(self._wanted)
        for peak in self._correlator.scan(self._history):
            offset = self._refine(peak.position, self._offsets[peak.reference])
            self._waiting.append(
                DownlinkBurst(self._waveform, self._history, peak.position, offset)
            )
        ready = [burst for burst in self._waiting if burst.start + self._wait <= self._history.end]
        del self._waiting[: len(ready)]
        return ready

    def _refine(self, start: int, offset: float) -> float:
        """By how far the preamble's second half has turned against its first."""
        size = self._preamble.size
        matched = self._history.read(start, size) * (self._preamble * tone(offset, size)).conj()
        early, late = matched.reshape(2, -1).sum(axis=1, dtype=complex)
        return offset + float(np.angle(late * early.conj())) / (np.pi * size)
