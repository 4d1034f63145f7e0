"""The broadcast stage, on NumPy arrays."""

import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..codes.base import Code, Decoded, Decoder, decoder_options, native_code
from ..signals.channel import bpsk_llrs
from ..signals.constellations import Modulation, plain_pair
from ..support import checks
from ..support.pickling import Rebuilt
from .maps import NetworkMaps, map_name

ENDS = ("a", "b")


def other_end(end: str) -> str:
    return "b" if end == "a" else "a"


def native_end(end: str) -> _native.End:
    return getattr(_native.End, checks.choice("end", end, ENDS))


class Broadcast(Rebuilt):
    """The relay's BPSK frame of `length` symbols: the map's number, then a codeword per stream.

    >>> from gnuradio import pnc
    >>> frame = pnc.Broadcast(pnc.RaCode(k=4096))
    >>> frame.header_length, frame.length
    (192, 24768)
    """

    def __init__(self, code: Code, modulations: Sequence[Modulation] = ("qpsk", "bpsk")) -> None:
        self.code = code
        self.maps = NetworkMaps(modulations)
        self._native = _native.BroadcastFormat(
            native_code(code), self.maps.bits_a, self.maps.bits_b
        )
        self.header_length: int = self._native.header_length
        self.length: int = self._native.length
        self._made_by(Broadcast, code, plain_pair(modulations))

    def modulate(self, mapping: str, bits: ArrayLike) -> checks.Samples:
        """From network-coded bits of shape (streams, k) to symbols."""
        words = checks.words("bits", bits, self.maps.streams, self.code.k)
        return self._native.modulate(self.maps.number(mapping), words)

    def demap(self, y: ArrayLike, h: ArrayLike, noise_var: float) -> tuple[str, checks.Floats]:
        """The map that the header names, and LLRs of shape (streams, n)."""
        llrs = bpsk_llrs(checks.samples("y", y, (self.length,)), h, noise_var)
        number = self._native.read_header(llrs[: self.header_length])
        return map_name(number), llrs[self.header_length :].reshape(-1, self.code.n)


class EndDecoder(Rebuilt):
    """From the broadcast and the own bits of end "a" or "b" to the other end's bits.

    Each stream is decoded and the map is inverted, as in the paper. Where that fails and there is
    `side_information`, the own codewords are taken out, so that streams which then repeat each
    other add up: 3 dB at A under XOR.
    """

    def __init__(
        self,
        code: Code,
        end: str,
        modulations: Sequence[Modulation] = ("qpsk", "bpsk"),
        iterations: int = 20,
        schedule: str = "sweep",
        side_information: bool = True,
        early_stop: bool = True,
    ) -> None:
        self.broadcast = Broadcast(code, modulations)
        options = decoder_options(iterations, schedule, early_stop)
        self._native = _native.EndDecoder(self.broadcast._native, native_end(end), options)
        self._plain = None if side_information else Decoder(code, iterations, schedule, early_stop)
        self._lock = threading.Lock()
        pair = plain_pair(modulations)
        self._made_by(
            EndDecoder, code, end, pair, iterations, schedule, side_information, early_stop
        )

    def decode(self, y: ArrayLike, h: ArrayLike, noise_var: float, own: ArrayLike) -> Decoded:
        """`own` and the result have one row of k bits per bit of that end's symbol."""
        return self.decode_llrs(*self.broadcast.demap(y, h, noise_var), own)

    def decode_llrs(self, mapping: str, llrs: checks.Floats, own: ArrayLike) -> Decoded:
        """The same from LLRs of shape (streams, n), where the map is known."""
        if self._plain is None:
            number, known = self.broadcast.maps.number(mapping), self._own_words(own)
            with self._lock:
                bits, outcome = self._native.decode(number, llrs, known)
            return Decoded(bits, outcome.iterations, outcome.converged)
        streams = [self._plain.decode(row) for row in llrs]
        return Decoded(
            self.recover(mapping, np.array([stream.bits for stream in streams]), own),
            max(stream.iterations for stream in streams),
            all(stream.converged for stream in streams),
        )

    def recover(self, mapping: str, bits: ArrayLike, own: ArrayLike) -> checks.Bits:
        """Inverts a map on network-coded bits of shape (streams, k)."""
        maps = self.broadcast.maps
        words = checks.words("bits", bits, maps.streams, self.broadcast.code.k)
        return self._native.recover(maps.number(mapping), words, self._own_words(own))

    def _own_words(self, own: ArrayLike) -> checks.Bits:
        return checks.words("own", own, self._native.own_words, self.broadcast.code.k)
