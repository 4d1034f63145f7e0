"""Rungs, scored by the goodput that they promise."""

import bisect
from collections.abc import Iterable
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from ....support.checks import Floats
from ..phy.information import needed
from ..wire.rungs import RATES, Rung, Shape, rungs_of

_LOSS_WEIGHT = 1.5
"""A lost frame wastes more than its own time: also the other hop's, and a chance to XOR."""


class Candidate(NamedTuple):
    score: float
    """The cells a symbol that A can expect to get across, with losses weighed by their cost."""
    spare: float
    """The mean information beyond what the rung needs."""
    rung: Rung


@cache
def _needs() -> list[float]:
    return [needed(rate) for rate in RATES]


@cache
def _speeds(modulations: tuple[Shape, ...]) -> list[float]:
    return [rung.shared_cells("a") * 60 / rung.symbols(60) for rung in rungs_of(modulations)]


def best_candidate(modulations: tuple[Shape, ...], information: Floats) -> Candidate | None:
    """Of these constellations' rungs, given a coded bit's information in each case."""
    cases, needs = sorted(information.tolist(), reverse=True), _needs()
    mean, candidates = sum(cases) / len(cases), []
    # Of the rungs that get through in so many cases, only the fastest can win.
    for count, worst in enumerate(cases, 1):
        if (step := bisect.bisect(needs, worst) - 1) >= 0:
            score = (count / len(cases)) ** _LOSS_WEIGHT * _speeds(modulations)[step]
            candidates.append(Candidate(score, mean - needs[step], rungs_of(modulations)[step]))
    return best_of(candidates)


def best_of(candidates: Iterable[Candidate | None]) -> Candidate | None:
    return max(filter(None, candidates), key=attrgetter("score", "spare"), default=None)
