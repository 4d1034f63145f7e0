"""Three radios and the space between them, on sample time. A and B do not hear each other."""

import dataclasses
import math
from collections import deque
from typing import Any

import numpy as np

from ... import _native
from ...signals.channel import Channel
from ...support.checks import Floats, Samples
from ..ofdm.detection import CHUNK
from ..ofdm.tracking import tone, turn
from ..ofdm.waveform import AMPLITUDE, ROLES, Waveform
from .conditions import MULTIPATH, Conditions
from .impairments import FrontEnd, amplified, with_carrier_leak
from .oscillator import Oscillator

_NOISE = np.float32(0.003)
_LEAK = np.float32(0.5)
_BLOCK = _native.propagation_block
_MARGIN = 64
_WIDEST_SPREAD = 32
_SAMPLES_A_DRAW = 2**32
_BURST_GAP = 3000
"""Silence that ends a burst; more than the pause while the other end trains."""
_DRAWN = {
    "preset",
    "carrier_offset",
    "clock_offset",
    "crystals",
    "carrier",
    "paths",
    "multipath",
    "doppler",
    "seed",
}


def step_within(slack: int, most: int = CHUNK) -> int:
    """The longest step of the air in which a burst that is handed over so early is never late."""
    return min(most, (slack - 2 * _MARGIN) // _BLOCK * _BLOCK)


def _branch(random: np.random.Generator, draw: int) -> np.random.Generator:
    return np.random.default_rng([random.integers(2**63), draw])


class Radio:
    """Its sample i is taken at air time `epoch + i / speed`."""

    def __init__(
        self, conditions: Conditions, rate: float, random: np.random.Generator, draw: int = 0
    ) -> None:
        self.conditions, self._rate = conditions, rate
        self._random, self._drops = _branch(random, draw), _branch(random, draw)
        self.own_offset = random.uniform(-1, 1) * conditions.carrier_offset / rate
        self.own_speed = 1 + random.uniform(-1, 1) * conditions.clock_offset * 1e-6
        """Both are those of its crystal, which count while it has no reference."""
        self.offset, self.speed = self.own_offset, self.own_speed
        phase = random.uniform(0, 2 * np.pi)
        self.transmitter = Oscillator(rate, phase, self._random)
        apart = np.random.Generator(self._random.bit_generator.jumped())  # type: ignore[attr-defined]
        self.receiver = Oscillator(rate, apart.uniform(0, 2 * np.pi), apart)
        self.is_on = False
        self.epoch = self.latency = 0.0
        self.received = self.lost = self._to_lose = 0
        self._sent_until = self._burst_start = 0
        self._is_dropping = False
        self._pieces: deque[tuple[int, Samples]] = deque()

    def follow(self, conditions: Conditions, now: int) -> None:
        """Locks to the reference, or loses it. Its count of samples goes on without a step."""
        is_locked = conditions.shared_reference or conditions.theta is not None
        offset, speed = (0.0, 1.0) if is_locked else (self.own_offset, self.own_speed)
        if speed != self.speed:
            self.epoch = now - (now - self.epoch) * self.speed / speed
        self.conditions, self.offset, self.speed = conditions, offset, speed

    def switch_on(self, now: int, streams: bool) -> None:
        self.is_on, self.received, self._sent_until = True, 0, -(2**62)
        self.lost = self._to_lose = 0
        self.epoch = now + self._random.uniform(0, 25 * CHUNK)
        latency = self._random.uniform(0, self.conditions.latency * self._rate)
        self.latency = latency if streams else 0.0
        if self.conditions.theta is not None:
            # A fraction of a sample between the ends would give each carrier another fade state.
            self.epoch, self.latency = float(round(self.epoch)), float(round(self.latency))
        self._pieces.clear()

    def transmit(self, start: int, samples: Samples) -> bool:
        """False if it is too late, and then nothing is sent."""
        active = np.flatnonzero(samples)
        if active.size and start + active[0] + self.latency < self.received + _MARGIN:
            return False
        for run in np.split(active, np.flatnonzero(np.diff(active) > _BURST_GAP) + 1):
            if run.size:
                if start + run[0] > self._sent_until + _BURST_GAP:
                    self._is_dropping = self._drops.random() < self.conditions.drop
                    self._burst_start = start + run[0]
                self._sent_until = start + run[-1]
                if not self._is_dropping:
                    first, piece = start + run[0], samples[run[0] : run[-1] + 1]
                    piece = amplified(piece, first - self._burst_start, self.conditions, self._rate)
                    self._pieces.append((first, piece))
        return True

    def lose(self, count: int, underflow: int = 0) -> None:
        """The next `count` received samples vanish, and the transmitter becomes later for good."""
        self._to_lose += count
        self.latency += underflow

    def deliver(self, samples: Samples) -> Samples:
        missing = min(self._to_lose, samples.size)
        self.received += samples.size
        self._to_lose -= missing
        self.lost += missing
        return samples[missing:]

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


class _Paths:
    """One link at unit mean power, the same in both directions."""

    def __init__(self, conditions: Conditions, rate: float, random: np.random.Generator) -> None:
        distance, count = random.uniform(0, 3), conditions.paths
        delays, levels = np.cumsum([0, *random.uniform(0.8, 2, count - 1)]), -4 * np.arange(count)
        if conditions.multipath in MULTIPATH:
            nanoseconds, levels = map(np.array, MULTIPATH[conditions.multipath])
            delays, count = nanoseconds * 1e-9 * rate, len(levels)
        if delays[-1] > _WIDEST_SPREAD:
            raise ValueError(f"the paths may spread over {_WIDEST_SPREAD} samples; lower the rate")
        self.delays = distance + delays
        gains = 10 ** (levels / 20) * np.exp(2j * np.pi * random.random(count))
        waveform = Waveform()
        steering = np.exp(-2j * np.pi * np.outer(waveform.frequencies / 64, self.delays))
        power = (
            np.mean(abs(steering @ gains) ** 2) if not conditions.doppler else gains @ gains.conj()
        )
        self._gains = gains / np.sqrt(power.real)
        self._dopplers = conditions.doppler * np.cos(2 * np.pi * random.random((count, 16)))
        self._phases = 2 * np.pi * random.random((count, 16))

    def gains(self, seconds: Floats) -> Samples:
        """By block and path. Fading is Clarke's model, as a sum of 16 waves."""
        if not self._dopplers.any():
            return self._gains[None]
        waves = np.exp(1j * (2 * np.pi * seconds[:, None, None] * self._dopplers + self._phases))
        return self._gains * waves.sum(axis=2) / 4


class _FlatPath:
    """One link of a held fade state."""

    delays = np.zeros(1)

    def __init__(self, phase: float) -> None:
        self._gains = np.full((1, 1), np.exp(1j * phase))

    def gains(self, seconds: Floats) -> Samples:
        return self._gains


class Medium:
    """Every `draw` has the seed's radios and paths, but noise, drops and start times of its own."""

    def __init__(self, conditions: Conditions, rate: float = 1e6, draw: int = 0) -> None:
        random = np.random.default_rng(conditions.seed)
        self.conditions, self.rate, self.now = conditions, rate, 0
        self._draw = draw
        self.radios = {role: Radio(conditions, rate, random, draw) for role in ROLES}
        for role, ppm in conditions.crystal_errors().items():
            self.radios[role].own_offset = ppm * 1e-6 * conditions.carrier / rate
            self.radios[role].own_speed = 1 + ppm * 1e-6
        self._paths: dict[str, _Paths | _FlatPath] = {
            end: _Paths(conditions, rate, random) for end in "ab"
        }
        self._front_ends = {role: FrontEnd(rate, _branch(random, draw)) for role in ROLES}
        self._noise = {
            role: Channel([-math.inf], seed=conditions.seed, link=link).native()
            for link, role in enumerate(ROLES)
        }
        self._apply()

    def _apply(self) -> None:
        for radio in self.radios.values():
            radio.follow(self.conditions, self.now)
        if self.conditions.theta is not None:
            self._paths = {"a": _FlatPath(0), "b": _FlatPath(self.conditions.theta)}

    def change(self, **conditions: Any) -> None:
        """Sets SNRs, interference and other levels from the next step on."""
        if drawn := conditions.keys() & _DRAWN:
            raise ValueError(f"{min(drawn)} cannot change while the air runs")
        changed = dataclasses.replace(self.conditions, **conditions)
        if (changed.theta is None) != (self.conditions.theta is None):
            raise ValueError("theta can change while the air runs, but not to or from None")
        self.conditions = changed
        self._apply()

    def _phases(self, size: int) -> dict[tuple[str, str], Floats]:
        """By source and sink: what their oscillators add to each block of the next step."""
        conditions, radios = self.conditions, self.radios.items()
        period = conditions.jump_period * self.rate
        if self.now // period < (self.now + size) // period:
            self.radios["b"].transmitter.jump(conditions.phase_jump)
        sending = {role: radio.transmitter.run(size, conditions) for role, radio in radios}
        hearing = {role: radio.receiver.run(size, conditions) for role, radio in radios}
        links = [*((end, "relay") for end in "ab"), *(("relay", end) for end in "ab")]
        if conditions.theta is not None:
            return dict.fromkeys(links, np.zeros_like(sending["relay"]))
        return {(source, sink): sending[source] - hearing[sink] for source, sink in links}

    def step(self, size: int = CHUNK) -> dict[str, Samples]:
        """What each radio that is on receives in the next `size` samples of air time."""
        phases = self._phases(size)
        received, period = {}, self.conditions.lost_period * self.rate
        if self.now // period < (turn := (self.now + size) // period):
            # Each loss eats into the node's lead, so every other one runs its transmitter dry.
            lost = self.conditions.lost_samples
            self.radios[self.conditions.lost_at].lose(lost, 2 * lost * int(turn % 2))
        for role, radio in self.radios.items():
            count = math.ceil((self.now + size - radio.epoch) * radio.speed) - radio.received
            if radio.is_on and count > 0:
                received[role] = radio.deliver(self._receive(role, count, phases))
        self.now += size
        return received

    def _receive(self, role: str, count: int, phases: dict[tuple[str, str], Floats]) -> Samples:
        radio = self.radios[role]
        silence = np.zeros(count, np.complex64)
        heard = silence
        for source in "ab" if role == "relay" else ["relay"]:
            signal = self._propagate(source, role, count, phases[source, role])
            heard = heard if signal is None else heard + signal
        own = radio.sent(radio.received - round(radio.latency), count)
        if own is not None:
            heard = np.where(own != 0, _LEAK * own, heard)
        moment = self._draw * _SAMPLES_A_DRAW + self.now
        heard = heard + _NOISE * self._noise[role].apply(moment % 2**64, silence)[0]
        strongest = max(map(self._level, "ab" if role == "relay" else role))
        return self._front_ends[role].receive(heard, radio.received, strongest, self.conditions)

    def _level(self, end: str) -> float:
        """The RMS at which a burst crosses this end's link."""
        snr = getattr(self.conditions, f"snr_{end}")
        return 10 ** (snr / 20) * float(_NOISE) * math.sqrt(Waveform().used / 64)

    def _propagate(self, source: str, sink: str, count: int, wander: Floats) -> Samples | None:
        sender, receiver = self.radios[source], self.radios[sink]
        time = receiver.epoch + receiver.received / receiver.speed
        position = (time - sender.epoch) * sender.speed - sender.latency
        first = math.floor(position) - _MARGIN
        size = count + 2 * _MARGIN
        sent = with_carrier_leak(sender.sent(first, size), size, self.conditions)
        if sent is None or not sender.is_on:
            return None
        paths = self._paths[end := sink if source == "relay" else source]
        offset = sender.offset - receiver.offset
        gains = paths.gains((time + _BLOCK * np.arange(wander.size)) / self.rate)
        gains = (
            gains
            * (self._level(end) / AMPLITUDE)
            * turn(wander + 2 * np.pi * (offset * time % 1))[:, None]
        )
        step = sender.speed / receiver.speed
        signal = _native.propagate(sent, position - first - paths.delays, step, gains, count)
        return signal * tone(offset / receiver.speed, count)
