"""What real transmitters, real receivers and real spectrum add to a signal."""

import math

import numpy as np

from ...support.checks import Samples
from ..ofdm.tracking import tone
from ..ofdm.waveform import AMPLITUDE
from .conditions import Conditions

_USUAL_HEADROOM = 20


def amplitude(level: float) -> float:
    return 10 ** (level / 20)


def amplified(samples: Samples, since_start: int, conditions: Conditions, rate: float) -> Samples:
    """A piece of a burst, `since_start` samples into it, as it leaves the amplifier."""
    if since_start < (ramp := conditions.ramp * rate) and ramp > 1:
        rise = (since_start + 1 + np.arange(samples.size, dtype=np.float32)) / np.float32(ramp)
        samples = samples * np.minimum(rise, 1)
    if conditions.backoff is not None:
        # Rapp's model of a solid-state amplifier, with a smoothness of 2.
        drive = abs(samples) / np.float32(AMPLITUDE * amplitude(conditions.backoff))
        samples = samples / (1 + drive**4) ** 0.25
    return samples


def with_carrier_leak(sent: Samples | None, count: int, conditions: Conditions) -> Samples | None:
    """An oscillator also leaks between bursts."""
    if conditions.carrier_leak is None:
        return sent
    leak = np.full(count, AMPLITUDE * amplitude(conditions.carrier_leak), np.complex64)
    return leak if sent is None else sent + leak


class FrontEnd:
    """One receiver, from its antenna to its samples."""

    def __init__(self, rate: float, random: np.random.Generator) -> None:
        self._rate, self._random = rate, random
        self._dc = np.exp(2j * np.pi * random.random())
        self._burst_phase = random.random()

    def receive(
        self, samples: Samples, first: int, strongest: float, conditions: Conditions
    ) -> Samples:
        """`first` is the number of the first sample, and `strongest` that signal's RMS."""
        samples = self._interfered(samples, first, strongest, conditions)
        if conditions.gain_step:
            is_up = self._seconds(first, samples.size) // conditions.gain_period % 2
            samples = samples * amplitude(conditions.gain_step) ** is_up
        if conditions.iq_gain or conditions.iq_phase:
            skew = math.radians(conditions.iq_phase)
            quadrature = samples.imag * math.cos(skew) + samples.real * math.sin(skew)
            samples = samples.real + 1j * amplitude(conditions.iq_gain) * quadrature
        if conditions.dc is not None:
            samples = samples + strongest * amplitude(conditions.dc) * self._dc
        return self._converted(samples.astype(np.complex64, copy=False), strongest, conditions)

    def _seconds(self, first: int, count: int) -> np.ndarray:
        return (first + np.arange(count)) / self._rate

    def _interfered(
        self, samples: Samples, first: int, strongest: float, conditions: Conditions
    ) -> Samples:
        if conditions.tone is not None:
            frequency = conditions.tone_frequency / self._rate
            start = strongest * amplitude(conditions.tone) * np.exp(2j * np.pi * frequency * first)
            samples = samples + np.complex64(start) * tone(frequency, samples.size)
        if conditions.bursts is not None:
            seconds = self._seconds(first, samples.size) + self._burst_phase
            is_hit = seconds % conditions.burst_period < conditions.burst_length
            spread = strongest * amplitude(conditions.bursts) / math.sqrt(2)
            samples = samples.copy()
            samples[is_hit] += self._random.normal(0, spread, 2 * is_hit.sum()).view(complex)
        return samples

    def _converted(self, samples: Samples, strongest: float, conditions: Conditions) -> Samples:
        if conditions.headroom is None and not conditions.adc_bits:
            return samples
        headroom = _USUAL_HEADROOM if conditions.headroom is None else conditions.headroom
        full_scale = np.float32(strongest * amplitude(headroom) + 1e-30)
        parts = np.clip(samples.view(np.float32) / full_scale, -1, 1)
        if conditions.adc_bits:
            steps = np.float32(2 ** (conditions.adc_bits - 1))
            parts = np.rint(parts * steps) / steps
        return parts.view(np.complex64)
