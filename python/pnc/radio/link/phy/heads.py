"""The adaptive link's headers as symbols."""

from functools import cache

from ....codes import Decoder, RaCode
from ....support.checks import Bits, Samples
from ...ofdm.heads import Head
from ...ofdm.receivers import Reception
from ...ofdm.waveform import Waveform
from ..wire.rungs import bits_of
from .shapes import llrs_of, mapped

_CODINGS = {True: (5, "bpsk"), False: (3, "qpsk")}
"""The repetitions and the constellation of a robust header, which outlasts the lowest rung, and of
a light one, which needs about 4 dB."""


@cache
def _code(bits: int, is_robust: bool) -> RaCode:
    return RaCode(bits, _CODINGS[is_robust][0])


class HeadCoder:
    """For beacons and ends' headers of so many bits."""

    def __init__(self, waveform: Waveform, beacon_bits: int, control_bits: int) -> None:
        self._heads: dict[tuple[str, bool], Head] = {}
        self._codes: dict[Head, RaCode] = {}
        for role, bits in (("a", control_bits), ("b", control_bits), ("relay", beacon_bits)):
            for is_robust, (_, modulation) in _CODINGS.items():
                code = _code(bits, is_robust)
                head = Head(waveform, role, is_robust, code.n // bits_of(modulation))
                self._heads[role, is_robust], self._codes[head] = head, code
        self._decoders = {head: Decoder(code) for head, code in self._codes.items()}

    def head(self, role: str, is_robust: bool) -> Head:
        return self._heads[role, is_robust]

    def symbols(self, head: Head, bits: Bits) -> Samples:
        rows = self._codes[head].encode(bits).reshape(-1, head.cells)
        return mapped(_CODINGS[head.is_robust][1], rows)

    def bits(self, head: Head, reception: Reception) -> Bits:
        modulation = _CODINGS[head.is_robust][1]
        llrs = llrs_of(modulation, reception.y, reception.gains(head.role))
        return self._decoders[head].decode(llrs.ravel()).bits
