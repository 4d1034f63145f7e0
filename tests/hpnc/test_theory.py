import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.hpnc.design import throughput_bound
from gnuradio.pnc.hpnc.variants import VARIANTS, make_variant
from gnuradio.pnc.sim.scheme import Frame
from gnuradio.pnc.sim.schemes.hpnc import HpncScheme
from scipy import special

from helpers import near, pnc_json

PAPER = {
    13: (1.75, 1.47),
    14: (1.77, 1.63),
    15: (1.78, 1.81),
    16: (1.78, 2.01),
    17: (1.78, 2.24),
    18: (1.78, 2.49),
}


def cost(lambda1, snr_a, variant="qpsk-bpsk"):
    rates = pnc.hpnc_theory(pnc.Hpnc(variant, lambda1), snr_a, 9)
    return 2 * rates["rer"] + rates["ber_ar"]


@pytest.mark.parametrize("snr_a", PAPER)
def test_the_best_lambdas(snr_a):
    lambda1, lambda2 = pnc.design_hpnc(snr_a, 9)
    assert lambda2 == pytest.approx(PAPER[snr_a][1], abs=0.02)
    # The optimum is flat, and the paper's values lie a little off it from 15 dB on.
    assert 0.96 < cost(lambda1, snr_a) / cost(PAPER[snr_a][0], snr_a) <= 1
    assert snr_a > 14 or lambda1 == pytest.approx(PAPER[snr_a][0], abs=0.05)


def test_check_values():
    low, high = pnc_json("sim hpnc --snr-a 13,15 --snr-b 9 --lambda1 1.77 --frames 600 --jobs 1")
    assert near(low["ber_ar"], 5.7e-3) and near(low["rer"], 1.6e-3)
    assert near(high["ber_ar"], 1.2e-4) and near(high["rer"], 7.5e-5)
    assert near(pnc.hpnc_theory(pnc.Hpnc(lambda1=1.77), 18, 9)["rer"], 3.4e-5, 1.1)


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["awgn", "fast", "block"])
@pytest.mark.parametrize(
    ("variant", "relay_bits"),
    [*((name, None) for name in VARIANTS), ("8qam-case1", 1), ("8qam-case2", 1)],
)
def test_simulation_agrees_with_the_exact_theory(variant, relay_bits, channel):
    shape = {"variant": variant, "relay_bits": relay_bits, "lambda1": 1.6, "lambda2": 1.3}
    run = HpncScheme(channel=channel, k=64, **shape).trial()
    frames = [run(Frame(13, 6, 0, number)) for number in range(1500)]
    for key, exact in pnc.hpnc_theory(pnc.Hpnc(**shape), 13, 6, channel).items():
        rates = [np.divide(*counts[key]) for counts in frames]
        spread = max(np.std(rates), np.sqrt(exact / frames[0][key][1])) / np.sqrt(len(rates))
        assert abs(np.mean(rates) - exact) < 4 * spread, key


def test_exact_theory_meets_a_closed_form():
    rates = pnc.hpnc_theory(pnc.Hpnc(lambda2=2), 15, 9)
    assert rates["ber_ra"] == pytest.approx(special.erfc(np.sqrt(10**1.5 / 5)) / 2, rel=1e-3)


def test_the_papers_approximations_hold_at_high_snr():
    exact = pnc.hpnc_theory(pnc.Hpnc("qpsk-bpsk", 1.77, 1.8), 15, 9)
    paper = pnc.hpnc_paper_theory(1.77, 1.8, 15, 9)
    assert paper == pytest.approx({key: exact[key] for key in paper}, rel=0.01)


def test_labeling_1_beats_2_beats_3():
    costs = [cost(pnc.design_hpnc(14, 9, name)[0], 14, name) for name in VARIANTS[:3]]
    assert costs[0] < costs[1] < costs[2]


@pytest.mark.parametrize(
    ("variant", "traffic", "gain"),
    [
        (("qpsk-bpsk",), (1, 1, 1, 1), 0.5),
        (("8qam-case1",), (1, 1, 2, 2), 0.667),
        (("8qam-case2", 1), (2, 1, 1, 2), 0.444),
    ],
)
def test_throughput_bounds(variant, traffic, gain):
    split = make_variant(*variant)
    ours, plain = (
        throughput_bound(each, traffic, (split.ar + split.ab, 1))
        for each in (split, make_variant("bpsk-bpsk"))
    )
    assert ours / plain - 1 == pytest.approx(gain, abs=1e-3)


@pytest.mark.slow
def test_rayleigh_rates_converge_as_section_6a_says():
    snr = 10**2.6
    bpsk = (1 - np.sqrt(snr / (1 + snr))) / 2
    low, high = (
        pnc.hpnc_theory(
            pnc.Hpnc("qpsk-bpsk", *pnc.design_hpnc(a, 26, channel="fast")), a, 26, "fast"
        )
        for a in (30, 54)
    )
    assert all(high[key] < low[key] for key in low)
    assert [high["rer"], high["ber_ba"], high["ber_ab"] / 2] == pytest.approx([bpsk] * 3, rel=0.06)


@pytest.mark.slow
def test_design_command_and_selector():
    assert pnc_json("design hpnc --snr-a 13 --snr-b 9")["lambda2"] == pytest.approx(1.47, abs=0.02)
    chosen = [
        pnc_json(f"design hpnc --snr-a {snr} --snr-b 9 --traffic 1,1,2,2 --target 1e-3")["variant"]
        for snr in (9, 15, 28)
    ]
    assert chosen == ["bpsk-bpsk", "qpsk-bpsk", "8qam-case1"]
