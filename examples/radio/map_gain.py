"""The SNR that a link needs on a cable at a singular fade state, with and without adaptive maps.

Usage: map_gain.py [CYCLES]
"""

import math
import sys

from gnuradio import pnc

# The rung, the dB by which B is weaker, and the phase of the fade state.
CABLES = [("qpsk-bpsk 5/6", 3, 0), ("qpsk-bpsk 5/6", 3, 90), ("qpsk-qpsk 5/6", 0, 90)]


def share_lost(profile, conditions, cycles):
    rig, frames = pnc.Rig(profile, conditions), []
    rig.saturate(25)
    rig.relay.on_frame = frames.append
    rig.saturate(cycles)
    shared = [frame for frame in frames if frame.modulations]
    return sum(frame.lost for frame in shared) / sum(frame.lost + frame.cells for frame in shared)


def needed_snr(profile, gap, degrees, cycles):
    """By bisection, to a quarter of a dB."""
    low, high = 5, 13
    while high - low > 0.25:
        snr = (low + high) / 2
        conditions = pnc.Conditions(snr_a=snr, snr_b=snr - gap, theta=math.radians(degrees))
        low, high = (low, snr) if share_lost(profile, conditions, cycles) < 0.1 else (snr, high)
    return high


cycles = int(sys.argv[1]) if len(sys.argv) > 1 else 60
for rung, gap, degrees in CABLES:
    profiles = (pnc.Profile(rung=rung, mapping=mapping) for mapping in ("adaptive", "xor"))
    adaptive, xor = (needed_snr(profile, gap, degrees, cycles) for profile in profiles)
    print(f"{rung} at {degrees} degrees: adaptive {adaptive} dB, xor {xor} dB", flush=True)
