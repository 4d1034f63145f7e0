"""A node by its role."""

from ...support import checks
from ..ofdm.waveform import ROLES
from .end import End
from .parts.checked import Parts
from .parts.pair_decoder import PairDecoder
from .parts.rate_control import RateControl
from .parts.scheduler import Scheduler
from .profile import Profile
from .relay import Relay


def make_node(
    profile: Profile,
    role: str,
    timing: str = "timed",
    rate_control: RateControl | None = None,
    scheduler: Scheduler | None = None,
    pair_decoder: PairDecoder | None = None,
) -> End | Relay:
    """The node "a", "b" or "relay" on plain arrays, for a channel or a radio of your own.

    Give what the radio receives to `process`, and transmit each burst that it returns at its
    `start`. With `timing="stream"` the transmitter may be late by an unknown time, and a relay
    must then hear its own bursts. Ends swap messages with `send` and `receive`.

    The last three arguments replace parts of the relay, and an end makes no use of them.

    >>> import numpy as np
    >>> relay = make_node(Profile(), "relay")
    >>> [burst.start for burst in relay.process(np.zeros(80_000, np.complex64))]
    [24576, 90256]
    """
    checks.instance("profile", profile, Profile)
    streams = checks.choice("timing", timing, ("timed", "stream")) == "stream"
    parts = Parts(rate_control, scheduler, pair_decoder)
    if checks.choice("role", role, ROLES) == "relay":
        return Relay(profile, streams, parts=parts)
    return End(profile, role, streams)
