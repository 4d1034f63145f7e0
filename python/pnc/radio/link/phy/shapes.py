"""The constellations of the rungs: plain ones by name, and the layered ones of H-PNC."""

from functools import cache

import numpy as np

from ....hpnc.variants import make_variant
from ....signals.constellations import Mapper, constellation
from ....signals.demapper import Demapper
from ....support.checks import Samples
from ..wire.rungs import Shape


@cache
def points_of(shape: Shape) -> Samples:
    if isinstance(shape, str):
        return constellation(shape)
    variant = make_variant(shape.variant)
    if shape.sender == "relay":
        return constellation(variant.relay(shape.spread))
    return constellation(np.reshape(variant.source(shape.spread), (2**variant.ar, -1)).T.ravel())


@cache
def mapper(shape: Shape) -> Mapper:
    return Mapper(points_of(shape))


@cache
def demapper(shape: Shape) -> Demapper:
    return Demapper(points_of(shape))
