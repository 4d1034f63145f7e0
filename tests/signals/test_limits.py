import numpy as np
import pytest
from gnuradio import pnc
from scipy import integrate, stats


def entropy(levels, weights):
    """Of real levels in noise of N0 = 1."""

    def density(y):
        return np.dot(weights, stats.norm.pdf(y, levels, 0.5**0.5))

    return integrate.quad(lambda y: -density(y) * np.log2(density(y)), -12, 12)[0]


@pytest.mark.parametrize("snr", [-4, 0, 3])
def test_equal_bpsk_against_entropies(snr):
    x = 2 * 10 ** (snr / 20)
    noise, outer = entropy([0], [1]), entropy([-x, x], [0.5, 0.5])
    mixed = entropy([-x, 0, x], [0.25, 0.5, 0.25])
    xor, both, given_xor = mixed - (noise + outer) / 2, mixed - noise, (outer - noise) / 2
    single = entropy([-x / 2, x / 2], [0.5, 0.5]) - noise
    joint = min(both / 2, given_xor, single)
    rates = pnc.constrained_rates("bpsk-bpsk", snr, snr, theta=0)
    assert rates == pytest.approx(
        {"xor": xor, "joint": joint, "network": max(xor, joint)}, abs=3e-3
    )
    assert pnc.link_rate(snr) == pytest.approx(single, abs=1e-3)


def test_a_singular_state_caps_all_but_the_right_map():
    rates = pnc.constrained_rates("qpsk-bpsk", 33.0103, 30, theta=0)
    assert rates == pytest.approx({"xor": 0.5, "joint": 0.5, "network": 1}, abs=1e-3)


def test_fast_fading_averages_the_capacity():
    mean = integrate.quad(lambda g: np.exp(-g) * pnc.link_rate(10 * np.log10(g)), 1e-6, 20)[0]
    assert pnc.link_rate(0, "fast") == pytest.approx(mean, abs=0.01)
