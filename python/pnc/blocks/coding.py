"""The blocks of a source and of a single coded link."""

from functools import partial

from .. import _native
from ..codes.base import Code, decoder_options, native_code
from ..signals.constellations import Modulation, constellation
from ..support import checks

LENGTH_KEY = "packet_len"


def check_frame_length(value: int) -> int:
    return checks.whole("frame_length", value, 1, checks.MAX_FRAME)


def check_window(frames: int) -> int:
    return checks.whole("window", frames, 0, 2**20)


class encoder(_native.encoder):
    """Encodes every k bits into n. With `words_per_interleaver`, an RA code gets a new interleaver
    after every so many words."""

    def __init__(
        self, code: Code, length_key: str = LENGTH_KEY, words_per_interleaver: int = 0
    ) -> None:
        words = checks.whole("words_per_interleaver", words_per_interleaver, 0, 2**20)
        super().__init__(native_code(code), words)
        self.set_length_key(length_key)


class decoder(_native.decoder):
    """Decodes every n LLRs into k bits. The "fast" `arithmetic` pays with a quasi-cyclic code."""

    def __init__(
        self,
        code: Code,
        iterations: int = 20,
        schedule: str = "sweep",
        length_key: str = LENGTH_KEY,
        arithmetic: str = "float",
    ) -> None:
        self._options = partial(decoder_options, schedule=schedule, arithmetic=arithmetic)
        super().__init__(native_code(code), self._options(iterations))
        self.set_length_key(length_key)

    def set_iterations(self, iterations: int) -> None:
        self._set_options(self._options(iterations))


class mapper(_native.mapper):
    """Puts consecutive words of `frame_length` bits on the bits of that many symbols."""

    def __init__(
        self, modulation: Modulation, frame_length: int, length_key: str = LENGTH_KEY
    ) -> None:
        super().__init__(constellation(modulation), check_frame_length(frame_length))
        self.set_length_key(length_key)

    def set_modulation(self, modulation: Modulation) -> None:
        self._set_points(constellation(modulation))


class error_counter(_native.error_counter):
    """Compares two streams of bits. `counts()` gives the totals, and `reset()` clears them.

    The optional outputs are the bit and the frame error rate over the last `window` frames, or
    over all if that is 0.
    """

    def __init__(self, frame_length: int, window: int = 0, length_key: str = LENGTH_KEY) -> None:
        super().__init__(check_frame_length(frame_length), check_window(window))
        self.set_length_key(length_key)
