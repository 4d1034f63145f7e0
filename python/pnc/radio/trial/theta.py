"""Holding the phase of h_b / h_a on radios with one reference, by turning and delaying B."""

import cmath
import math
from collections import deque

import numpy as np

from ...support.checks import Samples
from ..ofdm.waveform import Waveform
from ..slots.headers import MOST_DELAY, STEER_NUMBERS, STEPS_A_SAMPLE, Steer

_ROUND = 4
"""Frames that are averaged for one correction."""
_CLOSE_TURN, _CLOSE_DELAY = math.radians(8), 0.08
"""The delay is in samples, and turns the outermost carriers by 12 degrees."""
_FLAT = 0.9
"""The length of the mean phasor, if the carriers' phases lie within about 25 degrees RMS."""
_GENTLE = 0.5
"""The share of an error that is corrected once it is small, for some of it is noise."""
_JUDGED, _MOST_MISSES = 24, 18
"""Of so many rounds, so many may miss before the trial gives up."""
_STEPS = np.arange(-MOST_DELAY * STEPS_A_SAMPLE, MOST_DELAY * STEPS_A_SAMPLE)


class ThetaHold:
    """`steer` is for the beacon. A frame's `fade` is h_b times the conjugate of h_a, by carrier."""

    def __init__(self, theta: float, waveform: Waveform) -> None:
        self._theta, self.steer = theta, Steer(number=1)
        self._undelayed = np.array([waveform.delay(-step / STEPS_A_SAMPLE) for step in _STEPS])
        self._fades: list[Samples] = []
        self._misses: deque[str] = deque(maxlen=_JUDGED)
        """For each round, why it missed; empty if it did not."""

    @property
    def is_settled(self) -> bool:
        """One round may come close by chance."""
        return len(self._misses) >= 2 and not (self._misses[-1] or self._misses[-2])

    def error_of(self, fade: Samples) -> float:
        """In degrees, of the whole frame."""
        return abs(math.degrees(cmath.phase(fade.sum() * cmath.exp(-1j * self._theta))))

    def hear(self, fade: Samples, steer_number: int) -> None:
        """Some frames obey an older steer. It raises if the phase cannot be held."""
        if steer_number == self.steer.number:
            self._fades.append(fade)
        if len(self._fades) == _ROUND:
            self._correct(np.array(self._fades))
            self._fades = []
        causes = [cause for cause in self._misses if cause]
        if len(causes) > _MOST_MISSES:
            raise RuntimeError(f"theta cannot be held: {max(causes, key=causes.count)}")

    def _correct(self, fades: Samples) -> None:
        by_delay = fades @ self._undelayed.T
        best = int(abs(by_delay).sum(axis=0).argmax())
        phasors, late = by_delay[:, best], _STEPS[best] / STEPS_A_SAMPLE
        error = cmath.phase(phasors.sum() * cmath.exp(-1j * self._theta))
        # Weak carriers count as much as strong ones, since a word lies on all of them alike.
        directions = np.exp(1j * np.angle(fades * self._undelayed[best]))
        if abs(directions.mean(axis=1)).mean() < _FLAT:
            miss = "the carriers have different phases; use cables, or a lower rate"
        elif abs(error) > _CLOSE_TURN or abs(late) > _CLOSE_DELAY:
            miss = "the phase between the ends moves; are all three radios on one 10 MHz reference?"
        else:
            miss = ""
        self._misses.append(miss)
        share = 1 if miss else _GENTLE
        delay = self.steer.delay - round(share * _STEPS[best])
        self.steer = Steer(
            number=self.steer.number % (STEER_NUMBERS - 1) + 1,
            turn=self.steer.turn - share * error,
            delay=int(np.clip(delay, _STEPS[0], _STEPS[-1])),
        )
