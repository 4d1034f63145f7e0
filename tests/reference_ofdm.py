"""The OFDM waveform in NumPy, which lib/core/ofdm must match on a clean channel.

The tracker's model is h(t, f) = H(f) exp(j (phase(t) + drift * t * f)): a response within
the prefix, a common phase that wanders, and a slope that grows with the offset between the clocks.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from gnuradio.pnc.radio.ofdm.waveform import TRAINING_SYMBOLS, KnownCells, Waveform
from gnuradio.pnc.support.checks import Samples
from numpy.typing import NDArray
from scipy import fft

_ROUNDS = 3
_MAX_CLOCK_OFFSET = 60e-6
_PHASE_WALK = 0.003
"""Variance in rad^2 that the phase is expected to gain per symbol."""
_TINY = 1e-30

Complexes = NDArray[np.complexfloating]


@dataclass(frozen=True)
class Track:
    gains: Samples
    """By symbol and used carrier."""
    noise_var: float
    power: float
    offset: float
    """The carrier offset in cycles per sample."""


def turn(angles):
    return np.exp(1j * angles)


@lru_cache(maxsize=8)
def _response_basis(waveform: Waveform) -> Complexes:
    """Spans the frequency responses of all delays within the prefix."""
    delays = np.arange(-1, waveform.prefix + 1, 0.25)
    steering = np.exp(-2j * np.pi * np.outer(waveform.frequencies, delays) / waveform.carriers)
    basis, strengths, _ = np.linalg.svd(steering, full_matrices=False)
    return basis[:, strengths > 0.01 * strengths[0]]


def _sums(index: NDArray[np.intp], values: Complexes, size: int) -> Complexes:
    return np.bincount(index, values.real, size) + 1j * np.bincount(index, values.imag, size)


def _smooth(values: Complexes, forgetting: float) -> Complexes:
    """A two-sided exponential average, which is optimal for a random walk."""
    reach = int(5 / forgetting)
    weights = np.exp(-forgetting * abs(np.arange(-reach, reach + 1)))
    return np.convolve(values, weights)[reach:-reach]


def _search(
    waveform: Waveform, agreement: Complexes, known: KnownCells, symbols: int
) -> tuple[float, float]:
    """The drift, and the spin of the common phase in rad per symbol, that best line up the known
    cells. The drifts tried are 2 rad apart at the band's edge and the burst's end."""
    step = 2 / (symbols * waveform.used / 2)
    limit = 2 * np.pi * _MAX_CLOCK_OFFSET * waveform.symbol_length / waveform.carriers
    drifts = step * np.arange(-round(limit / step), round(limit / step) + 1)
    lever = known.symbol * waveform.frequencies[known.carrier]
    rows = [_sums(known.symbol, agreement * turn(-drift * lever), symbols) for drift in drifts]
    size = fft.next_fast_len(max(8 * symbols, 1024))
    strength = abs(fft.fft(np.array(rows), size))
    row, column = divmod(int(np.argmax(strength)), size)
    return float(drifts[row]), float(2 * np.pi * fft.fftfreq(size)[column])


def track(waveform: Waveform, grid: Samples, known: KnownCells) -> Track:
    symbols, used = grid.shape
    basis, frequency = _response_basis(waveform), waveform.frequencies[known.carrier]
    weight = abs(known.values) ** 2
    matched = grid[known.symbol, known.carrier].astype(complex) * known.values.conj()

    def fit_response(turned_back: Complexes, cells: slice) -> Complexes:
        carrier = known.carrier[cells]
        mean = _sums(carrier, turned_back[cells], used) / np.bincount(carrier, weight[cells], used)
        return np.einsum("fb,b", basis, np.einsum("fb,f", basis.conj(), mean))

    def noise_of(turned_back: Complexes, response: Complexes, cells: slice) -> float:
        residual = (turned_back - weight * response[known.carrier])[cells]
        return float(np.sum(abs(residual) ** 2 / weight[cells]) / (residual.size - basis.shape[1]))

    training, everything = slice(TRAINING_SYMBOLS * used), slice(None)
    response = fit_response(matched, training)
    noise_var = noise_of(matched, response, training)
    time = np.arange(symbols)
    centred = known.symbol - np.average(known.symbol, weights=weight)
    lever = centred * frequency
    drift, spin = _search(waveform, matched * response[known.carrier].conj(), known, symbols)
    steady = turn(spin * time)
    straightened = matched * turn(-drift * lever)
    response = fit_response(straightened, training)
    for _ in range(_ROUNDS):
        expected = response[known.carrier]
        power = float(np.mean(abs(response) ** 2)) + _TINY
        phase_variance = noise_var / (2 * power * used / 13) + _TINY
        forgetting = float(np.clip(np.sqrt(_PHASE_WALK / phase_variance), 0.02, 1))
        common = _sums(known.symbol, straightened * expected.conj(), symbols) * steady.conj()
        phase = turn(np.angle(_smooth(common, forgetting))) * steady
        turned_back = straightened * phase[known.symbol].conj()

        response = fit_response(turned_back, everything)
        expected = response[known.carrier]
        curvature = np.sum(weight * abs(expected * lever) ** 2) + _TINY
        drift += np.sum((turned_back * expected.conj()).imag * lever) / curvature
        straightened = matched * turn(-drift * lever)
        noise_var = noise_of(straightened * phase[known.symbol].conj(), response, everything)

    slope = turn(np.outer(drift * (time + centred[0] - known.symbol[0]), waveform.frequencies))
    gains: Samples = np.multiply(slope * phase[:, None], response, dtype=np.complex64)
    return Track(gains, noise_var + _TINY, power, spin / (2 * np.pi * waveform.symbol_length))


def modulate(waveform, role, segments):
    layout = waveform.layout(role, [len(segment) for segment in segments])
    grid = np.zeros((layout.symbols, waveform.used), complex)
    grid.ravel()[layout.data] = np.concatenate(segments) * layout.scrambler
    known = layout.known[role]
    grid[known.symbol, known.carrier] = known.values
    bins = np.zeros((layout.symbols, waveform.carriers), complex)
    bins[:, waveform.frequencies] = grid
    body = fft.ifft(bins, norm="forward") * 0.2 / np.sqrt(waveform.used)
    return np.hstack([body[:, -waveform.prefix :], body]).ravel()


def matches(samples, preamble):
    """At each position, the share of the energy that matches."""
    match = abs(np.correlate(samples, preamble / np.linalg.norm(preamble))) ** 2
    return match / np.convolve(abs(samples) ** 2, np.ones(preamble.size), "valid")
