"""The phase noise of one transmitter or one receiver."""

import math

import numpy as np

from ... import _native
from ...support.checks import Floats
from .conditions import Conditions

_BLOCK = _native.propagation_block


class Oscillator:
    """Its phase is a random walk. Locked to a reference it walks slowly, and its PLL adds noise
    that is new in every block of the air."""

    def __init__(self, rate: float, phase: float, random: np.random.Generator) -> None:
        self._seconds_a_block, self._phase, self._random = _BLOCK / rate, phase, random

    def jump(self, degrees: float) -> None:
        self._phase += math.radians(degrees)

    def run(self, size: int, conditions: Conditions) -> Floats:
        """The phase in each block of the next `size` samples, and in the block after them."""
        blocks = size // _BLOCK + 1
        if conditions.shared_reference:
            variance_a_second = math.radians(conditions.wander) ** 2
        else:
            variance_a_second = 2 * np.pi * conditions.linewidth
        steps = self._random.normal(0, math.sqrt(variance_a_second * self._seconds_a_block), blocks)
        phases = self._phase + np.cumsum(steps)
        self._phase = phases[-2] % (2 * np.pi)
        if conditions.shared_reference:
            phases += self._random.normal(0, math.radians(conditions.pll_noise), blocks)
        return phases
