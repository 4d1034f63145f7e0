import pickle

import numpy as np
import pytest
from gnuradio import pnc


def splitmix64(seed):
    while True:
        seed = (seed + 0x9E3779B97F4A7C15) % 2**64
        z = (seed ^ seed >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


@pytest.mark.parametrize("seed", [0, 7, 2**64 - 1])
def test_interleaver_is_the_documented_shuffle(seed):
    order, numbers = list(range(300)), splitmix64(seed)
    for i in range(299, 0, -1):
        j = next(numbers) % (i + 1)
        order[i], order[j] = order[j], order[i]
    assert pnc.RaCode(100, 3, seed).interleaver.tolist() == order


@pytest.mark.parametrize(("k", "q"), [(1, 2), (7, 3), (4096, 3), (100, 9)])
def test_encoder_repeats_interleaves_and_accumulates(k, q):
    random = np.random.default_rng(1)
    order = random.permutation(k * q)
    bits = random.integers(0, 2, (2, 3, k))
    code = pickle.loads(pickle.dumps(pnc.RaCode(k, q, interleaver=order)))
    encoded = code.encode(bits)
    assert (code.k, code.n, encoded.dtype) == (k, k * q, np.uint8)
    assert np.array_equal(encoded, np.repeat(bits, q, -1)[..., order].cumsum(-1) % 2)


def test_no_words_give_no_codewords():
    assert pnc.RaCode(4).encode(np.zeros((0, 4))).shape == (0, 12)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"k": 0}, "k "),
        ({"k": 10**12}, "from 1 to 1398101"),
        ({"k": 2.5}, "whole number"),
        ({"q": 1}, "q must"),
        ({"seed": -1}, "seed"),
        ({"k": 2, "q": 2, "interleaver": [0, 1, 1, 3]}, "holds 1 twice"),
        ({"k": 2, "q": 2, "interleaver": [0, 1, 2, 4]}, "holds 4"),
        ({"k": 2, "q": 2, "interleaver": [0, 1, 2]}, "3 entries"),
        ({"k": 2, "q": 2, "interleaver": [0, 1.5, 2, 3]}, "integers"),
    ],
)
def test_bad_codes_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.RaCode(**arguments)


@pytest.mark.parametrize(
    "bits", [[0, 1, 2], [0, 1, 256], [0, -1, 1], [0.5, 0, 0], [0, 1], 1, "011"]
)
def test_bad_bits_are_refused(bits):
    with pytest.raises(ValueError, match="bits"):
        pnc.RaCode(3).encode(bits)


@pytest.mark.parametrize("schedule", ["sweep", "flooding"])
@pytest.mark.parametrize(("k", "q"), [(1, 2), (5, 3), (333, 4), (200, 12), (64, 64)])
def test_any_size_decodes_and_stays_decoded(simd, schedule, k, q):
    random = np.random.default_rng(k)
    code, bits = pnc.RaCode(k, q), random.integers(0, 2, k)
    llrs = 8 * (1 - 2.0 * code.encode(bits)) + 4 * random.normal(size=code.n)
    out = pnc.Decoder(code, 100, schedule, early_stop=False).decode(llrs)
    assert np.array_equal(out.bits, bits)
    assert out.iterations == 100


def test_infinite_llrs_are_known_bits_and_nan_is_erased():
    code, bits = pnc.RaCode(500), np.arange(500) % 2
    llrs = np.where(code.encode(bits), -np.inf, np.inf)
    llrs[::3] = np.nan
    out = pnc.Decoder(code).decode(llrs)
    assert out.converged
    assert np.array_equal(out.bits, bits)
