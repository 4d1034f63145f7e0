"""The link under what real radios and real spectrum do."""

import numpy as np
import pytest
from gnuradio import pnc
from traffic import Traffic

from helpers import noise

PROFILE = pnc.Profile()
CYCLES = 30


def share_of_the_clean_goodput(cycles=CYCLES, **conditions):
    rig = pnc.Rig(PROFILE, pnc.Conditions(**{"snr_a": 20, "snr_b": 14} | conditions))
    traffic = Traffic(rig)
    traffic.run(0.8)
    before = rig.delivered
    traffic.run(cycles * PROFILE.cycle / 1e6)
    # A cycle carries 1,451 bytes of records, and a message of 200 takes 202 and some splitting.
    return (rig.delivered - before) / (cycles * 1428)


@pytest.mark.parametrize(
    "conditions",
    [
        *({"tone": 0, "tone_frequency": hertz} for hertz in (-398e3, -7e3, 15625, 203e3)),
        {"dc": 10, "carrier_leak": -10, "crystals": "15,-15,0"},
        {"crystals": "25,-25,0"},
        {"crystals": "25,25,-25"},
        {"iq_gain": 3, "iq_phase": 15},
        {"adc_bits": 8, "headroom": 3, "backoff": 1},
        {"linewidth": 100},
        {"multipath": "epa", "ramp": 5e-5},
        {"multipath": "eva", "gain_step": 10, "gain_period": 0.31},
        {"multipath": "etu"},
        {"snr_a": 60, "snr_b": 60},
        {"preset": "pluto"},
        {"preset": "usrp"},
    ],
    ids=str,
)
def test_an_impairment_leaves_nine_tenths(conditions):
    assert 0.9 < share_of_the_clean_goodput(**conditions) < 1.05


def test_white_bursts_leave_four_fifths():
    assert share_of_the_clean_goodput(60, bursts=10) > 0.8


def test_fading_leaves_nineteen_twentieths():
    assert share_of_the_clean_goodput(100, doppler=20, snr_a=40, snr_b=34) > 0.95


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize("streams", [False, True])
@pytest.mark.parametrize("role", ["a", "b", "relay"])
def test_data_flow_again_soon_after_samples_vanish(role, streams, adaptive):
    rig = pnc.Rig(pnc.Profile(adaptive=adaptive), pnc.Conditions(snr_a=20, snr_b=14), streams)
    traffic = Traffic(rig)
    traffic.run(2)
    for count, underflow in ((5000, 0), (300, 0), (5000, 5000), (4000, 0)):
        rig.medium.radios[role].lose(count, underflow)
        traffic.run(1)
    # An adaptive link has more under way, and takes longer where the transmitter runs dry too.
    for times in traffic.arrivals.values():
        assert np.diff([*(t for t in times if t > 1.8), 6]).max() < (0.8 if adaptive else 0.6)


def test_the_air_loses_samples_when_told_to():
    conditions = pnc.Conditions(lost_samples=20_000, lost_period=1.5, lost_at="b")
    traffic = Traffic(rig := pnc.Rig(PROFILE, conditions, streams=True))
    traffic.run(4.4)
    assert rig.medium.radios["b"].lost == 40_000
    assert min(times[-1] for times in traffic.arrivals.values()) > 4.3


def test_the_status_names_the_cause():
    def warning(**conditions):
        rig = pnc.Rig(PROFILE, pnc.Conditions(snr_a=20, snr_b=14, **conditions))
        rig.saturate(12)
        return rig.ends["a"].status().get("warning")

    assert warning() is None
    assert warning(tone=-10, tone_frequency=-250e3).startswith(("a tone at -24", "a tone at -25"))
    assert "clips" in warning(headroom=3)
    assert "bursts of interference" in warning(bursts=10, burst_period=0.01)


@pytest.mark.parametrize("settings", [{"k": 1024}, {"adaptive": True}], ids=str)
def test_nodes_on_a_channel_of_ones_own(settings):
    profile, random = pnc.Profile(**settings), np.random.default_rng(0)
    nodes = {role: pnc.make_node(profile, role, "timed") for role in ("a", "b", "relay")}
    sent = {role: np.zeros(10**6, np.complex64) for role in nodes}
    assert nodes["a"].send(b"to b") and nodes["b"].send(bytearray(b"to a"))
    now = 0
    while now < 600_000:
        part = slice(now, now := now + random.integers(0, 9000))
        heard = {"a": sent["relay"][part], "b": 0.5j * sent["relay"][part]}
        heard["relay"] = sent["a"][part] + 0.5j * sent["b"][part]
        for role, node in nodes.items():
            for burst in node.process(heard[role] + noise(random, heard[role].size, 1e-3)):
                assert (
                    -13_100 < burst.start - now - profile.lead_samples < 30_000 * profile.adaptive
                )
                sent[role][burst.start : burst.start + burst.samples.size] = burst.samples
    assert (nodes["a"].receive(), nodes["b"].receive()) == ([b"to a"], [b"to b"])
    assert nodes["a"].receive() == []
    with pytest.raises(ValueError, match="must be bytes"):
        nodes["a"].send("text")
    with pytest.raises(ValueError, match="shape"):
        nodes["a"].process(np.zeros((2, 2)))
