"""The levels of each carrier, the code's rate and the spacing for the aligned uplink."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ....support.checks import Floats
from ..phy.aligned import energies
from ..wire.cells import BODY
from ..wire.grids import MOST_BITS

_MEASURED_BITS = (1, 2, 4)
_NEEDED = {
    "1/2": (5.7, 6.7, 7.1),
    "3/5": (6.6, 7.6, 7.8),
    "2/3": (7.5, 8.1, 8.3),
    "3/4": (8.3, 9.1, 9.3),
    "4/5": (9.0, 9.6, 9.6),
    "5/6": (9.3, 9.9, 10.1),
    "8/9": (10.2, 10.8, 11.0),
}
"""The spacing squared over N0, in dB, at which one word in 200 is lost, with so many bits an
axis. The tests measure it again."""
_USUAL_RATE = 0.8
"""What a carrier's first bit is worth beside the others, for the order in which bits are added."""
_NOISY = 2.0
"""A carrier with so much more noise than most stays silent, since all have one spacing."""
_LOSS_WEIGHT = 4
"""A body with an error is forwarded, so it wastes both hops, and then holds up the window."""


@dataclass(frozen=True)
class Loading:
    bits: NDArray[np.uint8]
    """Of an axis, by carrier."""
    rate: str
    spacing: float
    """In the units of the responses."""
    level: float
    """The spacing squared over the noise that was measured, in dB."""


def best_loading(powers: Floats, noise: Floats, margin: float) -> Loading | None:
    """Adds bits where they cost least, for as long as the spacing that full power leaves is enough.

    `powers` are those of A's and B's responses by carrier, and `margin` is the dB by which the
    noise is taken to be higher.
    """
    quiet = np.flatnonzero(noise < _NOISY * np.median(noise))
    carrier, bit = np.repeat(quiet, MOST_BITS), np.tile(np.arange(1, MOST_BITS + 1), quiet.size)
    costs = (energies(bit) - energies(bit - 1)) / (powers[:, carrier] + 1e-30)
    order = np.argsort(costs.sum(axis=0) / np.where(bit == 1, _USUAL_RATE, 1), kind="stable")
    # From here on, entry n describes the loading with the n + 1 cheapest bits.
    squares = noise.size / costs[:, order].cumsum(axis=1).max(axis=0)
    levels = 10 * np.log10(squares / noise[quiet].mean())
    scores = _scores(bit[order], levels - margin)
    step, last = np.unravel_index(scores.argmax(), scores.shape)
    if scores[step, last] <= 0:
        return None
    bits = np.bincount(carrier[order[: last + 1]], minlength=noise.size).astype(np.uint8)
    return Loading(bits, list(_NEEDED)[step], float(np.sqrt(squares[last])), float(levels[last]))


def _scores(added: NDArray[np.intp], levels: Floats) -> Floats:
    """By rate and loading: the bits that an axis of all carriers can be expected to get across."""
    coded, upper, carrying = (added == 1).cumsum(), (added > 1).cumsum(), (added == 2).cumsum()
    integers_a_body = 8 * BODY * carrying / np.maximum(upper, 1)
    errors_a_body = integers_a_body * special.erfc(10 ** (levels / 20))
    kept = upper * (1 - _LOSS_WEIGHT * np.minimum(errors_a_body, 1))
    scores = []
    for rate, needs in _NEEDED.items():
        needed = np.interp(1 + upper / coded, _MEASURED_BITS, needs)
        scores.append(np.where(levels >= needed, float(Fraction(rate)) * coded + kept, 0))
    return np.array(scores)
