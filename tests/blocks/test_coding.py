import numpy as np
import pytest
from gnuradio import digital, pnc

from helpers import run_block, tag

CODE = pnc.RaCode(100)
BITS = np.random.default_rng(0).integers(0, 2, (6, 100))


@pytest.mark.parametrize("piece", [None, 1, 77])
def test_encoder_places_tags_and_drops_only_a_partial_word(piece):
    stream = np.append(BITS, [1, 0, 1])
    (out,) = run_block(pnc.encoder(CODE), [stream], "b", piece, [tag(250, "mine", 7)])
    assert np.array_equal(out.data, CODE.encode(BITS).ravel())
    assert out.tags == {"pnc_frame": [(300 * i, i) for i in range(6)], "mine": [(750, 7)]}


def test_decoder_undoes_the_encoder():
    (out,) = run_block(pnc.decoder(CODE), [4.0 - 8.0 * CODE.encode(BITS)])
    assert np.array_equal(out.data, BITS.ravel())
    assert out.tags["pnc_converged"] == [(100 * i, True) for i in range(6)]


def test_mapper_puts_word_j_on_bit_j():
    (out,) = run_block(pnc.mapper("qpsk", 100), [BITS], "c")
    expected = ((1 - 2 * BITS[1::2]) + 1j * (1 - 2 * BITS[0::2])) / np.sqrt(2)
    assert np.allclose(out.data, expected.ravel())


def test_mapper_takes_a_stock_constellation():
    stock = digital.constellation_8psk()
    (out,) = run_block(pnc.mapper(stock, 100), [BITS], "c")
    labels = [stock.decision_maker_v([point]) for point in out.data]
    assert np.array_equal(labels, (4 * BITS[0::3] + 2 * BITS[1::3] + BITS[2::3]).ravel())


@pytest.mark.parametrize("outputs", ["", "ff"])
def test_error_counter(outputs):
    received = BITS.copy()
    received[1, :10] ^= 1
    received[5, 99] ^= 1
    counter = pnc.error_counter(100, window=2)
    rates = run_block(counter, [received, BITS], outputs)
    counts = counter.counts()
    assert (counts.bits, counts.bit_errors, counts.frames, counts.frame_errors) == (600, 11, 6, 2)
    for rate, expected in zip(
        rates, ([0, 0.05, 0.05, 0, 0, 0.005], [0, 0.5, 0.5, 0, 0, 0.5]), strict=False
    ):
        assert np.allclose(rate.data, expected)
    counter.reset()
    assert counter.counts().bits == 0


@pytest.mark.parametrize(
    "make",
    [
        lambda: pnc.encoder(None),
        lambda: pnc.mapper("qpsk", 0),
        lambda: pnc.mapper("qpsk", 4).set_modulation("bpsk"),
        lambda: pnc.error_counter(10, -1),
        lambda: pnc.decoder(CODE).set_iterations(0),
    ],
)
def test_bad_settings_are_refused(make):
    with pytest.raises(ValueError, match="must|cannot"):
        make()
