import numpy as np
import pytest
from gnuradio import pnc
from scipy.special import erfc, exp1

from helpers import near, pnc_json


def test_check_values():
    points = pnc_json("sim udc --snr 2:8:2 --frames 100")
    for point, check in zip(points, [7.6e-2, 2.5e-2, 4.8e-3, 3.8e-4], strict=True):
        assert near(point["wer_relay"], check, 1.2)
        assert near(pnc.udc_theory(point["snr_a"])["wer_relay"], check, 1.2)


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["af", "df"])
@pytest.mark.parametrize("decision", ["soft", "hard"])
@pytest.mark.parametrize(("channel", "snrs"), [("awgn", "0,5"), ("fast", "5,18")])
def test_theory_agrees_with_simulation(mode, decision, channel, snrs):
    line = f"sim udc --mode {mode} --decision {decision} --channel {channel} --snr {snrs}"
    for point in pnc_json(line + " --frames 100 --jobs 1"):
        for metric, value in pnc.udc_theory(point["snr_a"], mode, decision, channel).items():
            assert abs(point[metric] - value) <= 4 * np.sqrt(value / 409600) + 0.01 * value


@pytest.mark.slow
@pytest.mark.parametrize(("users", "channel"), [(2, "awgn"), (5, "awgn"), (3, "fast")])
def test_classical_theory_agrees_with_simulation(users, channel):
    (point,) = pnc_json(f"sim classical --users {users} --channel {channel} --snr 4 --frames 60")
    for metric, value in pnc.classical_theory(4, users, channel).items():
        assert point[metric] == pytest.approx(value, rel=0.03)


def test_paper_formulas_in_closed_form():
    q = erfc(10 ** (6 / 20)) / 2
    word_right = ((1 - q) ** 2 + 4 * (1 - q) * (1 - 2 * q) + (1 - 2 * q) ** 2) / 6
    assert pnc.udc_paper_theory(6, "af", "hard")["ser"] == pytest.approx(1 - word_right**2)
    assert near(pnc.udc_paper_theory(6, "df", "soft")["ser"], pnc.udc_theory(6)["ser"], 2)


@pytest.mark.slow
def test_precoding_gives_awgn_at_the_power_that_it_reports():
    line = "sim udc --snr 4 --channel fast --no-real-gains --precoding --frames 60"
    assert near(pnc_json(line)[0]["wer_relay"], pnc.udc_theory(4)["wer_relay"], 1.05)
    (point,) = pnc_json(line + " --power-limit 10")
    assert point["power"] == pytest.approx(10 * (1 - np.exp(-0.1)) + exp1(0.1), rel=0.01)
    assert point["wer_relay"] > 1.1 * pnc.udc_theory(4)["wer_relay"]


@pytest.mark.slow
def test_48_precoded_users_and_their_throughputs():
    (point,) = pnc_json("sim udc --users 48 -k 64 --snr 50 --channel block --precoding --frames 4")
    assert point["wer_relay"] == 0
    assert point["throughput_paper"] == pytest.approx(1.5, rel=0.01)
    assert point["throughput"] == pytest.approx(48 / (16 + 47), rel=0.01)
