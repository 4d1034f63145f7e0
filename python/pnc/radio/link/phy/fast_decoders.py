"""The fast binary decoders of the link's codes."""

import numpy as np
from numpy.typing import NDArray

from ....codes import Code, Decoder
from ....support.checks import Bits, Floats
from .modulation import all_codes, padded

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
