import numpy as np
import pytest
from gnuradio import pnc

from helpers import noise

CODE = pnc.RaCode(1024)
BROADCAST = pnc.Broadcast(CODE)
RANDOM = np.random.default_rng(0)
A, B = RANDOM.integers(0, 2, (2, CODE.k)), RANDOM.integers(0, 2, (1, CODE.k))


def received(mapping, snr, seed=0, bits=None):
    bits = BROADCAST.maps.apply(mapping, A, B) if bits is None else bits
    symbols = BROADCAST.modulate(mapping, bits)
    return symbols + noise(np.random.default_rng(seed), symbols.size, 10 ** (-snr / 10))


@pytest.mark.parametrize("side_information", [True, False])
@pytest.mark.parametrize("mapping", ["c1", "c2", "c3"])
def test_each_end_recovers_the_other(mapping, side_information):
    for end, own, other in (("a", A, B), ("b", B, A)):
        decoder = pnc.EndDecoder(CODE, end, side_information=side_information)
        assert np.array_equal(decoder.decode(received(mapping, 0), 1, 1, own).bits, other)


def test_header_holds_where_the_code_has_long_failed():
    for seed in range(150):
        mapping = f"c{seed % 3 + 1}"
        assert BROADCAST.demap(received(mapping, -11, seed), 1, 10**1.1)[0] == mapping


def test_side_information_gains_under_xor():
    y, noise_var = received("xor", -5.5), 10**0.55
    helped, plain = (
        pnc.EndDecoder(CODE, "a", side_information=flag).decode(y, 1, noise_var, A).bits
        for flag in (True, False)
    )
    assert np.array_equal(helped, B)
    assert np.mean(plain != B) > 0.05


def test_one_relay_error_stays_one_error():
    bits = A ^ B
    bits[:, 5] ^= [1, 0]
    bits[:, 9] ^= [0, 1]
    out = pnc.EndDecoder(CODE, "a").decode(received("xor", 0, bits=bits), 1, 1, A)
    assert np.count_nonzero(out.bits != B) == 1
