"""95% confidence intervals, for errors that come in bursts within independent frames.

A rate gets the interval of Clopper and Pearson at an effective number of bits, which the spread
between frames gives (Korn and Graubard, 1998). With one trial a frame, as for `fer`, it is exact.

A point with few bad frames, or none, does not show how large a burst can be. Its upper bound takes
each frame as one trial, which holds for bursts of any size.
"""

import math

from scipy import special

from .tally import Tally

TAIL = 0.025
FEW_BAD_FRAMES = 5


def _variance_of_mean(tally: Tally, frames: int) -> float:
    spread = max(0, tally.squares - tally.total**2 / frames) / (frames - 1)
    return spread * frames / tally.out_of**2


def burst_size(tally: Tally, frames: int) -> float:
    """How many bits count as one trial; 1 where errors are independent."""
    whole_frame = tally.out_of / frames
    if frames < 2 or not 0 < tally.rate < 1:
        return whole_frame
    independent = tally.rate * (1 - tally.rate) / tally.out_of
    return min(max(1, _variance_of_mean(tally, frames) / independent), whole_frame)


def rate_interval(tally: Tally, frames: int) -> tuple[float, float]:
    whole_frame = burst = tally.out_of / frames
    if tally.total and frames > 1:
        # Few bad frames tell little about how large a burst can be.
        freedom = min(frames - 1, 2 * tally.frames_hit)
        widening = special.stdtrit(freedom, TAIL) / special.ndtri(TAIL)
        burst = min(burst_size(tally, frames) * widening**2, whole_frame)
    largest_burst = whole_frame if tally.frames_hit < FEW_BAD_FRAMES else burst
    return _clopper_pearson(tally, burst)[0], _clopper_pearson(tally, largest_burst)[1]


def _clopper_pearson(tally: Tally, burst: float) -> tuple[float, float]:
    wrong, right = tally.total / burst, (tally.out_of - tally.total) / burst
    return (
        float(special.betaincinv(wrong, right + 1, TAIL)) if wrong > 0 else 0.0,
        float(special.betaincinv(wrong + 1, right, 1 - TAIL)) if right > 0 else 1.0,
    )


def mean_interval(tally: Tally, frames: int, is_signed: bool = False) -> tuple[float, float]:
    """Student's interval, for what is no rate of errors. It needs two frames."""
    half = -special.stdtrit(frames - 1, TAIL) * math.sqrt(_variance_of_mean(tally, frames))
    # A throughput or a count of iterations is never negative.
    least = 0 if tally.rate >= 0 and not is_signed else -math.inf
    return float(max(tally.rate - half, least)), float(tally.rate + half)
