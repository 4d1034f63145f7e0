"""Rician fading, a coherence time, and gains that are only estimates."""

import numpy as np
import pytest
from gnuradio import pnc
from scipy import stats

MANY = 200_000


def wrong_bits(channel, antennas=1):
    draws = [channel.antenna(m).apply(np.ones((1, MANY))) for m in range(antennas)]
    return np.mean(sum((y * h.conj()).real for y, (h,) in draws) < 0)


@pytest.mark.parametrize("k", [0.5, 8])
def test_rician_magnitudes_follow_rice(k):
    _, (h,) = pnc.Channel([0], "fast", rician_k=k).apply(np.ones((1, 20_000)))
    rice = stats.rice(np.sqrt(2 * k), scale=np.sqrt(0.5 / (1 + k)))
    assert stats.kstest(abs(h), rice.cdf).pvalue > 0.01


def test_theta_is_the_phase_of_the_steady_parts():
    _, gains = pnc.Channel([0, 0], "fast", 0.7, rician_k=3).apply(np.ones((2, MANY)))
    assert np.allclose(gains.mean(axis=1), np.sqrt(0.75) * np.exp([0, 0.7j]), atol=0.01)


@pytest.mark.parametrize("error", [0, 0.05, 0.5])
def test_estimated_gains_cost_what_the_closed_form_says(error):
    correlation = np.sqrt(10 / 11 / (1 + error))
    measured = wrong_bits(pnc.Channel([10], "fast", csi_error=error))
    assert measured == pytest.approx((1 - correlation) / 2, rel=0.05)


def test_two_antennas_follow_proakis():
    p = (1 - np.sqrt(0.5)) / 2
    assert wrong_bits(pnc.Channel([0], "fast"), 2) == pytest.approx(p**2 * (3 - 2 * p), rel=0.03)


def test_an_estimate_lasts_as_long_as_its_fade():
    def gains(**more):
        return pnc.Channel([0], "fast", coherence=8, **more).apply(np.ones((1, 80_000)))[1][0]

    error = (gains(csi_error=0.1) - gains()).reshape(-1, 8)
    assert (error == error[:, :1]).all()
    assert np.mean(abs(error) ** 2) == pytest.approx(0.1, rel=0.05)


def test_interleaved_frames_take_turns_on_one_air():
    channel = pnc.Channel([0], "fast", coherence=10, interleaving=4)
    frames = [channel.apply(np.ones((1, 30)), frame)[1][0] for frame in range(8)]
    air = np.concatenate([np.stack(frames[first : first + 4], 1).ravel() for first in (0, 4)])
    fades = air.reshape(-1, 10)
    assert (fades == fades[:, :1]).all()
    assert np.unique(fades).size == 24


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"rician_k": 2}, "choose the channel fast or block"),
        ({"fading": "fast", "rician_k": -1}, "rician_k"),
        ({"fading": "block", "interleaving": 2}, "coherence time"),
        ({"csi_error": np.nan}, "csi_error"),
        ({"csi_error": 0.1, "precoding": True}, "true gains"),
    ],
)
def test_refusals(settings, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.Channel([0], **settings)
