"""A theta that the relay holds by feedback, on an air that only has a shared reference."""

import json

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.air.medium import Medium
from gnuradio.pnc.radio.air.rig import Stations
from gnuradio.pnc.radio.slots.end import SlotEnd
from gnuradio.pnc.radio.slots.profile import SlotProfile
from gnuradio.pnc.radio.slots.relay import SlotRelay
from gnuradio.pnc.radio.trial.theta import ThetaHold

from helpers import PNC
from model_bench import FREQUENCY

PROFILE = SlotProfile(uplink_length=3000, downlink_length=100)


def steered(theta, cycles, **conditions):
    """The hold, and the frames from when it first settled. A sends ones, and B nothing but every
    other symbol, so that the received symbols themselves show the fade state."""
    conditions = {"snr_a": 25, "snr_b": 25, "paths": 1, "shared_reference": True} | conditions
    stations = Stations(PROFILE, Medium(pnc.Conditions(**conditions), PROFILE.rate))
    relay, hold, frames = SlotRelay(PROFILE), ThetaHold(theta, PROFILE.waveform), []
    for end, pattern in (("a", [1, 0]), ("b", [0, 1])):
        symbols = np.resize(np.array(pattern, np.complex64), PROFILE.uplink_length)
        stations.switch_on(SlotEnd(PROFILE, end, lambda *order, own=symbols: own))
    stations.switch_on(relay)
    for _ in range(cycles):
        relay.steer = hold.steer
        stations.run(1)
        while frame := relay.take():
            if frame.has_both_ends:
                hold.hear(frame.fade, frame.steer_number)
                frames += [frame] if frames or hold.is_settled else []
        for end in "ab":
            while stations.nodes[end].take():
                pass
    return hold, frames


@pytest.mark.parametrize(("theta", "seed"), [(0, 0), (1.2, 1), (-2.5, 2)])
def test_it_holds_on_every_carrier(theta, seed):
    _, frames = steered(theta, 200, seed=seed)
    assert len(frames) > 100
    for frame in frames:
        # Each of B's symbols, against A's gain at that place.
        states = frame.y[1::2] / frame.gains[0][1::2] * np.exp(-1j * theta)
        assert np.degrees(np.sqrt(np.mean(np.angle(states) ** 2))) < 8


def test_it_finds_the_theta_again_after_a_jump():
    hold, frames = steered(1, 500, phase_jump=110)
    errors = np.array([hold.error_of(frame.fade) for frame in frames])
    assert errors.max() > 100 and np.mean(errors < 5) > 0.85


@pytest.mark.parametrize(
    ("conditions", "cause"),
    [({"shared_reference": False}, "one 10 MHz reference"), ({"paths": 3}, "use cables")],
)
def test_elsewhere_it_gives_up_with_the_reason(conditions, cause):
    with pytest.raises(RuntimeError, match=f"theta cannot be held: .*{cause}"):
        steered(0, 600, **conditions)


def test_on_three_usrps_it_shows_what_the_adaptive_map_gains(wall_clock, bench):
    sweep = "--theta 0 --snr-a 8 --snr-b 4.99 --vary mapping=xor,adaptive -k 1024 --frames 40"
    nodes = {}
    for role, ppm in {"a": 5, "b": -3, "relay": 0}.items():
        flags = [*bench.flags("b200", role, ppm=ppm, snr=20), "--frequency", FREQUENCY]
        flags += ["--role", role, "--clock-source", "external", "--lead", 0.05, "--json"]
        nodes[role] = bench.start(*PNC, "trial", "cohepnc", *sweep.split(), *flags)
    printed = {role: process.communicate(timeout=200) for role, process in nodes.items()}
    assert [process.returncode for process in nodes.values()] == [0, 0, 0], printed
    xor, adaptive = json.loads(printed["relay"][0])
    assert xor["theta_error"] < 15
    # A busy machine may miss frames, which count as bad.
    assert adaptive["fer"] <= adaptive["missed"] + 0.05 < xor["fer"]
