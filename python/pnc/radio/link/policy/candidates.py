"""Rungs, scored by the goodput that they promise."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ....support.checks import Floats
from ..phy.information import needed
from ..wire.rungs import RATES, Rung, Shape, rungs_of

_LOSS_WEIGHT = 1.5
"""A lost frame wastes more than its own time: also the other hop's, and a chance to XOR."""


@dataclass(frozen=True)
class Candidate:
    rung: Rung
    chance: float
    """That a frame gets through."""
    spare: float
    """The mean information beyond what the rung needs."""

    @property
    def score(self) -> float:
        """The cells a symbol that A can expect to get across, with losses weighed by their cost."""
        speed = self.rung.shared_cells("a") * 60 / self.rung.symbols(60)
        return float(self.chance**_LOSS_WEIGHT * speed)


@cache
def _needs() -> Floats:
    return np.array([needed(rate) for rate in RATES])


def best_candidate(modulations: tuple[Shape, ...], information: Floats) -> Candidate | None:
    """Of these constellations' rungs, given a coded bit's information in each case."""
    chances = (information[:, None] >= _needs()).mean(axis=0).tolist()
    spare, rungs = (information.mean() - _needs()).tolist(), rungs_of(modulations)
    # Of the rungs with one chance, only the fastest can win.
    fastest = {chance: step for step, chance in enumerate(chances) if chance}
    return best_of(Candidate(rungs[step], chance, spare[step]) for chance, step in fastest.items())


def best_of(candidates: Iterable[Candidate | None]) -> Candidate | None:
    listed = (candidate for candidate in candidates if candidate)
    return max(listed, key=lambda candidate: (candidate.score, candidate.spare), default=None)
