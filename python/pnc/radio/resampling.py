"""A stream of samples at another rate."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np
import scipy

from ..support.checks import Samples

_MOST_DECIMATION = 1000
_LARGEST_DENOMINATOR = 2**15
"""A ratio that needs more is off by at most 16 ppm, which the receiver tracks like a crystal's."""
_ZERO_CROSSINGS = 16
"""On each side. With the window below, the filter is flat up to 0.43 of the lower rate."""
_WINDOW = ("kaiser", 7.0)
_LEAST_STEP = 2**16


def resampling_ratio(recorded: float | None, wanted: float | None) -> Fraction:
    """Samples out for each one in; 1 if a rate is unknown."""
    if recorded is None or wanted is None:
        return Fraction(1)
    if not wanted / 2 <= recorded <= wanted * _MOST_DECIMATION:
        raise ValueError(
            f"a recording of {recorded:g} samples a second cannot be brought to the link's "
            f"{wanted:g}; if its rate is another, give --recording-rate"
        )
    return Fraction(wanted / recorded).limit_denominator(_LARGEST_DENOMINATOR)


def resampled(pieces: Iterable[Samples], ratio: Fraction) -> Iterator[Samples]:
    """Without delay, and the same as if all pieces had come as one."""
    if ratio == 1:
        yield from pieces
        return
    up, down = ratio.numerator, ratio.denominator
    half = _ZERO_CROSSINGS * max(up, down)
    taps = scipy.signal.firwin(2 * half + 1, 1 / max(up, down), window=_WINDOW).astype(np.float32)
    # Whole multiples of `down` keep the filter's phase from one step to the next.
    margin = (half // (up * down) + 1) * down
    step = max(8 * margin, _LEAST_STEP // down * down)

    def after_margin(samples: Samples) -> Samples:
        return scipy.signal.resample_poly(samples, up, down, window=taps)[margin // down * up :]

    held = np.zeros(margin, np.complex64)
    for piece in pieces:
        held = np.concatenate([held, piece])
        while held.size >= step + 2 * margin:
            yield after_margin(held[: step + 2 * margin])[: step // down * up]
            held = held[step:]
    yield after_margin(held)
