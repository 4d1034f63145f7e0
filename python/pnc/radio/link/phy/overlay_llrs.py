"""What a relay can tell of an overlay's bits, with the other end's turn under them."""

from functools import cache

import numpy as np

from ....support.checks import Floats, Samples
from ..wire.rungs import SINGLES, Shape, bits_of
from .maps import network_demapper, own_masks

_MOST_JOINT_BITS = 8
"""Of the demapper that knows both constellations."""


@cache
def _stand_in(under: Shape, over: Shape) -> tuple[Shape, float]:
    """The densest constellation that the demapper can take for the turn's, and the share of the
    turn's power by which its points differ from those."""
    most = min(bits_of(under), _MOST_JOINT_BITS - bits_of(over))
    shape = max((each for each in SINGLES if bits_of(each) <= most), key=bits_of)
    return shape, 0.0 if shape == under else 2.0 ** -bits_of(shape)


def overlay_llrs(under: Shape, over: Shape, y: Samples, h_under: Samples, h: Samples) -> Floats:
    shape, rest = _stand_in(under, over)
    if rest:
        scale = 1 / np.sqrt(1 + np.float32(rest) * abs(h_under) ** 2)
        y, h_under, h = y * scale, h_under * scale, h * scale
    pair = shape, over
    return network_demapper(pair, own_masks(pair, 1)).llrs(y, h_under, h, 1)
