"""What the measurements say of the channels."""

import bisect
from collections import deque

import numpy as np

from ....support.checks import Floats

FALL = 2
"""A fall of so many dB is believed at once. Anything else is averaged."""
_WEIGHT = 0.3
"""Of a new measurement in the average."""
_DELAY = 0.14
"""Seconds from a measurement until the frame that was chosen by it."""
_SPACING, _REMEMBERED = 0.04, 80
"""Measurements are kept so many seconds apart, and so many of them: a few fades at 1 Hz."""
_CHANGE = 1.2
"""dB in that delay, which the noise of a measurement does not explain."""
_JUDGED, _RESTLESS, _CALM = 40, 8, 3
"""Of so many measurements: more changes than the second number begin fading, and no more than the
third end it."""
_CASES = 12
_KEPT_STATES = 4
_NARROW = 0.8
"""Phases whose phasors have a mean of this length lie within about 40 degrees either way."""
_ALL_PHASES = np.arange(8) * np.pi / 8
"""Half a circle, after which every pair of constellations repeats itself."""


class SnrEstimate:
    """Of one link, in dB by carrier. A steady link has its average. One that fades is described by
    what it has been of late, for it will have changed before a choice is on the air."""

    def __init__(self, snrs: Floats) -> None:
        self.usual = self.latest = snrs
        self._times: deque[float] = deque(maxlen=_REMEMBERED)
        self._history: deque[Floats] = deque(maxlen=_REMEMBERED)
        self._levels: deque[float] = deque(maxlen=_REMEMBERED)
        self._changes: deque[bool] = deque(maxlen=_JUDGED)
        self.is_fading = False
        self.correlation = 0.0
        """In fading, between a measurement and the frame that is chosen by it."""
        self._cases: Floats | None = None

    def update(self, snrs: Floats, seconds: float) -> float:
        """Returns the dB by which a steady link has fallen; 0 unless that is more than `FALL`."""
        self.latest, self._cases = snrs, None
        if not self._times or seconds > self._times[-1] + _SPACING:
            self._remember(snrs, seconds)
        fall = float((self.usual - snrs).mean())
        if fall > FALL and not self.is_fading:
            self.usual = snrs
            return fall
        self.usual = self.usual + _WEIGHT * (snrs - self.usual)
        return 0

    def _remember(self, snrs: Floats, seconds: float) -> None:
        self._times.append(seconds)
        self._history.append(snrs)
        self._levels.append(float(snrs.mean()))
        if (earlier := bisect.bisect(self._times, seconds - _DELAY) - 1) >= 0:
            self._changes.append(abs(self._levels[-1] - self._levels[earlier]) > _CHANGE)
        # A single step shows in a few measurements only, and is no fading.
        self.is_fading = sum(self._changes) > (_CALM if self.is_fading else _RESTLESS)

    def cases(self) -> Floats:
        """A row for each way in which the link may turn out, all equally likely."""
        if not self.is_fading:
            return self.usual[None]
        if self._cases is None:
            self._cases = self._predicted()
        return self._cases

    def _predicted(self) -> Floats:
        """Each earlier measurement is moved by as much as the present differs from what preceded
        it, times the correlation over that time. For fast fading that is 0."""
        times, levels = np.array(self._times), np.array(self._levels)
        before = levels[np.maximum(np.searchsorted(times, times - _DELAY) - 1, 0)]
        centred = before - before.mean()
        self.correlation = float(np.clip(centred @ levels / (centred @ centred + 1e-9), 0, 1))
        shifts = self.correlation * (self.latest.mean() - before)
        moved = np.array(self._history) + shifts[:, None]
        quantiles = ((np.arange(_CASES) + 0.5) / _CASES * len(moved)).astype(int)
        return moved[np.argsort(levels + shifts)[quantiles]]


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
