"""The relay's watch on the phase, and its loading of the carriers."""

import itertools

import numpy as np
import pytest
from gnuradio.pnc.radio.link.policy.loading import best_loading
from gnuradio.pnc.radio.link.policy.phase_watch import Hold, PhaseWatch

from helpers import noise

CARRIERS, CYCLE = 104, 0.05


class Watched:
    """At 20 dB, with a relay whose own phase is new in every cycle."""

    def __init__(self):
        self.watch, self.seconds, self.random = PhaseWatch(), 0, np.random.default_rng(0)

    def see(self, phases, slope=0.0):
        """Returns whether it holds after each."""
        holds = []
        for phase in phases:
            common = 10 * 1j ** self.random.uniform(0, 4)
            b = np.exp(1j * (phase + slope * np.linspace(-1, 1, CARRIERS)))
            seen = {"a": common + self._error(), "b": common * b + self._error()}
            self.seconds += CYCLE
            self.watch.update(seen, np.ones(CARRIERS), self.seconds)
            holds.append(self.watch.holds)
        return holds

    def _error(self):
        return noise(self.random, CARRIERS, 0.1)


def test_a_steady_phase_holds_and_a_slow_drift_is_followed():
    it = Watched()
    assert it.see(np.ones(10))[-1]
    before = it.watch.turn
    assert all(it.see(1 + 0.01 * np.arange(101)))
    assert it.watch.turn - before == pytest.approx(1, abs=0.02)
    assert it.watch.phase_error < 3


@pytest.mark.parametrize(
    ("phase", "slope", "cause"), [(0.5, 0, Hold.PHASE_MOVES), (0, 0.6, Hold.CHANNEL_MOVES)]
)
def test_a_step_breaks_the_hold_at_once_and_it_returns(phase, slope, cause):
    it = Watched()
    it.see(np.zeros(40))
    assert (it.see([phase], slope), it.watch.state) == ([False], cause)
    assert it.see(np.full(12, phase), slope)[-1]


def test_free_oscillators_never_hold():
    it = Watched()
    assert not any(it.see(it.random.normal(0, 1, 400).cumsum()))
    assert it.watch.phase_error > 50


def test_holds_that_are_too_short_to_pay_become_rare():
    holds = Watched().see(np.arange(600) // 16)
    assert any(holds[:16]) and not any(holds[100:])


def energies(bits, spacing, powers):
    return (spacing**2 * (4.0**bits - 1) / 6 / powers).mean(axis=-1)


@pytest.mark.parametrize("snr", [6, 10, 20, 30])
def test_a_loading_takes_full_power_and_is_within_reach_of_the_limit(snr):
    powers = 10 ** (snr / 10) * np.random.default_rng(snr).uniform(0.5, 1.5, (2, CARRIERS))
    loading = best_loading(powers, np.ones(CARRIERS), 0)
    assert energies(loading.bits, loading.spacing, powers).max() == pytest.approx(1)
    limit = np.log2(1 + powers.min(axis=0)).mean()
    assert limit - 1.6 < 2 * (loading.bits.mean() - 0.2 * (loading.bits > 0).mean()) < limit + 0.3


def test_no_other_loading_has_more_bits_at_that_spacing():
    powers = np.array([[900.0, 40, 300, 15, 2000]] * 2)
    loading = best_loading(powers, np.ones(5), 0)
    every = np.array(list(itertools.product(range(6), repeat=5)))
    fitting = every[energies(every, loading.spacing, powers[0]) <= 1 + 1e-9]
    assert fitting.sum(axis=1).max() == loading.bits.sum()


def test_noisy_carriers_stay_silent_and_a_hopeless_link_gets_no_loading():
    noises = np.where(np.arange(CARRIERS) == 7, 30.0, 1)
    loading = best_loading(np.full((2, CARRIERS), 100.0), noises, 0)
    assert np.flatnonzero(loading.bits == 0).tolist() == [7]
    assert best_loading(np.full((2, CARRIERS), 1e-3), noises, 0) is None
