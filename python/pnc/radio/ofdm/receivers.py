"""From a stream of samples to symbols and gains, scaled so that N0 = 1."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...support.checks import Floats, Samples
from .detection import CHUNK, Correlator, History, Peak
from .waveform import ROLES, Layout, Waveform

_EARLY = 256
"""Samples by which the search wakes before the next burst is due, for drift and timing errors."""
_LEAST_OFFSET = 3e-5
"""Cycles a sample. A smaller carrier offset does no harm, and is most likely the noise of measuring
none. Making up for that would turn the fade state of radios that share a reference."""


@dataclass(frozen=True)
class Arrival:
    """One transmitter in a burst."""

    start: int
    gains: Samples
    snr: float
    """Per data carrier, in dB."""
    offset: float
    """Of the carrier, in cycles per sample."""
    response: Samples = field(default_factory=lambda: np.zeros(0, np.complex64))
    """By used carrier, in the middle of the burst."""
    walk: float = 0
    """The variance in rad² that its phase gains with each sample; 0 in a short burst."""


@dataclass(frozen=True)
class Reception:
    y: Samples
    arrivals: dict[str, Arrival]
    noise: Floats = field(default_factory=lambda: np.zeros(0, np.float32))
    """By used carrier, in the units of the responses."""
    disturbed: float = 0
    """The share of symbols that interference hit."""
    clipped: float = 0
    """The share of samples near full scale."""
    first: int = 0
    """The sample that was taken for the burst's first. The responses' delays count from it."""

    def gains(self, role: str) -> Samples:
        """Zeros for a transmitter that was not heard."""
        return self.arrivals[role].gains if role in self.arrivals else np.zeros_like(self.y)


def receive(
    layout: Layout, history: History, starts: dict[str, int], offset: float = 0
) -> Reception:
    # The strongest paths lie early in the prefix, which leaves room for echoes.
    middle = (min(starts.values()) + max(starts.values())) // 2
    first = middle - layout.waveform.prefix * 3 // 8
    senders = list(map(list(layout.known).index, starts))
    heard = layout.native.demodulate(senders, history, first, offset)
    # What was taken out as an offset goes back in, so that the phases of bursts can be compared.
    turn = np.complex64(np.exp(2j * np.pi * offset * layout.middle))
    arrivals = {
        role: Arrival(
            start,
            each.gains,
            10 * math.log10(each.snr),
            each.offset,
            turn * each.response,
            each.walk,
        )
        for (role, start), each in zip(starts.items(), heard.arrivals, strict=True)
    }
    return Reception(heard.y, arrivals, heard.noise, heard.disturbed, heard.clipped, first)


def demodulate(
    waveform: Waveform,
    history: History,
    starts: dict[str, int],
    lengths: Sequence[int],
    offset: float = 0,
) -> Reception:
    return receive(waveform.layout(next(iter(starts)), lengths), history, starts, offset)


class _Resting:
    """While a link runs as it should, the next preamble is a known `period` after the last, and the
    search can rest until then. If none comes there, it goes on as ever."""

    _correlator: Correlator
    _period = 0

    def expect_every(self, period: int) -> None:
        """0 searches all the time."""
        self._period = period
        if not period:
            self._correlator.rest_until(-CHUNK)

    def _rest_after(self, start: int) -> None:
        if self._period:
            self._correlator.rest_until(start + self._period - _EARLY)


class UplinkReceiver(_Resting):
    """The relay's two-user receiver. Bursts that arrive within the prefix of each other are one
    reception; any other is taken alone. `echoes` are its own preambles in the last chunk,
    if it `hears_itself`. `symbols` is the number of data symbols, or a whole layout.
    """

    def __init__(
        self, waveform: Waveform, symbols: int | Layout, hears_itself: bool = False
    ) -> None:
        self._waveform = waveform
        self._layout = symbols if isinstance(symbols, Layout) else waveform.layout("a", [symbols])
        self._length = self._layout.length
        # Until B's preamble has been looked for, even if the burst is short.
        self._wait = max(self._length, 3 * waveform.preamble_offset("b")) + 2 * waveform.prefix
        self.delay = self._wait + CHUNK
        """So many samples after its start, a burst has come out."""
        self.history = History(self._wait)
        roles = ROLES if hears_itself else "ab"
        self._correlator = Correlator(map(waveform.preamble, roles), list(range(len(roles))))
        self._waiting: list[tuple[int, str]] = []
        self.echoes: list[int] = []

    def feed(self, chunk: Samples) -> list[Reception]:
        """Takes CHUNK samples."""
        self.history.append(chunk)
        self.echoes = []
        for peak in self._correlator.scan(self.history):
            if peak.reference == 2:
                self.echoes.append(peak.position)
            else:
                end = "ab"[peak.reference]
                self._waiting.append((peak.position - self._waveform.preamble_offset(end), end))
                if len(self._waiting) == 2:
                    self._rest_after(min(self._waiting)[0])
        self._waiting.sort()
        receptions = []
        while self._waiting and self._waiting[0][0] + self._wait <= self.history.end:
            start, end = self._waiting.pop(0)
            starts = {end: start}
            if self._waiting and self._waiting[0][0] - start <= self._waveform.prefix * 5 // 8:
                start, end = self._waiting.pop(0)
                starts[end] = start
            receptions.append(receive(self._layout, self.history, starts))
        return receptions


class CarrierSearch:
    """Looks for the relay's `preambles` at every carrier offset up to `max_offset`, in cycles per
    sample. For `patience` samples after a `lock` it looks at one offset, and for `own` too."""

    def __init__(
        self,
        preambles: Sequence[Samples],
        own: Sequence[Samples],
        max_offset: float,
        patience: int,
        step: int = CHUNK,
    ) -> None:
        groups = [0] * len(preambles) + [1] * len(own)
        self.correlator = Correlator([*preambles, *own], groups, step)
        self.correlator.widen(max_offset)
        self._max_offset, self._patience = max_offset, patience
        self._tolerance = 0.07 / max(map(len, preambles))
        self._tuned: float | None = None
        self._now = self._locked_until = 0
        self.offset = 0.0

    @property
    def sending_offset(self) -> float:
        """The relay cannot take out two offsets, so each end brings its own to the relay's."""
        return self.offset if abs(self.offset) > _LEAST_OFFSET else 0

    def lock(self, offset: float) -> None:
        """Tells that a burst at this offset was genuine. `self.offset` is their running mean."""
        self.offset += (offset - self.offset) * (1 if self._tuned is None else 0.3)
        self._locked_until = self._now + self._patience
        if self._tuned is None or abs(self.offset - self._tuned) > self._tolerance:
            self._tuned = self.offset
            self.correlator.tune(self.offset)

    def scan(self, history: History) -> list[Peak]:
        self._now = history.end
        if self._tuned is not None and self._now >= self._locked_until:
            self._tuned = None
            self.correlator.widen(self._max_offset)
        return self.correlator.scan(history)


@dataclass(frozen=True)
class DownlinkBurst:
    """Valid until the receiver is fed again."""

    waveform: Waveform
    history: History
    start: int
    offset: float

    def demodulate(self, lengths: Sequence[int]) -> Reception:
        return demodulate(self.waveform, self.history, {"relay": self.start}, lengths, self.offset)


class DownlinkReceiver(_Resting):
    """An end's receiver, for bursts of at most these segments. It tries every carrier offset up
    to `max_offset`, in cycles per sample, except for `patience` samples after a `lock`.

    `echoes` are the starts of the bursts of the end `own` that the last chunk showed.
    """

    def __init__(
        self,
        waveform: Waveform,
        lengths: Sequence[int],
        max_offset: float,
        patience: int,
        own: str | None = None,
    ) -> None:
        self._waveform, self._own = waveform, own
        preamble, echo = waveform.preamble("relay"), [waveform.preamble(own)] if own else []
        self._wait = max(waveform.burst_length("relay", lengths), 2 * preamble.size + 1)
        self.delay = self._wait + CHUNK
        """So many samples after its start, a burst has come out."""
        self._history = History(self._wait + waveform.prefix)
        self._search = CarrierSearch([preamble], echo, max_offset, patience)
        self._correlator = self._search.correlator
        self._waiting: list[DownlinkBurst] = []
        self.echoes: list[int] = []

    @property
    def offset(self) -> float:
        return self._search.offset

    @property
    def sending_offset(self) -> float:
        return self._search.sending_offset

    def lock(self, offset: float) -> None:
        """Tells that a burst at this offset was genuine. `self.offset` is their running mean."""
        self._search.lock(offset)

    def feed(self, chunk: Samples) -> list[DownlinkBurst]:
        """Takes CHUNK samples."""
        self._history.append(chunk)
        self.echoes = []
        for peak in self._search.scan(self._history):
            if self._own and peak.reference:
                self.echoes.append(peak.position - self._waveform.preamble_offset(self._own))
            else:
                burst = DownlinkBurst(self._waveform, self._history, peak.position, peak.offset)
                self._waiting.append(burst)
                self._rest_after(peak.position)
        ready = [burst for burst in self._waiting if burst.start + self._wait <= self._history.end]
        del self._waiting[: len(ready)]
        return ready
