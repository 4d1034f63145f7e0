"""Phasors, and the channel tracker of lib/core/ofdm on a grid of one's own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...support.checks import Floats, Samples
from .waveform import KnownCells, Layout, Waveform

Complexes = NDArray[np.complexfloating]


@dataclass(frozen=True)
class Track:
    gains: Samples
    """By symbol and used carrier."""
    noise_var: float
    power: float
    offset: float
    """The carrier offset in cycles per sample."""


def turn(angles: Floats) -> Samples:
    """exp(j angles), several times faster in single precision."""
    single = np.asarray(angles, np.float32)
    result = np.empty(single.shape, np.complex64)
    result.real, result.imag = np.cos(single), np.sin(single)
    return result


def tone(frequency: float, count: int) -> Samples:
    """`frequency` is in cycles per sample."""
    coarse, fine = (
        np.exp(2j * np.pi * frequency * np.arange(*r)) for r in ((0, count, 256), [256])
    )
    return np.outer(coarse.astype(np.complex64), fine.astype(np.complex64)).ravel()[:count]


def track(waveform: Waveform, grid: Samples, known: KnownCells) -> Track:
    """One transmitter's channel through a grid of symbols by used carriers."""
    cells, ones = np.arange(grid.size), np.ones(grid.size, np.complex64)
    reception = Layout(len(grid), {"": known}, cells, ones, waveform).native.equalise([0], grid)
    (arrival,) = reception.arrivals
    gains = arrival.gains * abs(grid.ravel()) / (abs(reception.y) + 1e-30)
    power = float(np.mean(abs(arrival.response) ** 2))
    return Track(gains.reshape(grid.shape), float(reception.noise.mean()), power, arrival.offset)
