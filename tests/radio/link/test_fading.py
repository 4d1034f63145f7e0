"""The adaptive link where the channel changes faster than its feedback."""

import pytest
from gnuradio import pnc
from traffic import Traffic


@pytest.mark.parametrize("doppler", [1, 5, 20])
def test_rayleigh_fading_leaves_seven_tenths_of_a_bit_a_sample(doppler):
    def goodput(seed):
        conditions = pnc.Conditions(snr_a=20, snr_b=14, multipath="eva", doppler=doppler, seed=seed)
        return pnc.Rig(pnc.Profile(adaptive=True), conditions).goodput(200, settling=40)

    assert sum(map(goodput, range(6))) / 6 > 700e3


def test_a_swaps_with_the_relay_nearly_as_fast_before_b_has_come():
    def carried(has_b):
        rig = pnc.Rig(pnc.Profile(adaptive=True), pnc.Conditions(snr_a=20, snr_b=14))
        if not has_b:
            rig.medium.radios["b"].transmit = lambda start, samples: True
        traffic = Traffic(rig, [("a", "relay"), ("relay", "a")])
        traffic.run(4)
        return sum(time > 2 for times in traffic.arrivals.values() for time in times)

    assert carried(False) > 0.75 * carried(True) > 1000


@pytest.mark.parametrize(("snr_a", "snr_b"), [(28, 28), (10, 4)])
def test_clean_air_gives_no_warning(snr_a, snr_b):
    rig = pnc.Rig(pnc.Profile(adaptive=True), pnc.Conditions(snr_a=snr_a, snr_b=snr_b))
    for cycle in range(65):
        (rig.run if cycle < 15 else rig.saturate)(1)
        assert not any("warning" in node.status() for node in rig.nodes.values())
