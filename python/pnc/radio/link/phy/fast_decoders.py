"""The fast binary decoders of the link's codes."""

import numpy as np
from numpy.typing import NDArray

from .... import _native
from ....codes import Code, Decoder
from ....support.checks import Bits, Floats
from ..wire.rungs import Rung
from .modulation import all_codes, long_code, padded, short_code

Words = tuple[Bits, NDArray[np.bool_]]
"""Bits by word and row, and for each word whether the decoder trusts it."""


class FastDecoders:
    """All are built at once, or the first use of each would stall a radio."""

    def __init__(self, iterations: int) -> None:
        self._decoders = {
            code: Decoder(code, iterations, arithmetic="fast") for code in all_codes()
        }

    def decode(self, code: Code, llrs: Floats, length: int) -> Words:
        """From rows of whole words, of which `length` bits each were sent."""
        words = padded(llrs.reshape(len(llrs), -1, length).swapaxes(0, 1), code.n)
        out = self._decoders[code].decode(words.reshape(-1, code.n))
        shape = words.shape[:2]
        return out.bits.reshape(*shape, -1), out.converged.reshape(shape).all(axis=1)

    def decode_cells(self, rung: Rung, llrs: Floats, units: int) -> tuple[bytes, NDArray[np.bool_]]:
        """Of a plain rung: the cells one after another, and whether the decoder trusts each."""
        decoders = (self._decoders[code(rung)]._native for code in (short_code, long_code))
        return _native.decode_cells(*decoders, rung.unit_bits, llrs, units)
