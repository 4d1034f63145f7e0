"""A test pattern, and a counter that needs no copy of what was sent."""

from collections.abc import Sequence

from .. import _native
from ..relaying.maps import NetworkMaps
from ..signals.constellations import Modulation
from ..signals.pattern import SENDERS, native_sender
from ..support import checks
from .coding import LENGTH_KEY, check_frame_length, check_window
from .relaying import QPSK_BPSK


class pattern_source(_native.pattern_source):
    """The test pattern of "a", "b" or "relay". Each frame of `frame_length` bits follows from the
    seed and its number alone. Give a sender's second flow another seed."""

    def __init__(self, frame_length: int, sender: str, seed: int = 0) -> None:
        super().__init__(check_frame_length(frame_length), native_sender(sender), checks.seed(seed))


class pattern_counter(_native.pattern_counter):
    """Counts errors against a sender's `pattern_source`, by the frame numbers that a
    `slot_receiver` tags. With the sender "both" it counts a relay decoder's network-coded bits,
    of ends with these `modulations`.

    Its outputs and `counts()` are those of an `error_counter`. A frame that did not arrive adds
    only to `counts().missed`, and gives no output.
    """

    def __init__(
        self,
        frame_length: int,
        sender: str,
        seed: int = 0,
        window: int = 0,
        modulations: Sequence[Modulation] = QPSK_BPSK,
        length_key: str = LENGTH_KEY,
    ) -> None:
        bits, seed, window = (
            check_frame_length(frame_length),
            checks.seed(seed),
            check_window(window),
        )
        if checks.choice("sender", sender, (*SENDERS, "both")) == "both":
            maps = NetworkMaps(modulations)
            super().__init__(bits, maps.bits_a, maps.bits_b, seed, window)
        else:
            super().__init__(bits, native_sender(sender), seed, window)
        self.set_length_key(length_key)
