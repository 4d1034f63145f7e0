"""The test pattern: bits that any node can work out from a frame's number."""

from .. import _native
from ..support import checks

SENDERS = ("a", "b", "relay")


def native_sender(sender: str) -> _native.Sender:
    return getattr(_native.Sender, checks.choice("sender", sender, SENDERS))


def pattern_bits(frame_length: int, sender: str, number: int, seed: int = 0) -> checks.Bits:
    """The bits of the frame with this number, as the `pattern_source` of "a", "b" or "relay"
    sends them.

    >>> pattern_bits(8, "a", 0).tolist()
    [0, 0, 1, 1, 0, 1, 1, 1]
    """
    return _native.test_pattern(
        checks.seed(seed),
        native_sender(sender),
        checks.whole("number", number, 0, 2**32 - 1),
        checks.whole("frame_length", frame_length, 0, checks.MAX_FRAME),
    )
