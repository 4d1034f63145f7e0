"""A frame as a node on slots receives it."""

from dataclasses import dataclass, field

import numpy as np

from ...relaying.broadcast import ENDS
from ...support.checks import Samples
from ..link.phy.coded_header import CodedHeader
from ..link.wire.faults import UnknownVersion
from ..ofdm.receivers import Reception
from ..ofdm.waveform import Layout
from .headers import VERSION, Order, UplinkHeader
from .trailer import TRAILER_SYMBOLS, has_trailer, trailer_of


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
    is_whole: bool = True
    fade: Samples | None = None
    """At the relay: h_b times the conjugate of h_a, by carrier."""
    steer_number: int = 0
    """That B obeyed."""

    @property
    def has_both_ends(self) -> bool:
        return self.numbers.keys() >= {"a", "b"}


def erasures(length: int) -> Samples:
    """Zeros that take no memory."""
    return np.broadcast_to(np.complex64(0), length)


class UplinkFormat:
    """A's header, B's header, the frame of both, A's trailer, and B's trailer."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._header = layout, CodedHeader(UplinkHeader)

    def symbols(self, end: str, header: UplinkHeader, frame: Samples) -> Samples:
        trailers = np.zeros((2, TRAILER_SYMBOLS), np.complex64)
        trailers[ENDS.index(end)] = trailer_of(self._header.encode(header))
        return np.concatenate([self._header.before(frame, header, self._layout, end), *trailers])

    def read(self, reception: Reception) -> SlotFrame:
        """An end whose header fails its CRC has gains, but no number and no order. If either
        burst was cut short, the frame has no numbers at all."""
        headers = self._header.read(reception, self._layout)
        for header in headers.values():
            if header.version != VERSION:
                raise UnknownVersion(header.version, VERSION)
        rest, data = self._header.frame_of(reception, self._layout), slice(-2 * TRAILER_SYMBOLS)
        is_whole = all(self._has_trailer(end, header, rest) for end, header in headers.items())
        numbers = {end: each.number for end, each in headers.items() if each.number is not None}
        responses = [rest.arrivals[end].response for end in ENDS if end in rest.arrivals]
        return SlotFrame(
            rest.y[data],
            [rest.gains(end)[data] for end in ENDS],
            numbers if is_whole else {},
            {end: arrival.snr for end, arrival in rest.arrivals.items()},
            {end: header.order for end, header in headers.items()},
            is_whole=is_whole,
            fade=responses[1] * responses[0].conj() if len(responses) == 2 else None,
            steer_number=headers["b"].steer_number if "b" in headers else 0,
        )

    def _has_trailer(self, end: str, header: UplinkHeader, rest: Reception) -> bool:
        y, gains = (
            values[-2 * TRAILER_SYMBOLS :].reshape(2, -1)[ENDS.index(end)]
            for values in (rest.y, rest.gains(end))
        )
        return has_trailer(self._header.encode(header), y, gains)
