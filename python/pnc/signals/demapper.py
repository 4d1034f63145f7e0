"""From samples to the LLRs of a constellation's bits."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..support import checks
from ..support.pickling import Rebuilt
from .constellations import Modulation, bits_per_symbol, constellation, plain


def demapped(
    native: _native.Demapper, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike, noise_var: float
) -> checks.Floats:
    n = checks.whole("the number of samples", np.size(y), 0, checks.MAX_FRAME)
    gains = checks.gain("h_a", h_a, n), checks.gain("h_b", h_b, n)
    return native.llrs(
        checks.samples("y", y, (n,)), *gains, checks.positive("noise_var", noise_var)
    )


class Demapper(Rebuilt):
    """The inverse of `Mapper`: exact LLRs, log P(0)/P(1), for any constellation of up to 64 points.

    >>> Demapper("qpsk").llrs([1 - 1j], h=2**0.5, noise_var=1).round(1).tolist()
    [[-4.0], [4.0]]
    """

    def __init__(self, modulation: Modulation) -> None:
        points = constellation(modulation)
        self.streams = bits_per_symbol(points)
        self._native = _native.Demapper(points, [0], [1 << b for b in range(self.streams)][::-1])
        self._made_by(Demapper, plain(modulation))

    def llrs(self, y: ArrayLike, h: ArrayLike, noise_var: float) -> checks.Floats:
        """From y = h x + n of shape (n,) to (bits per symbol, n). `h` is a scalar or (n,).

        LLRs are cut off near 40, and are 0 where a sample or a gain is not finite.
        """
        return demapped(self._native, y, checks.gain("h", h, np.size(y)), 0, noise_var)
