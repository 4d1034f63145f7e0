"""Whether the ends' phases hold at the relay for as long as feedback takes."""

import cmath
import enum
import math
from collections import deque
from collections.abc import Mapping

import numpy as np

from ....support.checks import Floats, Samples

_DELAY = 0.15
"""Seconds from a measurement until the burst that is steered by it."""
_LARGEST_STEP = math.radians(15)
"""In that time. With more, a grid gains little even at 10 dB."""
_LARGEST_CHANGE, _NOISE_OF_HEADS = 0.03, 0.3
"""Of the responses' power: what they may change, and what the noise adds to that at 0 dB."""
_WEIGHT = 0.25
"""Of a new measurement in the average."""
_JUDGED = 16
"""Measurements over which the phase error is taken."""
_LEAST_PATIENCE, _MOST_PATIENCE = 0.25, 8.0
_WORTH_HOLDING = 1.0
"""All in seconds. A break costs the bursts under way, which a shorter hold does not win back."""


class Hold(enum.Enum):
    UNKNOWN = "both ends have not been heard yet"
    PHASE_MOVES = "the phase between the ends moves"
    CHANNEL_MOVES = "the channels or the clocks move"
    FAILED = "aligned bursts were lost"
    HOLDS = "the phase holds"


class PhaseWatch:
    """Takes both ends' responses by carrier, each referred to a fixed time of its sender's.

    A's is then `shapes["a"]`, and B's is `shapes["b"]` turned by `turn` radians, but for a factor
    that both share. `noise` is by carrier, in the units of the shapes.
    """

    def __init__(self) -> None:
        self.shapes: dict[str, Samples] = {}
        self.noise: Floats = np.zeros(0)
        self.turn = 0.0
        self.state = Hold.UNKNOWN
        self._turns: deque[tuple[float, float]] = deque()
        self._errors: deque[float] = deque(maxlen=_JUDGED)
        self._seconds = self._steady_since = 0.0
        self._patience, self._averaged = _LEAST_PATIENCE, 0

    @property
    def holds(self) -> bool:
        return self.state is Hold.HOLDS

    @property
    def phase_error(self) -> float | None:
        """Degrees RMS by which the phase has lately moved while feedback was under way."""
        if not self._errors:
            return None
        return math.degrees(math.sqrt(sum(each**2 for each in self._errors) / len(self._errors)))

    def update(self, responses: Mapping[str, Samples], noise: Floats, seconds: float) -> None:
        self._seconds = seconds
        if not self.shapes:
            self.shapes, self.noise, self._steady_since = dict(responses), noise, seconds
        shapes = self.shapes
        # The relay's own oscillator and gain move both ends alike.
        common = np.vdot(shapes["a"], responses["a"]) / _power(shapes["a"]) + 1e-9
        self.turn = cmath.phase(np.vdot(shapes["b"], responses["b"] / common))
        seen = {"a": responses["a"] / common, "b": responses["b"] / common}
        seen["b"] *= cmath.exp(-1j * self.turn)
        step = self._step()
        if abs(step) > _LARGEST_STEP:
            self._break(Hold.PHASE_MOVES)
        elif self._has_changed(seen):
            self._break(Hold.CHANNEL_MOVES)
        elif not self.holds and seconds >= self._steady_since + self._patience:
            self.state = Hold.HOLDS
            self._errors.clear()
        self._errors.append(step)
        if self._averaged:
            self._average(seen, noise / abs(common) ** 2)
        else:
            # Afresh, also in scale, which would else run away with responses that are unrelated.
            scale = abs(common)
            self.shapes, self.noise = {end: scale * each for end, each in seen.items()}, noise
        self._averaged += 1

    def upset(self) -> None:
        """For bursts that were lost although the phase seemed to hold."""
        if self.holds:
            self._break(Hold.FAILED)

    def _step(self) -> float:
        """Since the measurement that a burst of now would have been steered by."""
        turns = self._turns
        turns.append((self._seconds, self.turn))
        while len(turns) > 2 and turns[1][0] <= self._seconds - _DELAY:
            turns.popleft()
        return math.remainder(self.turn - turns[0][1], math.tau)

    def _has_changed(self, seen: Mapping[str, Samples]) -> bool:
        excess = 0.0
        for end, shape in self.shapes.items():
            change = _power(seen[end] - shape) - _NOISE_OF_HEADS * float(self.noise.sum())
            excess += change / _power(shape)
        return excess > _LARGEST_CHANGE

    def _average(self, seen: Mapping[str, Samples], noise: Floats) -> None:
        weight = max(_WEIGHT, 1 / (self._averaged + 1))
        self.shapes = {end: it + weight * (seen[end] - it) for end, it in self.shapes.items()}
        self.noise = self.noise + weight * (noise - self.noise)

    def _break(self, cause: Hold) -> None:
        if self.holds:
            held = self._seconds - self._steady_since - self._patience
            longer = min(2 * self._patience, _MOST_PATIENCE)
            self._patience = longer if held < _WORTH_HOLDING else _LEAST_PATIENCE
        self.state, self._steady_since, self._averaged = cause, self._seconds, 0


def _power(values: Samples) -> float:
    return float(np.vdot(values, values).real) + 1e-30
