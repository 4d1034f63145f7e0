"""Where PNC wins: the aligned uplink on radios with one reference, and overlays on free ones."""

from functools import cache

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.adaptive.end_lattice import EndLattice
from gnuradio.pnc.radio.link.end import End
from gnuradio.pnc.radio.link.policy import loading
from gnuradio.pnc.radio.link.relay import Relay
from gnuradio.pnc.radio.recording import Recorder
from traffic import FOUR_FLOWS, Traffic

from helpers import run_pnc


def rig_at(snr, profile=None, streams=False, **conditions):
    conditions = {"snr_a": snr, "snr_b": snr, "paths": 1, "shared_reference": True} | conditions
    profile = pnc.Profile(**{"adaptive": True} | (profile or {}))
    return pnc.Rig(profile, pnc.Conditions(**conditions), streams)


def running(snr=20, profile=None, seconds=1.5, **conditions):
    traffic = Traffic(rig_at(snr, profile, **conditions))
    traffic.run(seconds)
    return traffic


def mode_of(traffic):
    return traffic.rig.relay.status()["mode"]


def modes_of(traffic, seconds):
    """Every tenth of a second."""
    modes = []
    for _ in range(round(10 * seconds)):
        traffic.run(0.1)
        modes.append(mode_of(traffic))
    return modes


def bytes_across(rig):
    """With those that wait behind a lost cell. Else a loss at either end of a measurement would
    shift it by some percent."""
    held = (body for end in rig.ends.values() for body in end.arq._receiver._held.values())
    return rig.delivered + sum(map(len, held))


@cache
def bits_a_sample(protocol, snr, seeds=1, **conditions):
    carried = 0
    for seed in range(seeds):
        traffic = running(snr, {"protocol": protocol}, 2.5, seed=seed, **conditions)
        before = bytes_across(traffic.rig)
        traffic.run(9)
        carried += bytes_across(traffic.rig) - before
    return 8 * carried / seeds / 9e6


@pytest.mark.parametrize(
    ("snr", "conditions", "least", "gain"),
    [
        (10, {"shared_reference": False}, 1.15, 1.08),
        (20, {"shared_reference": False}, 2.1, 1.03),
        # The gain is about as small as the scatter of single runs.
        (30, {"shared_reference": False, "seeds": 4}, 2.8, 1),
        (10, {}, 1.3, 1.22),
        (20, {}, 2.8, 1.33),
        (28, {}, 3.7, 1.3),
        (28, {"multipath": "epa"}, 3.7, 1.3),
    ],
    ids=str,
)
def test_pnc_beats_three_slots(snr, conditions, least, gain):
    ours, theirs = (bits_a_sample(each, snr, **conditions) for each in ("pnc", "three-slot"))
    assert ours >= least
    assert gain <= ours / theirs < 1.55


def test_with_a_jump_every_two_seconds_it_is_no_slower_than_three_slots():
    ours, theirs = (bits_a_sample(each, 20, phase_jump=110) for each in ("pnc", "three-slot"))
    assert ours >= theirs


@pytest.mark.parametrize(
    ("profile", "conditions"),
    [
        ({}, {"snr_a": 26, "snr_b": 12, "paths": 3}),
        ({"carriers": 64}, {"streams": True}),
        ({"carriers": 256, "prefix": 8}, {"gain_step": 3}),
        ({}, {"preset": "usrp", "tone": -10}),
    ],
    ids=str,
)
def test_it_aligns(profile, conditions):
    traffic = running(20, profile, 2.5, **conditions)
    assert modes_of(traffic, 1).count("aligned") >= 9
    status = traffic.rig.relay.status(rungs=True)
    assert (status["phase"], status["phase_error"] < 3) == ("the phase holds", True)
    rows = [row for row in status["rungs"] if row["rung"].startswith("lattice")]
    assert np.average([r["share_lost"] for r in rows], weights=[r["frames"] for r in rows]) < 0.1
    assert all(len(times) > 1000 for times in traffic.arrivals.values())


@pytest.mark.parametrize(
    "profile",
    [{"align": False}, {"protocol": "three-slot"}, {"rung": "qpsk-qpsk 1/2"}, {"mapping": "xor"}],
    ids=str,
)
def test_it_does_not_align_against_the_users_choice(profile):
    traffic = running(15, profile, 1)
    assert "aligned" not in modes_of(traffic, 1)
    assert traffic.rig.relay.status()["phase"] == "the phase holds"


@pytest.mark.parametrize("conditions", [{"shared_reference": False}, {"wander": 60}], ids=str)
def test_the_status_says_why_it_does_not_align(conditions):
    traffic = running(**conditions)
    assert modes_of(traffic, 1).count("overlay") >= 8
    status = traffic.rig.relay.status()
    assert status["phase_error"] > 15
    assert "move" in status["phase"]


def test_a_pulled_cable_ends_the_alignment_at_once():
    traffic = running()
    assert mode_of(traffic) == "aligned"
    traffic.rig.medium.change(shared_reference=False)
    assert "aligned" not in modes_of(traffic, 2)[3:]
    assert traffic.goodput(2) > 1900


@pytest.mark.parametrize(
    "fault",
    [
        {"phase_jump": 110},
        {"phase_jump": 12},
        {"lost_samples": 1, "lost_at": "a"},
        {"lost_samples": 3, "lost_at": "relay"},
        {"lost_samples": 1000, "lost_at": "b"},
        {"drop": 0.03},
    ],
    ids=str,
)
def test_a_fault_costs_frames_and_never_a_wrong_byte(fault):
    """The traffic checks every byte."""
    traffic = running(seconds=2.6, **fault)
    before = traffic.rig.delivered
    assert "aligned" in modes_of(traffic, 3.3)
    assert (traffic.rig.delivered - before) / 3.3 / 125 > 1700


def test_wrong_upper_bits_are_caught_at_the_ends(monkeypatch):
    monkeypatch.setattr(loading, "_LOSS_WEIGHT", 0)
    traffic = running(seconds=4)
    for end in traffic.rig.ends.values():
        assert end.counters["unverified"] > 100
    assert all(len(times) > 300 for times in traffic.arrivals.values())


def test_an_end_that_hears_no_grid_is_not_asked_to_use_one(monkeypatch):
    monkeypatch.setattr(EndLattice, "_hear_relay", lambda *cell: None)
    traffic = running()
    assert "aligned" not in modes_of(traffic, 1)
    assert traffic.goodput(1) > 1900


@pytest.mark.parametrize("role", ["b", "relay"])
def test_it_aligns_again_after_a_restart(role):
    traffic = running()
    rig = traffic.rig
    rig.switch_on(Relay(rig.profile, session=9) if role == "relay" else End(rig.profile, role))
    rig.relay, rig.ends = rig.nodes["relay"], {end: rig.nodes[end] for end in "ab"}
    rig.saturate(70)
    before = rig.delivered
    rig.saturate(20)
    assert mode_of(traffic) == "aligned"
    assert rig.delivered - before > 250_000


def test_unequal_flows_share_a_grid():
    rig, received = rig_at(20), []
    random = np.random.default_rng(0)
    sent = [random.bytes(3000) for _ in range(60)]
    for message in sent:
        rig.ends["b"].send(message)
        while rig.ends["a"].send(bytes(1000)):
            pass
        rig.run(1)
        received += rig.ends["a"].receive()
    rig.run(20)
    assert received + rig.ends["a"].receive() == sent
    assert set(rig.ends["b"].receive()) == {bytes(1000)}
    assert any(row["rung"].startswith("lattice") for row in rig.relay.status(rungs=True)["rungs"])


@pytest.mark.parametrize("is_shared", [True, False])
def test_the_relays_own_flows_go_on_beside_it(is_shared):
    traffic = Traffic(rig_at(20, shared_reference=is_shared), FOUR_FLOWS)
    traffic.run(4)
    counts = [len(times) for times in traffic.arrivals.values()]
    assert min(counts) > 0.6 * max(counts) > 600


def test_a_recording_gives_overlays_and_names_the_aligned_bursts(tmp_path):
    rig = rig_at(20)
    recorder = Recorder(tmp_path / "relay", rig.profile, None, force=False)
    rig.on_relay_samples = recorder.write
    rig.saturate(30)
    recorder.close()
    done = run_pnc("decode", tmp_path / "relay")
    assert "content=overlaid rung=64qam" in done.stdout
    assert "content=aligned rung=lattice" in done.stdout
    assert "--no-align" in done.stderr
