"""The over-the-air relay's whole chain."""

import numpy as np

from ..radio.air.medium import Conditions
from ..radio.air.rig import Rig
from ..radio.link.profile import Profile
from ..radio.link.relay import Relay
from ..radio.ofdm.detection import Chunker
from .timing import time_job


def time_relay_chain(seconds: float, cycles: int = 40) -> float:
    """Samples a second through detection, estimation, decoding, CRCs and the downlink's
    modulator, with both ends sending in every cycle at (10, 4) dB."""
    profile = Profile()
    rig = Rig(profile, Conditions())
    recorded: list[np.ndarray] = []
    rig.on_relay_samples = recorded.append
    rig.saturate(cycles)
    chunks = Chunker().cut(np.concatenate(recorded))

    def run(chunks: np.ndarray) -> None:
        relay = Relay(profile)
        for chunk in chunks:
            relay.process(chunk)
        if relay.counters["coded"] < 0.8 * cycles:
            raise RuntimeError("the relay did not decode the bursts that it was timed on")

    return chunks.size / time_job(run, [chunks], seconds)
