"""A header that goes before a frame of any symbols, in a code that outlasts the frame's own."""

from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from ....codes import Decoder, RaCode
from ....signals.channel import bpsk_llrs
from ....signals.constellations import Mapper
from ....support.checks import Samples
from ...ofdm.receivers import Reception
from ...ofdm.waveform import Layout
from ..wire.fields import HeaderFormat

T = TypeVar("T")

_REPETITIONS = 10
"""A lost header costs a whole frame, so it must be rare where a code of rate 1/5 still works."""
_BPSK = Mapper("bpsk")


class CodedHeader(Generic[T]):
    """For layouts that give each sender a header of `symbols`."""

    def __init__(self, kind: type[T]) -> None:
        self._format = HeaderFormat(kind)
        self._code = RaCode(self._format.k, _REPETITIONS)
        self._decoder = Decoder(self._code)
        self.symbols: int = self._code.n

    def encode(self, header: T) -> Samples:
        return _BPSK.map(self._code.encode(self._format.to_bits(header)))

    def decode(self, y: Samples, gains: Samples) -> T | None:
        """None if its CRC fails."""
        return self._format.from_bits(self._decoder.decode(bpsk_llrs(y, gains, 1)).bits)

    def before(self, frame: Samples, header: T, layout: Layout, role: str) -> Samples:
        """All of a sender's data symbols. It is silent during the others' headers."""
        headers = np.zeros((len(layout.known), self.symbols), np.complex64)
        headers[list(layout.known).index(role)] = self.encode(header)
        return np.concatenate([headers.ravel(), frame])

    def read(self, reception: Reception, layout: Layout) -> dict[str, T]:
        """The headers that pass their CRCs, by sender."""
        headers = {}
        for place, role in enumerate(layout.known):
            if role not in reception.arrivals:
                continue
            own = slice(place * self.symbols, (place + 1) * self.symbols)
            if (header := self.decode(reception.y[own], reception.gains(role)[own])) is not None:
                headers[role] = header
        return headers

    def frame_of(self, reception: Reception, layout: Layout) -> Reception:
        """What follows the headers."""
        first = len(layout.known) * self.symbols
        arrivals = {
            role: replace(arrival, gains=arrival.gains[first:])
            for role, arrival in reception.arrivals.items()
        }
        return replace(reception, y=reception.y[first:], arrivals=arrivals)
