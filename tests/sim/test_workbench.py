"""Antennas, fading, soft values and the schemes that PNC is compared with."""

import json

import numpy as np
import pytest
from gnuradio import pnc
from scipy import stats

from helpers import ROOT, assert_refused, pnc_json, run_pnc

sim = pnc.sim


def rows(scheme, frames, **snrs):
    return pnc.simulate(scheme, frames=frames, jobs=1, **snrs).rows()


@pytest.fixture
def parity_bit(tmp_path):
    """The shortest code there is: one bit, sent twice."""
    (tmp_path / "twice.txt").write_text("1 1\n")
    return {"code": str(tmp_path / "twice.txt"), "form": "dense"}


@pytest.mark.parametrize(
    ("scheme", "slots"),
    [(sim.FourSlot, 4), (sim.ThreeSlot, 3), (sim.Analog, 2), (sim.EndToEnd, 2), (sim.Acnc, 2)],
)
def test_throughput_is_two_frames_in_so_many_slots(scheme, slots):
    dead, clear = rows(scheme(k=128), 8, snr=[-20, 25])
    assert (dead["throughput"], clear["ber"]) == (0, 0)
    assert clear["throughput"] == pytest.approx(2 / 3 / slots)


@pytest.mark.parametrize("name", sim.SCHEMES)
def test_every_scheme_reports_throughput(name):
    assert rows(sim.SCHEMES[name](k=128), 2, snr=40)[0]["throughput"] > 0


def either(*chances):
    """That an odd number of independent errors happens."""
    return (1 - np.prod([1 - 2 * p for p in chances])) / 2


def hop(snr):
    return stats.norm.sf(np.sqrt(4 * snr))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        (sim.FourSlot, either(hop(0.5), hop(0.5))),
        (sim.ThreeSlot, either(hop(0.5), hop(0.5), hop(0.5))),
        (sim.Analog, hop(0.5 * 0.5 / (1 + 0.5 + 0.5 + 0.5))),
    ],
)
def test_error_rates_follow_closed_forms(scheme, expected, parity_bit):
    (point,) = rows(scheme(**parity_bit), 2500, snr=10 * np.log10(0.5))
    assert point["ber"] == pytest.approx(expected, abs=0.02)


def test_the_symbol_relay_errs_as_two_bpsk_links_do_in_quadrature():
    (point,) = rows(sim.EndToEnd(theta=np.pi / 2), 4, snr=0)
    wrong = stats.norm.sf(np.sqrt(2))
    assert point["rer"] == pytest.approx(either(wrong, wrong), rel=0.04)


@pytest.mark.slow
def test_two_antennas_give_second_order_diversity():
    def slope(antennas, snrs):
        scheme = sim.Cohepnc(channel="block", k=64, antennas=antennas, iterations=8)
        points = rows(scheme, 8000, snr=snrs)
        assert points[1]["fer"] * 8000 > 30
        return 10 * np.log10(points[0]["fer"] / points[1]["fer"]) / (snrs[1] - snrs[0])

    assert 0.8 < slope(1, [8, 16]) < 1.15
    assert 1.6 < slope(2, [3, 9]) < 2.3


def test_interleaving_turns_slow_fading_into_fast():
    def lost(**fading):
        return rows(sim.Cohepnc(k=512, channel="fast", **fading), 100, snr_a=8, snr_b=3)[0]["fer"]

    assert lost(coherence=1536) > 0.15 > 0.03 > lost(coherence=1536, interleaving=256)


def test_the_receivers_suffer_from_their_estimates():
    def lost(error):
        return rows(sim.Cohepnc(k=512, channel="fast", csi_error=error), 40, snr_a=8, snr_b=3)[0]

    assert lost(0.01)["fer"] < 0.1 < 0.9 < lost(0.5)["fer"]


def test_each_packet_has_an_interleaver_of_its_own():
    code = pnc.RaCode(64)
    orders = [tuple(code.for_packet(number).interleaver) for number in (0, 1, 1)]
    assert orders[0] != orders[1] == orders[2]
    assert sorted(orders[0]) == sorted(code.interleaver)
    fixed, new = (rows(sim.Acnc(k=64, new_interleaver=x), 60, snr=[-2, 8]) for x in (False, True))
    assert fixed[0]["rer"] != new[0]["rer"] == pytest.approx(fixed[0]["rer"], rel=0.4)
    assert new[1]["ber"] == 0


@pytest.mark.slow
def test_soft_values_carry_the_information_of_a_closed_form(parity_bit):
    """With A certain, the XOR is B's bit, heard twice: one BPSK symbol 3 dB stronger."""
    scheme = sim.Gjcnc(theta=np.pi / 2, soft=True, **parity_bit)
    (point,) = rows(scheme, 3000, snr_a=30, snr_b=-3.01)
    assert point["information"] == pytest.approx(pnc.link_rate(0), abs=0.03)


@pytest.mark.slow
def test_a_result_of_release_1_1_goes_on_to_the_counts_that_it_had(tmp_path):
    stored = ROOT / "tests/fixtures/result.json"
    cut = json.loads(stored.read_text()) | {"complete": False}
    for curve in cut["curves"]:
        curve["points"][-1] |= {"frames": 0, "tallies": {}}
    (out := tmp_path / "cut.json").write_text(json.dumps(cut))
    resumed = pnc_json("sim", stored.with_name("experiment.toml"), "--out", out, "--resume")
    assert resumed == pnc_json("show", stored)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("analog --antennas 2", "--antennas"),
        ("udc --antennas 2", "--antennas"),
        ("cohepnc --antennas 5", "antennas"),
        ("cohepnc --antennas 2 --mapping distance", "distance"),
        ("cohepnc --rician-k 3", "rician_k"),
        ("cohepnc --coherence 9", "coherence"),
        ("cohepnc --channel fast --interleaving 4", "needs coherence"),
        ("gjcnc --new-interleaver", "needs an RA code"),
        ("hpnc --no-early-stop", "has no code"),
    ],
)
def test_what_a_scheme_cannot_honour_is_refused(flags, cause):
    assert_refused(run_pnc("sim", *flags.split(), "--snr", 3, "--frames", 1), cause)
