"""What the measurements say of the channels."""

from collections import deque

import numpy as np

from ....support.checks import Floats

FALL = 2
"""A fall of so many dB is believed at once. Anything else is averaged."""
_WEIGHT = 0.3
"""Of a new measurement in the average."""
_KEPT_STATES = 4
_NARROW = 0.8
"""Phases whose phasors have a mean of this length lie within about 40 degrees either way."""
_ALL_PHASES = np.arange(8) * np.pi / 8
"""Half a circle, after which every pair of constellations repeats itself."""


class SnrEstimate:
    """Of one link, in dB by carrier."""

    def __init__(self, snrs: Floats) -> None:
        self.usual = self.latest = snrs

    def update(self, snrs: Floats) -> float:
        """Returns the dB by which the SNR has fallen; 0 unless that is more than `FALL`."""
        self.latest = snrs
        fall = float((self.usual - snrs).mean())
        if fall > FALL:
            self.usual = snrs
            return fall
        self.usual = self.usual + _WEIGHT * (snrs - self.usual)
        return 0

    def cases(self) -> Floats:
        """A row for each way in which the link may turn out, all equally likely."""
        return self.usual[None]


class FadeEstimate:
    """The phase of h_b / h_a in shared slots. A network map can suit it only if it holds for a
    word, and the relay can count on one phase only if that also holds from burst to burst."""

    def __init__(self) -> None:
        self._bursts: deque[Floats] = deque(maxlen=_KEPT_STATES)
        self.measured_at: float | None = None

    def update(self, phases: Floats, seconds: float) -> None:
        self._bursts.append(phases)
        self.measured_at = seconds

    @property
    def is_promising(self) -> bool:
        """Whether only one burst has been seen, and its phase held."""
        return len(self._bursts) == 1 and _is_narrow(self._bursts[0])

    def cases(self) -> list[Floats]:
        """The phases that a coming word may have, in each of some cases; none if a word's own
        phases are spread, so that B might as well rotate."""
        if not self._bursts or not all(map(_is_narrow, self._bursts)):
            return []
        together = np.concatenate(self._bursts)
        if len(self._bursts) > 1 and _is_narrow(together):
            return [together]
        return [self._bursts[-1] + shift for shift in _ALL_PHASES]


def _is_narrow(phases: Floats) -> bool:
    return bool(abs(np.exp(1j * phases).mean()) > _NARROW)
