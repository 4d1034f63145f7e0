"""Analog network coding: the relay amplifies the sum, and each end subtracts its own signal.

All noise has N0 = 1.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.checks import Floats, Samples


def amplify(y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike) -> tuple[Samples, Floats]:
    """The relay's symbols, of unit mean power, and the factor that each was scaled by."""
    heard = checks.samples("y", y, (np.size(y),))
    a, b = (abs(checks.gain(name, h, heard.size)) ** 2 for name, h in (("h_a", h_a), ("h_b", h_b)))
    factor = np.broadcast_to((1 + a + b) ** np.float32(-0.5), heard.shape)
    return factor * heard, factor


def cancel_own(
    y: ArrayLike,
    h: ArrayLike,
    factor: ArrayLike,
    h_own: ArrayLike,
    h_other: ArrayLike,
    own: ArrayLike,
) -> tuple[Samples, Samples]:
    """The other end's signal as y and h of one link, for a `Demapper` with noise_var 1.

    `h` is the gain from the relay, `factor` the relay's, `h_own` and `h_other` are the gains to the
    relay, and `own` is the symbols that this end has sent.

    >>> symbols, factor = amplify([2 + 1j], h_a=2, h_b=1j)
    >>> y, h = cancel_own(3 * symbols, 3, factor, h_own=2, h_other=1j, own=[1])
    >>> round((y / h)[0].real.item(), 5)
    1.0
    """
    heard = checks.samples("y", y, (np.size(y),))
    through = checks.gain("h", h, heard.size) * checks.gain("factor", factor, heard.size)
    echo = checks.gain("h_own", h_own, heard.size) * checks.samples("own", own, heard.shape)
    # The relay's noise comes along.
    scale = (1 + abs(through) ** 2) ** np.float32(-0.5)
    gain = scale * through * checks.gain("h_other", h_other, heard.size)
    return scale * (heard - through * echo), np.broadcast_to(gain, heard.shape)
