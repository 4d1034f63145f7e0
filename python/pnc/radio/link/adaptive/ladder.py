"""Which rung each link can carry, from measured SNRs and frame errors."""

from collections.abc import Hashable

import numpy as np

from ....support.checks import Floats
from .information import needed, pair_rate, single_rate
from .rungs import BITS, LOWEST, PAIRS, RATES, Rung

_FIRST_MARGIN, _LEAST_MARGIN, _MOST_MARGIN = 0.3, -0.2, 15
_LEAST_SETBACK, _SETBACK, _RECOVERY = 0.25, 1.0, 0.008
"""dB by which a margin rises with a frame error and with the share that it has cost, and by which
all fall with each loaded cycle."""
_FALL = 2
"""A fall of so many dB is believed at once. Anything else is averaged."""
_LIGHT_HEADS = 0.72
"""The information of QPSK above which light heads are safe: about 4 dB on a flat channel."""
_WIDEST_GAP = 10
"""dB by which the stronger end may arrive above the weaker. Its distortion rises with it."""


def _highest(modulations: tuple[str, ...], information: float) -> Rung | None:
    fitting = [rate for rate in RATES if needed(rate) <= information]
    return Rung(modulations, fitting[-1]) if fitting else None


class Ladder:
    """A link is ("up", end) or ("down", end). Its SNRs are in dB by carrier, at full power.

    Each link, and each pair of constellations, has a margin that frame errors raise.
    """

    def __init__(self) -> None:
        self._snrs: dict[tuple[str, str], Floats] = {}
        self._margins: dict[Hashable, float] = {}
        self._chosen: dict[tuple[str, str], tuple[Rung, bool]] = {}
        self._measurements = 0
        # The tables take a moment, which a running radio does not have.
        for pair in PAIRS:
            pair_rate(pair, np.zeros(1), np.zeros(1))
        for modulation in BITS:
            single_rate(modulation, np.zeros(1))

    def measure(self, link: tuple[str, str], snrs: Floats) -> None:
        known = self._snrs.get(link)
        has_fallen = known is None or (snrs - known).mean() < -_FALL
        self._snrs[link] = snrs if known is None or has_fallen else known + 0.3 * (snrs - known)
        # An idle link measures far more often than it needs to choose.
        self._measurements += 1
        if has_fallen or self._measurements % 17 == 0:
            self._chosen.clear()

    def _lowered(self, key: Hashable, snrs: Floats) -> Floats:
        return snrs - self._margins.get(key, _FIRST_MARGIN)

    def _choice(self, link: tuple[str, str]) -> tuple[Rung, bool]:
        if link not in self._snrs:
            return LOWEST, False
        if link not in self._chosen:
            snrs = self._lowered(link, self._snrs[link])
            rungs = [_highest((name,), single_rate(name, snrs)) or LOWEST for name in BITS]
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
            end: int(np.clip(sign * gap - _WIDEST_GAP, 0, 63))
            for end, sign in (("a", 1), ("b", -1))
        }

    def _pair_rate(self, pair: tuple[str, ...], allowance: float = 0) -> float:
        snrs = (
            self._snrs["up", end] - less + allowance for end, less in self.attenuations().items()
        )
        return pair_rate(pair, *(self._lowered(pair, each) for each in snrs))

    def pairs(self) -> list[Rung]:
        """The highest rung of each pair of constellations that has one."""
        return [rung for pair in PAIRS if (rung := _highest(pair, self._pair_rate(pair)))]

    def blame(self, link: tuple[str, str], rung: Rung, share: float) -> bool:
        """This share of cells was lost, and the SNRs have been measured since. Returns whether they
        explain it. If not, the margin was too small."""
        key: Hashable = rung.modulations if rung.is_paired else link
        rate, setback = needed(rung.rate), _LEAST_SETBACK + _SETBACK * share
        if rung.is_paired:
            now, lenient = (self._pair_rate(rung.modulations, more) for more in (0, _FALL))
        else:
            snrs = self._lowered(link, self._snrs[link])
            now, lenient = (single_rate(rung.modulations[0], snrs + more) for more in (0, _FALL))
        # Slots that were granted before the last setback do not earn another. Where the SNR has
        # fallen a little is kept too, for on a fading channel it will again.
        raised = setback if now >= rate else _LEAST_SETBACK if lenient < rate else 0
        self._margins[key] = min(self._margins.get(key, _FIRST_MARGIN) + raised, _MOST_MARGIN)
        self._chosen.clear()
        return lenient < rate

    def relax(self) -> None:
        """Called for each loaded cycle. A large margin falls faster."""
        for key in [*self._snrs, *PAIRS]:
            margin = self._margins.get(key, _FIRST_MARGIN)
            self._margins[key] = max(margin - _RECOVERY * max(1, margin), _LEAST_MARGIN)
        self._chosen.clear()
