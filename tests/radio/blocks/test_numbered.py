"""A lost burst costs a numbered receiver one frame."""

import numpy as np
import pytest
from gnuradio import channels, pnc

from helpers import noise, run_block

LENGTH, FRAMES = 200, 8
KINDS = {
    "downlink": (
        [lambda: pnc.burst_modulator("relay", LENGTH, numbered=True)],
        lambda: pnc.downlink_receiver(LENGTH, numbered=True),
    ),
    "uplink": (
        [lambda end=end: pnc.burst_modulator(end, LENGTH, numbered=True) for end in "ab"],
        lambda: pnc.uplink_receiver(LENGTH, numbered=True),
    ),
    "multiuser": (
        [lambda u=u: pnc.multiuser_modulator(u, 3, LENGTH, numbered=True) for u in range(3)],
        lambda: pnc.multiuser_receiver(3, LENGTH, numbered=True),
    ),
}


def bursts_of(kind):
    random = np.random.default_rng(0)
    symbols = random.choice([1, -1], (len(KINDS[kind][0]), FRAMES, LENGTH)).astype("F")
    pairs = zip(KINDS[kind][0], symbols, strict=True)
    return symbols, np.array(
        [run_block(make(), [own], "c")[0].data for make, own in pairs]
    ).reshape(len(symbols), FRAMES, -1)


def received(kind, bursts):
    air = np.pad(bursts.sum(axis=0).ravel(), 9000)
    air += noise(np.random.default_rng(1), air.size, 1e-5)
    y, *gains = run_block(KINDS[kind][1](), [air], "c" * (1 + len(bursts)))
    shape = len(gains), -1, LENGTH
    return y.data.reshape(-1, LENGTH), np.reshape([each.data for each in gains], shape), y.tags


@pytest.mark.parametrize("kind", KINDS)
def test_missed_bursts_come_out_as_erasures(kind):
    symbols, bursts = bursts_of(kind)
    bursts[:, [0, 3, 4]] = 0
    bursts[0, 6] *= len(bursts) == 1
    symbols[0, 6] *= len(bursts) == 1
    y, gains, tags = received(kind, bursts)
    assert tags["pnc_frame"] == [(LENGTH * frame, frame) for frame in range(FRAMES)]
    assert not gains[:, [0, 3, 4]].any() and not y[[0, 3, 4]].any()
    assert gains[-1, [1, 2, 5, 6, 7]].all()
    assert abs(y - (gains * symbols).sum(axis=0)).max() < 0.15 * abs(gains).max()


def test_a_sender_that_starts_again_is_followed(capfd):
    _, bursts = bursts_of("downlink")
    _, _, tags = received("downlink", bursts[:, [0, 1, 2, 2, 0, 1]])
    assert [number for _, number in tags["pnc_frame"]] == [0, 1, 2, 0, 1]
    assert "came in place of 3" in "".join(capfd.readouterr())


def test_bursts_without_numbers_are_named(capfd):
    plain = run_block(pnc.burst_modulator("relay", LENGTH), [np.ones(2 * LENGTH, "F")], "c")[0]
    y, _, _ = received("downlink", plain.data[None])
    assert y.size == 0
    assert "numbered too" in "".join(capfd.readouterr())


def test_gnu_radios_channel_model_shifts_by_three_samples_and_the_counter_hints_at_it(capfd):
    bits = np.random.default_rng(0).integers(0, 2, 40_000)
    passed = run_block(channels.channel_model(), [(1 - 2.0 * bits).astype("F")], "c")[0].data
    decided = (passed.real < 0).astype(int)
    assert np.array_equal(decided[:30_000], bits[3:30_003])
    for reference, is_hinted in ((bits[3:], False), (bits, True)):
        run_block(pnc.error_counter(1000), [decided[:30_000], reference[:30_000]], "")
        assert ("Channel Model" in "".join(capfd.readouterr())) == is_hinted
