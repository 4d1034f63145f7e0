"""Trials as three processes, and the steering that brings the ends to each SNR."""

import json

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.trial.steering import Steering

from helpers import PNC, run_pnc
from model_bench import FREQUENCY


def steer(steering, full_power, spread, random):
    """Orders take effect three frames late. Returns the frames until it has settled."""
    on_the_way = [steering.attenuation] * 3
    for frames in range(1, 1000):
        used = on_the_way.pop(0)
        steering.hear(full_power - used / 32 + random.normal(0, spread), used)
        on_the_way.append(steering.attenuation)
        if steering.is_settled:
            return frames
    pytest.fail("it never settled")


@pytest.mark.parametrize(("spread", "most_frames", "tolerance"), [(0.1, 20, 0.15), (4, 150, 3)])
def test_steering_settles_on_a_steady_link_and_on_a_fading_one(spread, most_frames, tolerance):
    steering, random = Steering("a"), np.random.default_rng(0)
    for target in (10, -4, 20):
        steering.aim(target)
        assert steer(steering, 33.3, spread, random) <= most_frames
        assert 33.3 - steering.attenuation / 32 == pytest.approx(target, abs=tolerance)


def test_an_end_that_is_too_weak_is_named():
    steering = Steering("b")
    steering.aim(12)
    with pytest.raises(RuntimeError, match=r"end b reaches 9\.0 dB .* raise its tx_gain"):
        steer(steering, 9, 0, np.random.default_rng(0))


# The first point lies a decibel below the waterfall, which is more than the steering may err.
SWEEP = "--snr-a 0,10 --snr-b -4,4 --paired --vary mapping=xor,adaptive -k 1024 --frames 30"


@pytest.mark.parametrize("model", ["b200", "lime"])
def test_three_processes_reach_each_snr_and_plot_beside_the_simulator(wall_clock, bench, model):
    nodes = {}
    for role, device in {"a": {"snr": 21, "ppm": 5}, "b": {"snr": 13}, "relay": {}}.items():
        flags = ["--role", role, *bench.flags(model, role, **device), "--frequency", FREQUENCY]
        flags += ["--lead", 0.05, "--out", f"{role}.json", "--json"]
        flags += ["--record", "uplink"] * (role == "relay")
        nodes[role] = bench.start(*PNC, "trial", "cohepnc", *SWEEP.split(), *flags)
    printed = {role: process.communicate(timeout=200) for role, process in nodes.items()}
    assert [process.returncode for process in nodes.values()] == [0, 0, 0], printed

    relay, at_a, at_b = (json.loads(printed[role][0]) for role in ("relay", "a", "b"))
    assert [row["frames"] for row in relay] == [30] * 4
    for row in relay:
        assert row["measured_snr_a"] == pytest.approx(row["snr_a"], abs=0.6)
        assert row["measured_snr_b"] == pytest.approx(row["snr_b"], abs=0.6)
    # A busy machine may miss frames, which count as bad, or cut one short.
    weak, strong = relay[2:]
    assert weak["fer"] > max(0.5, weak["missed"])
    assert strong["fer"] <= strong["missed"] + 2 / 30
    assert at_a[3]["ber_ba"] <= at_a[3]["missed_at_a"] * 0.55 + 0.03
    assert at_b[3]["measured_snr_relay"] == pytest.approx(13, abs=0.6)

    simulated, figure = bench.folder / "sim.json", bench.folder / "both.png"
    assert run_pnc("sim", "cohepnc", *SWEEP.split(), "--out", simulated).returncode == 0
    assert run_pnc("plot", simulated, bench.folder / "relay.json", "--out", figure).returncode == 0
    assert pnc.load_result(bench.folder / "relay.json").curves[0].label == "cohepnc on radios"
    assert "at 10 and 4 dB: " in run_pnc("decode", bench.folder / "uplink").stderr
