"""Slips of arithmetic that must not come back as trusted bits."""

import numpy as np
import pytest
from gnuradio import pnc

CODE = pnc.make_code("qc-1/2", 256)
BITS = np.random.default_rng(0).integers(0, 2, (3, CODE.k))
WORDS = CODE.encode(BITS)


@pytest.mark.parametrize("llrs", [1 - 2 * WORDS[0], WORDS[0]])
def test_unsigned_llrs_are_refused(llrs):
    with pytest.raises(ValueError, match="uint8.*wraps round"):
        pnc.Decoder(CODE).decode(llrs)


@pytest.mark.parametrize(
    "receive",
    [
        lambda y: pnc.RelayDecoder(CODE).decode(y, 1, 1, 1),
        lambda y: pnc.Demapper("bpsk").llrs(y, 1, 1),
        lambda y: pnc.bpsk_llrs(y, 1, 1),
    ],
)
def test_samples_that_have_wrapped_round_are_refused(receive):
    with pytest.raises(ValueError, match="wraps round"):
        receive(1 - 2 * WORDS[0])


@pytest.mark.parametrize("noise_var", [1e-30, 1e-38, 1e-60, np.finfo(float).tiny])
@pytest.mark.parametrize("gain", [1e-6, 1, 3e4])
def test_no_noise_variance_is_too_small(simd, noise_var, gain):
    a, b = gain * pnc.Mapper("qpsk").map(WORDS[:2]), gain * pnc.Mapper("bpsk").map(WORDS[2])
    signs = 1.0 - 2.0 * WORDS
    assert np.array_equal(np.sign(pnc.Demapper("qpsk").llrs(a, gain, noise_var)), signs[:2])
    assert np.array_equal(np.sign(pnc.bpsk_llrs(b, gain, noise_var)), signs[2])
    for arithmetic in ("float", "fast"):
        relay = pnc.RelayDecoder(CODE, mapping="xor", arithmetic=arithmetic)
        for y in (a + 0.4j * b, [a + 0.4j * b] * 2):
            out = relay.decode(y, gain, 0.4j * gain, noise_var)
            assert np.array_equal(out.bits, BITS[:2] ^ BITS[2])
