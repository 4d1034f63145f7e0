import numpy as np
import pytest
from gnuradio import pnc
from scipy import special, stats

N = 400_000


@pytest.mark.parametrize("fading", ["awgn", "fast"])
def test_uncoded_bpsk_meets_the_closed_form(fading):
    snr = 10**0.5
    y, gains = pnc.Channel([5], fading, seed=1).apply(np.ones(N))
    expected = {"awgn": special.erfc(snr**0.5) / 2, "fast": (1 - np.sqrt(snr / (1 + snr))) / 2}
    assert np.mean(pnc.bpsk_llrs(y, gains[0], 1) < 0) == pytest.approx(expected[fading], rel=0.06)


def test_noise_is_circular_gaussian_of_unit_power():
    y, gains = pnc.Channel([3, -2], "fast").apply(np.ones((2, N)))
    noise = y - gains.sum(axis=0)
    assert stats.kstest(abs(noise) ** 2, "expon").pvalue > 0.001
    assert abs(np.mean(noise**2)) < 0.01


def test_block_fading_and_random_theta_change_between_frames_only():
    channels = pnc.Channel([0, 10], "block"), pnc.Channel([0, 10])
    block, awgn = (
        np.array([channel.apply(np.ones((2, 3)), frame)[1][1] for frame in range(2000)])
        for channel in channels
    )
    assert (block == block[:, :1]).all()
    assert stats.kstest(abs(block[:, 0]) ** 2 / 10, "expon").pvalue > 0.001
    assert stats.kstest(np.angle(awgn[:, 0]), "uniform", (-np.pi, 2 * np.pi)).pvalue > 0.001


def test_seeds_links_and_frames_give_independent_noise():
    def noise(seed=0, link=0, frame=0):
        return pnc.Channel([0], seed=seed, link=link).apply(np.zeros(10_000), frame)[0]

    assert np.array_equal(noise(), noise())
    correlations = np.corrcoef([noise(), noise(seed=1), noise(link=1), noise(frame=1)])
    assert abs(correlations - np.eye(4)).max() < 0.04
