"""Our rate control, on measurements that are made up."""

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.policy.outer_loop import TARGET, OuterLoop


def tell(ladder, snr_a, snr_b, bursts=18, phase=None):
    for _ in range(bursts):
        for end, snr in (("a", snr_a), ("b", snr_b)):
            phases = np.full(8, phase) if end == "b" and phase is not None else None
            ladder.measure(pnc.Measurement(end, 0, np.full(26, snr), np.full(4, snr), phases))
    return ladder.choose()


def bits_a_symbol(rung):
    return 1920 * 60 / rung.symbols(60)


def test_it_starts_at_the_lowest_rung_with_robust_heads():
    rates = pnc.Ladder().choose()
    assert {str(rung) for rung in (*rates.uplink.values(), *rates.downlink.values())} == {
        "bpsk 1/5"
    }
    assert rates.needs_robust_heads("uplink", "a") and not rates.pairs


@pytest.mark.parametrize("snr", [-2.0, 2.0, 6.0, 10.0, 14.0, 18.0])
def test_a_rung_is_below_shannons_limit_and_within_4_db_of_it(snr):
    rate = bits_a_symbol(tell(pnc.Ladder(), snr, 30.0).uplink["a"])
    assert snr - 4 < 10 * np.log10(2**rate - 1) < snr - 0.5


def test_a_fall_is_believed_at_once_and_a_rise_is_not():
    ladder = pnc.Ladder()
    high = tell(ladder, 18.0, 18.0)
    fallen = tell(ladder, 18.0, 3.0, bursts=1)
    assert bits_a_symbol(fallen.uplink["b"]) < np.log2(3)
    assert fallen.steadiness < 0.5 < high.steadiness
    risen = tell(ladder, 18.0, 18.0, bursts=1)
    assert bits_a_symbol(risen.uplink["b"]) < bits_a_symbol(high.uplink["b"])


def test_losses_lower_only_their_own_link():
    ladder = pnc.Ladder()
    before = tell(ladder, 12.0, 12.0)
    for _ in range(3):
        ladder.report(pnc.Outcome("uplink", "a", ladder.choose().uplink["a"], 1))
    after = ladder.choose()
    assert bits_a_symbol(after.uplink["a"]) < 0.8 * bits_a_symbol(before.uplink["a"])
    assert (after.uplink["b"], after.downlink) == (before.uplink["b"], before.downlink)


def test_a_steady_fade_state_earns_a_faster_pair_and_no_rotation():
    def pair(rates):
        (rung,) = (rung for rung in rates.pairs if rung.modulations == ("qpsk", "qpsk"))
        return rung

    moving, steady = (tell(pnc.Ladder(), 8.0, 8.0, phase=each) for each in (None, np.pi / 2))
    assert pair(steady).symbols(1) < pair(moving).symbols(1)
    assert moving.is_rotated(pair(moving)) and not steady.is_rotated(pair(steady))


def test_the_outer_loop_holds_its_target():
    loop, lost = OuterLoop(), []
    for needed in np.random.default_rng(0).normal(3, 1, 20_000):
        lost.append(needed > loop.offset)
        loop.on_frame(0.1 * lost[-1])
    assert np.mean(lost[100:]) == pytest.approx(TARGET, rel=0.05)


def test_b_may_hold_its_phase_under_layers_too():
    phases = np.arange(4) * np.pi / 8
    chosen = [tell(pnc.Ladder(layers=True), 12.0, 4.0, phase=phase) for phase in phases]
    assert any(rung.layer for rates in chosen for rung in rates.unrotated)
