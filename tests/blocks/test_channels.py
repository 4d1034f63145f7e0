import numpy as np
import pytest
from gnuradio import pnc

from helpers import run_block

ONES = np.ones(3000, complex)


@pytest.mark.parametrize("fading", ["awgn", "fast", "block"])
@pytest.mark.parametrize("piece", [None, 13])
def test_superposition_channel_equals_the_numpy_one(fading, piece):
    block = pnc.superposition_channel(1000, 6, 1, fading, seed=4)
    outs = run_block(block, [ONES, -ONES], "ccc", piece)
    channel = pnc.Channel([6, 1], fading, seed=4)
    frames = [np.vstack(channel.apply([ONES[:1000], -ONES[:1000]], i)) for i in range(3)]
    assert np.array_equal([out.data for out in outs], np.hstack(frames))


def test_setters_take_effect_and_refuse_without_harm():
    block = pnc.superposition_channel(1000, 0, 0, "fast")
    block.set_fading("awgn")
    block.set_snr_a(20)
    block.set_snr_b(-np.inf)
    block.set_snr_b(40)
    block.set_theta(np.pi / 2)
    with pytest.raises(ValueError, match="SNR"):
        block.set_snr_a(np.nan)
    _, h_a, h_b = run_block(block, [ONES, ONES], "ccc")
    assert np.allclose(h_a.data, 10)
    assert np.allclose(h_b.data, 100j)


def test_broadcast_channel_has_two_independent_links():
    block = pnc.broadcast_channel(1000, 0, 0)
    block.set_snr_a(20)
    y_a, h_a, y_b, h_b = (out.data for out in run_block(block, [ONES], "cccc"))
    assert np.allclose([h_a, h_b], [[10], [1]])
    assert np.allclose(np.cov(y_a - h_a, y_b - h_b), np.eye(2), atol=0.07)
