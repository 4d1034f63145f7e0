"""Three radios and the space between them, on sample time. A and B do not hear each other."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from ... import _native
from ...signals.channel import Channel, check_snr
from ...support import checks
from ...support.checks import Floats, Samples
from ...support.settings import setting
from ..ofdm.detection import CHUNK
from ..ofdm.tracking import tone, turn
from ..ofdm.waveform import AMPLITUDE, ROLES, Waveform

_NOISE = np.float32(0.003)
_LEAK = np.float32(0.5)
_BLOCK = _native.propagation_block
_BLOCKS = CHUNK // _BLOCK + 1
_MARGIN = 64
_BURST_GAP = 3000
"""Silence that ends a burst; more than the pause while the other end trains."""


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """Each radio and link draws its own values, up to these limits."""

    snr_a: float = setting(10.0, "Per data carrier, between A and the relay.")
    snr_b: float = setting(4.0, "Per data carrier, between B and the relay.")
    carrier_offset: float = setting(5e3, "Of each radio, in Hz.")
    clock_offset: float = setting(2.0, "Of each radio, in ppm.")
    linewidth: float = setting(2.0, "Phase noise of each radio, in Hz.")
    paths: int = setting(3, "Per link, each 4 dB below the one before; 1 is a flat channel.")
    doppler: float = setting(0.0, "Rayleigh fading of every path, in Hz; 0 is none.")
    latency: float = setting(0.03, "Unknown transmit latency of a streaming radio, in seconds.")
    drop: float = setting(0.0, "The share of bursts that vanish.")
    seed: int = setting(0, "Seed of all randomness.")

    def __post_init__(self) -> None:
        check_snr("snr_a", self.snr_a)
        check_snr("snr_b", self.snr_b)
        checks.whole("paths", self.paths, 1, 6)
        checks.seed(self.seed)
        limits = {"carrier_offset": 1e6, "clock_offset": 200, "linewidth": 1e4, "doppler": 1e3}
        for name, limit in (limits | {"latency": 1, "drop": 1}).items():
            checks.real(name, getattr(self, name), 0, limit)


class Radio:
    """Its sample i is taken at air time `epoch + i / speed`."""

    def __init__(self, conditions: Conditions, rate: float, random: np.random.Generator) -> None:
        self._conditions, self._rate = conditions, rate
        self._random, self._drops = (np.random.default_rng(random.integers(2**63)) for _ in "ab")
        self.offset = random.uniform(-1, 1) * conditions.carrier_offset / rate
        self.speed = 1 + random.uniform(-1, 1) * conditions.clock_offset * 1e-6
        self._phase = random.uniform(0, 2 * np.pi)
        self.is_on = False
        self.epoch = self.latency = 0.0
        self.received = self._sent_until = 0
        self._is_dropping = False
        self._pieces: deque[tuple[int, Samples]] = deque()

    def switch_on(self, now: int, streams: bool) -> None:
        self.is_on, self.received, self._sent_until = True, 0, -(2**62)
        self.epoch = now + self._random.uniform(0, 25 * CHUNK)
        latency = self._random.uniform(0, self._conditions.latency * self._rate)
        self.latency = latency if streams else 0.0
        self._pieces.clear()

    def transmit(self, start: int, samples: Samples) -> bool:
        """False if it is too late, and then nothing is sent."""
        active = np.flatnonzero(samples)
        if active.size and start + active[0] + self.latency < self.received + _MARGIN:
            return False
        for run in np.split(active, np.flatnonzero(np.diff(active) > _BURST_GAP) + 1):
            if run.size:
                if start + run[0] > self._sent_until + _BURST_GAP:
                    self._is_dropping = self._drops.random() < self._conditions.drop
                self._sent_until = start + run[-1]
                if not self._is_dropping:
                    self._pieces.append((start + run[0], samples[run[0] : run[-1] + 1]))
        return True

    def sent(self, first: int, count: int) -> Samples | None:
        """A stretch of what was handed to the transmitter; None if it is all silence."""
        while self._pieces and self._pieces[0][0] + self._pieces[0][1].size < first - CHUNK:
            self._pieces.popleft()
        stretch = None
        for start, samples in self._pieces:
            low, high = max(start, first), min(start + samples.size, first + count)
            if low < high:
                stretch = np.zeros(count, np.complex64) if stretch is None else stretch
                stretch[low - first : high - first] += samples[low - start : high - start]
        return stretch

    def wander(self) -> Floats:
        """The oscillator's phase noise for each block of the next step."""
        spread = math.sqrt(2 * np.pi * self._conditions.linewidth * _BLOCK / self._rate)
        phases = self._phase + np.cumsum(self._random.normal(0, spread, _BLOCKS))
        self._phase = phases[-2] % (2 * np.pi)
        return phases


class _Paths:
    """One link, the same in both directions."""

    def __init__(self, conditions: Conditions, snr: float, random: np.random.Generator) -> None:
        count = conditions.paths
        self.delays = random.uniform(0, 3) + np.cumsum([0, *random.uniform(0.8, 2, count - 1)])
        gains = 10 ** (-0.2 * np.arange(count)) * np.exp(2j * np.pi * random.random(count))
        waveform = Waveform()
        steering = np.exp(-2j * np.pi * np.outer(waveform.frequencies / 64, self.delays))
        power = (
            np.mean(abs(steering @ gains) ** 2) if not conditions.doppler else gains @ gains.conj()
        )
        wanted = 10 ** (snr / 10) * _NOISE**2 * waveform.used / 64 / AMPLITUDE**2
        self._gains = gains * np.sqrt(wanted / power.real)
        self._dopplers = conditions.doppler * np.cos(2 * np.pi * random.random((count, 16)))
        self._phases = 2 * np.pi * random.random((count, 16))

    def gains(self, seconds: Floats) -> Samples:
        """By block and path. Fading is Clarke's model, as a sum of 16 waves."""
        if not self._dopplers.any():
            return self._gains[None]
        waves = np.exp(1j * (2 * np.pi * seconds[:, None, None] * self._dopplers + self._phases))
        return self._gains * waves.sum(axis=2) / 4


class Medium:
    def __init__(self, conditions: Conditions, rate: float = 1e6) -> None:
        random = np.random.default_rng(conditions.seed)
        self.rate, self.now = rate, 0
        self.radios = {role: Radio(conditions, rate, random) for role in ROLES}
        snrs = {"a": conditions.snr_a, "b": conditions.snr_b}
        self._paths = {end: _Paths(conditions, snr, random) for end, snr in snrs.items()}
        self._noise = {
            role: Channel([-math.inf], seed=conditions.seed, link=link).native()
            for link, role in enumerate(ROLES)
        }

    def step(self) -> dict[str, Samples]:
        """What each radio that is on receives in the next CHUNK samples of air time."""
        phases = {role: radio.wander() for role, radio in self.radios.items()}
        received = {}
        for role, radio in self.radios.items():
            count = math.ceil((self.now + CHUNK - radio.epoch) * radio.speed) - radio.received
            if radio.is_on and count > 0:
                received[role] = self._receive(role, count, phases)
                radio.received += count
        self.now += CHUNK
        return received

    def _receive(self, role: str, count: int, phases: dict[str, Floats]) -> Samples:
        radio = self.radios[role]
        silence = np.zeros(count, np.complex64)
        heard = silence
        for source in ("a", "b") if role == "relay" else ("relay",):
            signal = self._propagate(source, role, count, phases[source] - phases[role])
            heard = heard if signal is None else heard + signal
        own = radio.sent(radio.received - round(radio.latency), count)
        if own is not None:
            heard = np.where(own != 0, _LEAK * own, heard)
        return heard + _NOISE * self._noise[role].apply(self.now, silence)[0]

    def _propagate(self, source: str, sink: str, count: int, wander: Floats) -> Samples | None:
        sender, receiver = self.radios[source], self.radios[sink]
        time = receiver.epoch + receiver.received / receiver.speed
        position = (time - sender.epoch) * sender.speed - sender.latency
        first = math.floor(position) - _MARGIN
        sent = sender.sent(first, count + 2 * _MARGIN) if sender.is_on else None
        if sent is None:
            return None
        paths = self._paths[sink if source == "relay" else source]
        offset = sender.offset - receiver.offset
        gains = paths.gains((time + _BLOCK * np.arange(_BLOCKS)) / self.rate)
        gains = gains * turn(wander + 2 * np.pi * (offset * time % 1))[:, None]
        step = sender.speed / receiver.speed
        signal = _native.propagate(sent, position - first - paths.delays, step, gains, count)
        return signal * tone(offset / receiver.speed, count)
