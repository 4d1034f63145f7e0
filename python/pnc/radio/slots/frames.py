"""A frame as a node on slots receives it."""

from dataclasses import dataclass, field

import numpy as np

from ...support.checks import Samples
from ..link.coded_header import CodedHeader
from ..link.frames import UnknownVersion
from ..ofdm.receivers import Reception
from ..ofdm.waveform import Layout
from .headers import VERSION, Order, UplinkHeader


@dataclass(frozen=True)
class SlotFrame:
    """`y` is scaled so that N0 = 1. `gains` has A's and B's at the relay, and one at an end."""

    y: Samples
    gains: list[Samples]
    numbers: dict[str, int]
    """What each node called its part of the frame. A node that has none in it is left out."""
    snrs: dict[str, float] = field(default_factory=dict)
    """In dB, by sender."""
    orders: dict[str, Order] = field(default_factory=dict)
    """That the ends obeyed in it."""
    missed_before: int = 0
    """At the relay: the slots since the last in which it heard both ends, if it did in this."""

    @property
    def has_both_ends(self) -> bool:
        return self.numbers.keys() >= {"a", "b"}


def erasures(length: int) -> Samples:
    """Zeros that take no memory."""
    return np.broadcast_to(np.complex64(0), length)


class UplinkReader:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._header = layout, CodedHeader(UplinkHeader)

    def read(self, reception: Reception) -> SlotFrame:
        """An end whose header fails its CRC has gains, but no number and no order."""
        headers = self._header.read(reception, self._layout)
        for header in headers.values():
            if header.version != VERSION:
                raise UnknownVersion(header.version, VERSION)
        frame = self._header.frame_of(reception, self._layout)
        return SlotFrame(
            frame.y,
            [frame.gains("a"), frame.gains("b")],
            {end: header.number for end, header in headers.items() if header.number is not None},
            {end: arrival.snr for end, arrival in frame.arrivals.items()},
            {end: header.order for end, header in headers.items()},
        )
