"""Degree distributions from EXIT charts (ten Brink, Kramer and Ashikhmin, 2004).

Messages are taken to be Gaussian LLRs. For given channels and check degree, the columns' degrees
that give the highest rate with an open tunnel are a linear programme.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from ..support import checks
from ..support.checks import Floats

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(48)
_WEIGHTS /= _WEIGHTS.sum()
_MEANS = np.concatenate([[0], np.geomspace(1e-3, 60, 400)])


@dataclass(frozen=True)
class LlrLaw:
    """A channel, as the weighted values of its LLR when 0 is sent."""

    values: Floats
    weights: Floats

    def information(self, means: Floats) -> Floats:
        """Bits known of a bit, from this channel and a Gaussian LLR of each mean."""
        mean = _MEANS[:, None, None]
        llr = self.values[:, None] + mean + np.sqrt(2 * mean) * _NODES
        curve = 1 - np.logaddexp(0, -llr) @ _WEIGHTS @ self.weights / np.log(2)
        return np.interp(means, _MEANS, curve)


def bpsk_law(snr: float) -> LlrLaw:
    mean = 4 * 10 ** (snr / 10)
    return LlrLaw(mean + np.sqrt(2 * mean) * _NODES, _WEIGHTS)


_J = LlrLaw(np.zeros(1), np.ones(1)).information(_MEANS)


def _mean_for(information: Floats) -> Floats:
    return np.interp(information, _J, _MEANS)


def _edge_shares(
    curves: Sequence[Floats], grid: Floats, degrees: Floats, check_degree: float, gap: float
) -> Floats | None:
    low = int(check_degree)
    high_share = (check_degree - low) * (low + 1) / check_degree
    # What the checks need to hear in order to answer with `grid`.
    heard = np.linspace(0, 1, 2001)
    answer = 1 - sum(
        share * np.interp((degree - 1) * _mean_for(1 - heard), _MEANS, _J)
        for degree, share in ((low, 1 - high_share), (low + 1, high_share))
    )
    needed = np.interp(grid, answer, heard)
    demand = needed + gap * np.minimum(1, 4 * (1 - needed))
    # More columns of degree 2 than checks would close cycles, which are light codewords.
    few_twos = (degrees == 2) / 2
    solution = scipy.optimize.linprog(
        -1 / degrees,
        np.vstack([*(-curve for curve in curves), few_twos]),
        np.concatenate([*(-demand for _ in curves), [0.95 / check_degree]]),
        np.ones((1, degrees.size)),
        [1],
    )
    return solution.x if solution.success else None


def design_degrees(
    rate: float,
    max_degree: int = 12,
    gap: float = 0.01,
    laws: Callable[[float], Sequence[LlrLaw]] = lambda snr: [bpsk_law(snr)],
) -> tuple[dict[int, float], float]:
    """The share of columns of each degree, and the least SNR at which the tunnel is `gap` wide
    on every channel of `laws(snr)`. A wider gap takes fewer iterations and more SNR."""
    checks.real("rate", rate, 0.1, 0.75)
    checks.real("gap", gap, 0, 0.05)
    degrees = np.arange(2.0, checks.whole("max_degree", max_degree, 3, 30) + 1)
    grid = np.linspace(0, 0.999, 100)
    means = _mean_for(grid)[:, None] * (degrees - 1)
    low, high, best = -13.0, 5.0, np.zeros(0)
    while high - low > 0.005:
        snr = (low + high) / 2
        curves = [law.information(means) for law in laws(snr)]
        for check_degree in np.arange(2.4, 5, 0.05) / (1 - rate):
            shares = _edge_shares(curves, grid, degrees, check_degree, gap)
            if shares is not None and 1 - 1 / check_degree / (shares @ (1 / degrees)) >= rate:
                high, best = snr, shares / degrees
                break
        else:
            low = snr
    if not best.size:
        raise ValueError("no distribution has that rate; allow a higher degree or a smaller gap")
    columns = (best / best.sum()).round(3)
    return {int(d): float(share) for d, share in zip(degrees, columns, strict=True) if share}, high
