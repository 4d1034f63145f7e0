"""The design in Rayleigh fading, against calculations that share nothing with its integration."""

import numpy as np
import pytest
from gnuradio import pnc
from scipy import optimize

SENT = np.arange(8)
S_AR, S_N = SENT >> 2, (SENT >> 1 ^ SENT) & 1


def faded(snr):
    """BPSK's error rate in Rayleigh fading."""
    return (1 - np.sqrt(snr / (1 + snr))) / 2


def sampled_cost(lambda1, snr_a, snr_b, count=14_000):
    """Eq. 5 for QPSK-BPSK by nearest-point decisions on random gains and noise.

    Errors are rare, so the gains are drawn where some pair of points nearly coincides, from an
    even mixture of such laws, and each draw is weighted back to Rayleigh fading.
    """
    rng = np.random.default_rng(0)
    a = np.array([1 + 1j * lambda1, -1 + 1j * lambda1, -1 - 1j * lambda1, 1 - 1j * lambda1])
    a = a[SENT >> 1] * 10 ** (snr_a / 20) / np.hypot(1, lambda1)
    points = np.stack([a, (1 - 2 * (SENT & 1)) * 10 ** (snr_b / 20)], axis=1)
    first, second = np.nonzero(SENT[:, None] != SENT)
    steps = points[first] - points[second]
    lengths = np.linalg.norm(steps, axis=1)
    # A pair's squared distance is drawn with a mean of about 4 N0.
    shrink = 1 / (1 + lengths**2 / 4)
    directions = steps / lengths[:, None]

    def normal(*shape):
        return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)

    gains, pair = normal(count, 2), np.arange(count) % len(steps)
    along = (gains * directions[pair]).sum(axis=1)
    gains += ((np.sqrt(shrink[pair]) - 1) * along)[:, None] * directions[pair].conj()
    excess = np.exp(-(abs(gains @ directions.T) ** 2) * (1 / shrink - 1)) / shrink
    received = gains @ points.T
    heard = received + normal(count, 8)
    decided = abs(heard[:, :, None] - received[:, None]).argmin(axis=2)
    wrong = 2 * (S_N[decided] != S_N) + (S_AR[decided] != S_AR)
    return np.mean(wrong.mean(axis=1) / excess.mean(axis=1))


def test_lambda1_is_the_optimum_of_a_simulation():
    lambda1 = pnc.design_hpnc(36, 26, channel="fast")[0]
    tried = np.geomspace(0.8, 1.75, 5)
    curve = np.polyfit(np.log(tried), [sampled_cost(each, 36, 26) for each in tried], 2)
    assert lambda1 == pytest.approx(np.exp(-curve[1] / curve[0] / 2), abs=0.06)
    rates = pnc.hpnc_theory(pnc.Hpnc(lambda1=lambda1), 36, 26, "fast")
    simulated = np.polyval(curve, np.log(lambda1))
    assert 2 * rates["rer"] + rates["ber_ar"] == pytest.approx(simulated, rel=0.04)


def test_lambda1_moves_little_in_a_decibel():
    low, high = (pnc.design_hpnc(snr_a, 26, channel="fast")[0] for snr_a in (36, 37))
    assert high == pytest.approx(low, abs=0.02)


@pytest.mark.parametrize("snr_a", [28, 36, 48])
def test_lambda2_is_the_optimum_of_the_closed_form(snr_a):
    s_a, s_b = 10 ** (snr_a / 10), 10**2.6

    def cost(lambda2):
        base = lambda2**2 / (1 + lambda2**2)
        return faded(s_a * (1 - base)) + faded(s_a * base) + faded(s_b * base)

    best = optimize.minimize_scalar(cost, bounds=(1, 10), method="bounded").x
    designed = pnc.design_hpnc(snr_a, 26, channel="fast", lambda1=1.45)[1]
    assert designed == pytest.approx(best, rel=0.01)
