"""Which rung each link can carry, from measured SNRs and frame errors."""

import bisect
import itertools
from collections.abc import Hashable

import numpy as np

from ....support.checks import Floats
from ..phy.information import needed, pair_rate, single_rate
from ..wire.messages import MOST_ATTENUATION
from ..wire.rungs import (
    LOWEST,
    PAIRS,
    SINGLES,
    Rung,
    Shape,
    bits_of,
    layered_pairs,
    layered_singles,
    rungs_of,
)

_FIRST_MARGIN, _LEAST_MARGIN, _MOST_MARGIN = 0.3, -0.2, 15
_LEAST_SETBACK, _SETBACK, _RECOVERY = 0.25, 1.5, 0.008
"""dB by which a margin rises with a frame error and with the share that it has cost, and by which
all fall with each loaded cycle."""
_FALL = 2
"""A fall of so many dB is believed at once. Anything else is averaged."""
_UNSTEADY, _STEADYING, _CAUTION = 0.25, 1.1, 0.8
"""After a fall the SNRs rest on few bursts, so margins are up to `_CAUTION` dB wider."""
_ALREADY_GRANTED = 5
"""Bursts after a setback that were planned before it, and so do not earn another."""
_INFORMATION_PER_DB = 0.02
_DENSE_LOSS = 0.012
"""Of information: a sum with 16QAM has points so close that errors of the gains count."""
_LIGHT_HEADS = 0.72
"""The information of QPSK above which light heads are safe: about 4 dB on a flat channel."""
_WIDEST_GAP = 10
"""dB by which the stronger end may arrive above the weaker. Its distortion rises with it."""

_REVIEW = 9
"""Bursts between two choices of the rungs, unless something happens. Choosing takes a while."""


def _highest(modulations: tuple[Shape, ...], information: float) -> Rung | None:
    rungs = rungs_of(modulations)
    fitting = bisect.bisect(rungs, information, key=lambda rung: needed(rung.rate))
    return rungs[fitting - 1] if fitting else None


def _rows_for(end: str, shape: Shape) -> int | None:
    """Of a layered downlink, B needs the first layer alone."""
    return None if isinstance(shape, str) else bits_of(shape) // (2 if end == "b" else 1)


def _name_of(pair: tuple[Shape, ...]) -> tuple[str, ...]:
    """The same for all lambdas."""
    return tuple(map(str, pair))


class Ladder:
    """A link is ("up", end) or ("down", end). Its SNRs are in dB by carrier, at full power.

    Each link, and each pair of constellations, has a margin that frame errors raise.
    """

    def __init__(self, lambda1: float | None = None, lambda2: float | None = None) -> None:
        self._layered_kinds = {"up": layered_pairs(lambda1), "down": layered_singles(lambda2)}
        self._layered: dict[str, Rung | None] = {}
        self._snrs: dict[tuple[str, str], Floats] = {}
        self._margins: dict[Hashable, float] = {}
        self._chosen: dict[tuple[str, str], tuple[Rung, bool]] = {}
        self._spared_until: dict[Hashable, int] = {}
        self._pairs: list[Rung] | None = None
        self._measurements = 0
        self.steadiness = 1.0
        """Low after a fall. Cycles are shorter by as much, so that losses are repaired sooner."""
        # The tables take a moment, which a running radio does not have.
        for pair in PAIRS:
            pair_rate(pair, np.zeros(1), np.zeros(1))
        for modulation in SINGLES:
            single_rate(modulation, np.zeros(1))

    def measure(self, end: str, up: Floats, down: Floats) -> None:
        """The end has measured `down` a cycle earlier. So where only `up` has fallen, the downlink
        is taken to have fallen as far."""
        fall = self._update(("up", end), up)
        if fall and (down - self._snrs["down", end]).mean() > -_FALL:
            down = down - fall
        elif self.is_unsettled:
            # It may have been measured across the fall.
            down = np.minimum(down, self._snrs.get(("down", end), down))
        self._update(("down", end), down)
        self._measurements += 1
        if self._measurements % _REVIEW == 0:
            self._review()

    def unsettle(self) -> None:
        """After a fall of the SNR, or a jump in an end's timing."""
        self.steadiness = _UNSTEADY
        self._review()

    @property
    def is_unsettled(self) -> bool:
        return self.steadiness < _UNSTEADY * _STEADYING**2

    def _review(self) -> None:
        self._chosen.clear()
        self._layered.clear()
        self._pairs = None

    def _update(self, link: tuple[str, str], snrs: Floats) -> float:
        """Returns the fall, if it is one."""
        known = self._snrs.get(link, snrs)
        fall = float((known - snrs).mean())
        has_fallen = fall > _FALL
        self._snrs[link] = snrs if has_fallen else known + 0.3 * (snrs - known)
        if has_fallen:
            self.unsettle()
        return fall * has_fallen

    def _lowered(self, key: Hashable, snrs: Floats) -> Floats:
        return snrs - (self._margins.get(key, _FIRST_MARGIN) + _CAUTION * (1 - self.steadiness))

    def _choice(self, link: tuple[str, str]) -> tuple[Rung, bool]:
        if link not in self._snrs:
            return LOWEST, False
        if link not in self._chosen:
            snrs = self._lowered(link, self._snrs[link])
            rungs = [_highest((name,), single_rate(name, snrs)) or LOWEST for name in SINGLES]
            is_light = single_rate("qpsk", self._snrs[link]) > _LIGHT_HEADS
            self._chosen[link] = min(rungs, key=lambda rung: rung.symbols(60)), is_light
        return self._chosen[link]

    def single(self, direction: str, ends: str) -> Rung:
        """For one end, or for a downlink that both must decode."""
        rungs = [self._choice((direction, end))[0] for end in ends]
        return max(rungs, key=lambda rung: rung.symbols(60))

    def needs_robust_heads(self, direction: str, ends: str) -> bool:
        return not all(self._choice((direction, end))[1] for end in ends)

    def attenuations(self) -> dict[str, int]:
        """For a slot that both ends share."""
        gap = float((self._snrs["up", "a"] - self._snrs["up", "b"]).mean())
        return {
            end: min(max(int(sign * gap - _WIDEST_GAP), 0), MOST_ATTENUATION)
            for end, sign in (("a", 1), ("b", -1))
        }

    def _pair_rate(self, pair: tuple[Shape, ...], allowance: float = 0) -> float:
        snrs = (
            self._snrs["up", end] - less + allowance for end, less in self.attenuations().items()
        )
        key = _name_of(pair)
        # Where the ends limit each other more than noise does, a lower SNR would change little.
        rate = pair_rate(pair, *(self._lowered(key, each) for each in snrs))
        rate -= _DENSE_LOSS * (max(map(bits_of, pair)) > 2)
        return rate - _INFORMATION_PER_DB * self._margins.get(key, _FIRST_MARGIN)

    def pairs(self) -> list[Rung]:
        """The highest rung of each pair of constellations that has one."""
        if self._pairs is None:
            self._pairs = [r for pair in PAIRS if (r := _highest(pair, self._pair_rate(pair)))]
        return self._pairs

    def prepare_layers(self) -> None:
        """Makes their tables, which take a third of a second."""
        for pair in self._layered_kinds["up"]:
            pair_rate(pair, np.zeros(1), np.zeros(1))
        for (shape,), end in itertools.product(self._layered_kinds["down"], "ab"):
            single_rate(shape, np.zeros(1), _rows_for(end, shape))

    def layered(self, direction: str) -> Rung | None:
        """The fastest of H-PNC's rungs. Of lambdas that give it, the one with the most to spare."""
        if direction not in self._layered and len(self._snrs) == 4:
            rate = self._pair_rate if direction == "up" else self._layered_downlink_rate
            rates = {kind: rate(kind) for kind in dict.fromkeys(self._layered_kinds[direction])}
            rungs = filter(None, itertools.starmap(_highest, rates.items()))
            self._layered[direction] = max(
                rungs, key=lambda r: (r.layer / r.unit_bits, rates[r.modulations]), default=None
            )
        return self._layered.get(direction)

    def _layered_downlink_rate(self, kind: tuple[Shape, ...]) -> float:
        return min(self._single_rate(("down", end), kind[0]) for end in "ab")

    def _single_rate(self, link: tuple[str, str], shape: Shape, allowance: float = 0) -> float:
        snrs = self._lowered(link, self._snrs[link]) + allowance
        return single_rate(shape, snrs, _rows_for(link[1], shape))

    def has_fallen_below(self, link: tuple[str, str], rung: Rung) -> bool:
        if rung.is_paired:
            return self._pair_rate(rung.modulations, _FALL) < needed(rung.rate)
        return self._single_rate(link, rung.modulations[0], _FALL) < needed(rung.rate)

    def blame(self, link: tuple[str, str], rung: Rung, share: float) -> None:
        """This share of cells was lost, and the SNRs have been measured since. If they do not
        explain it, the margin was too small. If they do, it still widens a little, for a fading
        channel will fall again."""
        key: Hashable = _name_of(rung.modulations) if rung.is_paired else link
        if self.has_fallen_below(link, rung):
            raised = _LEAST_SETBACK
        elif self._measurements >= self._spared_until.get(key, 0):
            raised = _LEAST_SETBACK + _SETBACK * share
            self._spared_until[key] = self._measurements + _ALREADY_GRANTED
        else:
            return
        self._margins[key] = min(self._margins.get(key, _FIRST_MARGIN) + raised, _MOST_MARGIN)
        self._review()

    def relax(self) -> None:
        """Called for each loaded cycle. A large margin falls faster."""
        self.steadiness = min(1, self.steadiness * _STEADYING)
        for key in {*self._snrs, *PAIRS, *self._margins}:
            margin = self._margins.get(key, _FIRST_MARGIN)
            self._margins[key] = max(margin - _RECOVERY * max(1, margin), _LEAST_MARGIN)
