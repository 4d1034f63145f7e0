"""The constellations of the rungs: plain ones by name, and the layered ones of H-PNC."""

from functools import cache

import numpy as np

from .... import _native
from ....hpnc.variants import make_variant
from ....signals.constellations import MAX_BITS, Mapper, constellation, square_qam
from ....signals.demapper import Demapper
from ....support.checks import Bits, Floats, Samples
from ..wire.rungs import Shape, bits_of


@cache
def points_of(shape: Shape) -> Samples:
    if bits_of(shape) > MAX_BITS:
        points = square_qam(bits_of(shape) // 2)
        return (points / np.sqrt(np.mean(abs(points) ** 2))).astype(np.complex64)
    if isinstance(shape, str):
        return constellation(shape)
    variant = make_variant(shape.variant)
    if shape.sender == "relay":
        return constellation(variant.relay(shape.spread))
    return constellation(np.reshape(variant.source(shape.spread), (2**variant.ar, -1)).T.ravel())


def mapped(shape: Shape, rows: Bits) -> Samples:
    """Each row of bits rides on one bit of the labels."""
    return _native.map_words(points_of(shape), rows, rows.shape[-1])


@cache
def _demapper(shape: Shape) -> _native.Demapper:
    masks = [1 << bit for bit in reversed(range(bits_of(shape)))]
    return _native.Demapper(points_of(shape), [0], masks)


def llrs_of(shape: Shape, y: Samples, h: Samples) -> Floats:
    """A row for each bit of the labels, with N0 = 1."""
    return _demapper(shape).llrs(y, h, 0, 1)


@cache
def axes_of(shape: Shape) -> _native.Axes:
    """Of a plain constellation. BPSK counts as a square whose imaginary levels are both 0."""
    points = points_of(shape)
    if shape == "bpsk":
        return _native.Axes(points.real, [0, 0])
    side = 2 ** (bits_of(shape) // 2)
    return _native.Axes(points[:side].real, points[::side].imag)


def rough_llrs(shape: Shape, y: Samples, h: Samples) -> Floats:
    """Of a plain constellation, with a row for each symbol. They do for the fast decoders."""
    return llrs_of(shape, y, h).T if shape == "bpsk" else axes_of(shape).llrs(y, h)


def mapper(shape: Shape) -> Mapper:
    """This and `demapper` stay for programs written against 2.0."""
    return Mapper(points_of(shape))


def demapper(shape: Shape) -> Demapper:
    return Demapper(points_of(shape))
