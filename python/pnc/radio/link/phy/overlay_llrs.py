"""What a relay can tell of an overlay's bits, with the other end's turn under them."""

from functools import cache

from ....support.checks import Floats, Samples
from ..wire.rungs import SINGLES, Shape, bits_of
from .shapes import axes_of, points_of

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
    """A row for each symbol."""
    shape, rest = _stand_in(under, over)
    return axes_of(shape).overlay_llrs(rest, points_of(over).tolist(), y, h_under, h)
