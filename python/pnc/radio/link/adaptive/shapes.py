"""The constellations of the rungs: plain ones by name, and the layered ones of H-PNC."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ....hpnc.variants import make_variant
from ....signals.constellations import Mapper, constellation
from ....signals.demapper import Demapper
from ....support.checks import Samples

VARIANTS = ("qpsk-bpsk", "16qam-qpsk")
"""Those of H-PNC that give all four flows the same number of bits."""


class Layered(NamedTuple):
    """A's or the relay's. The first half of a label is for the flows between the ends, and the
    second for those between A and the relay. `spread` is lambda1 or lambda2."""

    variant: str
    sender: str
    spread: float

    def __str__(self) -> str:
        return "h" + self.variant.partition("-")[0]


Shape = str | Layered


@cache
def points_of(shape: Shape) -> Samples:
    if isinstance(shape, str):
        return constellation(shape)
    variant = make_variant(shape.variant)
    if shape.sender == "relay":
        return constellation(variant.relay(shape.spread))
    return constellation(np.reshape(variant.source(shape.spread), (2**variant.ar, -1)).T.ravel())


@cache
def bits_of(shape: Shape) -> int:
    return points_of(shape).size.bit_length() - 1


@cache
def mapper(shape: Shape) -> Mapper:
    return Mapper(points_of(shape))


@cache
def demapper(shape: Shape) -> Demapper:
    return Demapper(points_of(shape))
