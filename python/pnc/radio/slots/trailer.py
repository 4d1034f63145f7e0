"""A few known symbols at the end of a burst, which show that all of it came.

A host that stalls cuts a burst short, or joins the halves of two. Such a frame is lost, and its
errors would say nothing of the scheme. So a trailer follows from its own burst's header.
"""

import zlib

import numpy as np

from ...signals.pattern import pattern_bits
from ...support.checks import Samples

TRAILER_SYMBOLS = 384
"""At -8 dB, a whole trailer is then over five standard deviations from being taken for none."""


def trailer_of(header: Samples) -> Samples:
    """From the BPSK symbols of the header."""
    number = zlib.crc32(np.packbits(header.real < 0).tobytes())
    return (1 - 2 * pattern_bits(TRAILER_SYMBOLS, "relay", number).astype(np.int8)).astype("F")


def has_trailer(header: Samples, y: Samples, gains: Samples) -> bool:
    expected = gains * trailer_of(header)
    return np.vdot(expected, y).real > np.vdot(expected, expected).real / 2
