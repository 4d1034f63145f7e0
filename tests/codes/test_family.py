"""The quasi-cyclic family, and the fast arithmetic."""

import hashlib
import pickle
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.codes.family import FAMILY
from gnuradio.pnc.codes.protograph_design import design_protograph
from scipy.optimize import brentq

from helpers import MATRICES, needs_matrices, pnc_json, run_block, uplink

each_code = pytest.mark.parametrize("name", FAMILY)


def frames(code, snr, count):
    random, power = np.random.default_rng(0), 10 ** (snr / 10)
    bits = random.integers(0, 2, (count, code.k), np.uint8)
    noise = random.standard_normal((count, code.n), np.float32)
    return bits, 4 * power * (1 - 2.0 * code.encode(bits)) + (8 * power) ** 0.5 * noise


def limit(code):
    return brentq(lambda snr: pnc.link_rate(snr) - code.k / code.n, -10, 6)


def lost(code, bits, llrs, **options):
    return (pnc.Decoder(code, **options).decode(llrs).bits != bits).any(axis=1).sum()


@each_code
@pytest.mark.parametrize("k", [240, 1920, 8160])
def test_words_satisfy_the_checks_and_begin_with_the_information(name, k):
    code = pnc.make_code(name, k)
    assert Fraction(code.k, code.n) == Fraction(name[3:])
    bits = frames(code, 0, 3)[0]
    words = np.hstack([bits[:, : code.lifting], code.encode(bits)])
    assert np.array_equal(words[:, :k], bits)
    assert not (code.matrix @ words.T % 2).any()
    assert np.array_equal(pickle.loads(pickle.dumps(code)).encode(bits), code.encode(bits))


def test_a_pickle_of_release_2_0_loads():
    stored = (
        b"cgnuradio.pnc.codes.qc\nQcCode\np0\n((V1101101000001001010011000\np1\n"
        b"V1111111111111111111101100\np2\nV1111111111111111111110110\np3\n"
        b"V1111111111111111111100011\np4\nV1101101000001001010010001\np5\n"
        b"tp6\nI1\nI240\nI3\ntp7\nRp8\n."
    )
    old, new = pickle.loads(stored), pnc.LdpcCode.from_recipe("qc-5/6", 240, seed=3)
    assert type(old) is type(new) is pnc.QcCode
    assert isinstance(old, pnc.LdpcCode)
    assert (old.matrix != new.matrix).nnz == 0


def test_the_codes_never_change():
    words = [pnc.make_code(name, 1920).encode(np.arange(1920) % 3 % 2) for name in FAMILY]
    assert hashlib.sha256(np.concatenate(words)).hexdigest()[:16] == "eef166f22f5ac460"


@each_code
def test_one_percent_is_reached_within_the_gap(name):
    code = pnc.make_code(name)
    bits, llrs = frames(code, limit(code) + 1.3, 500)
    assert lost(code, bits, llrs) <= 1 >= lost(code, bits, llrs, arithmetic="fast")
    assert lost(code, *frames(code, limit(code), 20)) == 20


@each_code
def test_it_works_in_the_joint_decoder(name):
    code = pnc.make_code(name, 1920)
    h_b = 10 ** ((limit(code) + 3) / 20)
    frame = uplink(code, 2.5 * h_b, h_b * np.exp(0.4j))
    out = pnc.RelayDecoder(code).decode(frame.y, 2.5 * h_b, h_b * np.exp(0.4j), 1)
    assert out.converged
    assert np.array_equal(out.bits, pnc.NetworkMaps().apply(out.mapping, frame.a, frame.b))


def test_the_design_tool_gives_a_code_of_this_kind():
    found = design_protograph(8, 16, generations=3, encodable=True)
    code = pnc.QcCode(found.rows, found.punctured, 512)
    assert lost(code, *frames(code, 1, 20)) == 0
    with pytest.raises(ValueError, match="--encodable"):
        pnc.QcCode(["11101", "11011", "10111"], 0, 64)
    with pytest.raises(ValueError, match="such as 4092 or 4104"):
        pnc.make_code("qc-3/5", 4096)


@pytest.mark.parametrize("arithmetic", ["float", "fast"])
@pytest.mark.parametrize("name", ["qc-2/5", "ldpc-0.4", "ldpc-relay"])
def test_a_batch_equals_its_frames(name, arithmetic, simd):
    code = pnc.make_code(name, 400)
    decoder = pnc.Decoder(code, arithmetic=arithmetic)
    bits, llrs = frames(code, limit(code) + 1.3, 90)
    llrs[40] = np.nan
    batch, alone = decoder.decode(llrs), [decoder.decode(row) for row in llrs]
    for field in ("bits", "iterations", "converged"):
        assert np.array_equal(getattr(batch, field), [getattr(each, field) for each in alone])
    assert not batch.converged[40] and 50 < batch.converged.sum() < 89
    assert (batch.bits != bits).any(axis=1)[batch.converged].sum() <= 1
    assert decoder.decode(llrs[:0]).bits.shape == (0, code.k)


@needs_matrices
def test_the_fast_arithmetic_loses_few_frames_of_mackays_code():
    code = pnc.LdpcCode.from_file(MATRICES / "MACKAY_4000_8000.alist")
    assert lost(code, *frames(code, 1.6 - 3.0103, 2000), arithmetic="fast") <= 0.014 * 2000


def test_the_block_and_the_simulator_have_it_too():
    code = pnc.make_code("qc-1/2", 256)
    bits, llrs = frames(code, 2, 3)
    assert np.array_equal(
        run_block(pnc.decoder(code, arithmetic="fast"), [llrs])[0].data, bits.ravel()
    )
    line = "sim p2p --code ldpc-0.4 --snr -3 --frames 400 --jobs 1 --arithmetic"
    (exact,), (fast,) = (pnc_json(line, arithmetic) for arithmetic in ("float", "fast"))
    assert 0.03 < exact["fer"] < fast["fer"] < 2 * exact["fer"]


@pytest.mark.parametrize(
    ("code", "options", "cause"),
    [("ra", {}, "not for RA codes"), ("qc-1/2", {"schedule": "flooding"}, "only the schedule")],
)
def test_what_the_fast_arithmetic_cannot_do_is_refused(code, options, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.Decoder(pnc.make_code(code), arithmetic="fast", **options)
