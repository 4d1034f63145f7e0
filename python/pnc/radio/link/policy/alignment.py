"""The relay's grids: when there is one, what it holds, and when the ends may use it."""

import math
from dataclasses import dataclass, field

import numpy as np

from ....support.checks import Floats, Samples
from ...ofdm.waveform import Waveform
from ..phy.aligned import taps_of
from ..wire.grids import Grid, GridRate, ResponseFields
from .loading import best_loading
from .outer_loop import OuterLoop
from .phase_watch import PhaseWatch

_FIRST_RENEWAL, _RENEWAL = 0.2, 0.4
"""Seconds between grids: until one is in use, and from then on. Each costs one cell."""
_KEPT_GRIDS = 6
"""Far more than slots that are planned or on the air can name."""
_FIRST_EXCESS, _WEIGHT = 0.8, 0.2
"""dB by which errors of the estimates add to the noise, until bursts have shown it; and the weight
of each of those."""
_LEAST_EXCESS = -0.5
"""A wide spread measures a little too small, as sums cross over to other points. Still less shows
that the grid's level was wrong, as after a step of the gain."""
_USUAL_LOSS = 0.04
"""Of a burst's words. A loading is chosen to lose one now and then, so that needs no margin."""
_FAILURES = 2
"""So many bursts in a row that are mostly lost end the alignment. One may have been jammed."""


@dataclass(frozen=True)
class Sighting:
    """One end's response at full power, as if its bursts began with a `shift` of 0."""

    response: Samples
    noise: Floats
    shift: int
    """That of this burst."""
    held_grid: int


@dataclass
class _Issued:
    grid: Grid
    rate: GridRate
    level: float
    margin: float
    """The outer loop's offset when it was chosen."""
    is_current: bool = True
    held_by: set[str] = field(default_factory=set)


class Alignment:
    def __init__(self, waveform: Waveform) -> None:
        self._waveform, self.watch = waveform, PhaseWatch()
        self._issued: dict[int, _Issued] = {}
        """By number, from the oldest on."""
        self._shifts: dict[str, int] = {}
        self._of_a: Sighting | None = None
        self._issued_at = -math.inf
        self._excess, self._loop, self._failures = _FIRST_EXCESS, OuterLoop(), 0

    @property
    def grids(self) -> dict[int, Grid]:
        return {number: issued.grid for number, issued in self._issued.items()}

    @property
    def rate(self) -> GridRate | None:
        """Of the newest grid that both ends hold."""
        usable = [it for it in self._issued.values() if it.is_current and len(it.held_by) == 2]
        return usable[-1].rate if usable else None

    def hear(self, end: str, sighting: Sighting, seconds: float) -> None:
        """A's burst of a cycle comes before B's."""
        self._shifts[end] = sighting.shift
        for number, issued in self._issued.items():
            if number == sighting.held_grid:
                issued.held_by.add(end)
            elif not sighting.held_grid:
                issued.held_by.discard(end)
        if end == "a":
            self._of_a = sighting
        elif self._of_a:
            of_a, self._of_a = self._of_a, None
            responses = {"a": of_a.response, "b": sighting.response}
            self.watch.update(responses, (of_a.noise + sighting.noise) / 2, seconds)
            self._drop_if_broken()

    def report(self, number: int, share_lost: float, spread: float | None) -> None:
        """What became of the words on this grid, and how far its sums lay from their points."""
        issued = self._issued.get(number)
        if issued is None or not issued.is_current:
            return
        if share_lost <= _USUAL_LOSS:
            self._loop.on_frame(0)
        elif issued.margin >= self._loop.offset:
            # Losses on a grid from before the last step up would only raise the offset twice.
            self._loop.on_frame(share_lost)
        self._failures = self._failures + 1 if share_lost > 0.5 else 0
        if self._failures >= _FAILURES:
            self.watch.upset()
            self._drop_if_broken()
        if spread:
            found = -10 * math.log10(2 * spread**2)
            self._excess += _WEIGHT * (max(issued.level - found, _LEAST_EXCESS) - self._excess)

    def _drop_if_broken(self) -> None:
        if not self.watch.holds:
            self._failures = 0
            for issued in self._issued.values():
                issued.is_current = False

    def next_grid(self, seconds: float) -> Grid | None:
        """For the downlink, if one is due."""
        wait = _RENEWAL if self.rate else _FIRST_RENEWAL
        if not self.watch.holds or seconds < self._issued_at + wait:
            return None
        self._issued_at, shapes = seconds, self.watch.shapes
        powers = np.array([abs(shapes[end]) ** 2 for end in "ab"])
        margin = self._loop.offset
        loading = best_loading(powers, self.watch.noise, self._excess + margin)
        self._loop.rest()
        if loading is None:
            return None
        responses = [self._fields(end, shapes[end] / loading.spacing) for end in "ab"]
        grid = Grid.after(next(reversed(self._issued), 0), loading.rate, responses, loading.bits)
        used = loading.bits[loading.bits > 0]
        rate = GridRate(grid.number, grid.rung, used.size / loading.bits.size, used.mean() - 1)
        self._issued[grid.number] = _Issued(grid, rate, loading.level, margin)
        if len(self._issued) > _KEPT_GRIDS:
            del self._issued[next(iter(self._issued))]
        return grid

    def _fields(self, end: str, response: Samples) -> ResponseFields:
        """With its present shift the end arrives at the slot's start, where the taps lie."""
        shift = self._shifts[end]
        taps = taps_of(response * self._waveform.delay(shift), self._waveform)
        return ResponseFields.of(taps, shift)
