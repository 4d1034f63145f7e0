import hashlib
import pickle
from pathlib import Path

import numpy as np
import pytest
from gnuradio import gr, pnc
from gnuradio.pnc.codes.design import design_degrees
from gnuradio.pnc.codes.recipes import RECIPES
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from helpers import MATRICES, needs_matrices, uplink

STOCK = Path(gr.prefix(), "share/gnuradio/fec/ldpc")
GENERATORS = {"n_0100_k_0058_gen_matrix.alist", "simple_g_matrix.alist"}
PUBLIC = {
    "10GBPS-ETHERNET_1723_2048.alist": (1723, 2048),
    "1440.720.txt": (720, 1440),
    "271.127.3.112": (144, 271),
    "96.3.963.txt": (50, 96),
    "AR4JA_4096_8192.qc": (4096, 8192),
    "CCSDS_64_128.alist": (64, 128),
    "DEBUG_6_3.alist": (3, 6),
    "MACKAY_4000_8000.alist": (4000, 8000),
    "MACKAY_504_1008.alist": (504, 1008),
    "PEG_Reg_1008x504.alist": (504, 1008),
    "WIMAX_288_576.alist": (288, 576),
    "jpl.1024.4.5_H.alist": (1024, 1408),
    "n_1800_k_0902_gap_28.alist": (902, 1800),
}


def rank(matrix):
    basis = {}
    for row in matrix:
        bits = int.from_bytes(np.packbits(row).tobytes())
        while bits and bits.bit_length() in basis:
            bits ^= basis[bits.bit_length()]
        if bits:
            basis[bits.bit_length()] = bits
    return len(basis)


def assert_works(code):
    random = np.random.default_rng(0)
    bits = random.integers(0, 2, (4, code.k))
    whole = pnc.LdpcCode(code.matrix, positions=code.positions).encode(bits)
    assert not (code.matrix @ whole.T % 2).any()
    assert np.array_equal(whole[:, code.information_columns], bits)
    sent = code.encode(bits)
    assert np.array_equal(sent, np.delete(whole, code.punctured, axis=1))
    llrs = 14 * (1 - 2.0 * sent) + np.sqrt(28) * random.normal(size=sent.shape)
    llrs[:, code.n // 2] = 0
    for schedule in ("sweep", "flooding"):
        outs = [pnc.Decoder(code, schedule=schedule).decode(row) for row in llrs]
        assert np.array_equal([out.bits for out in outs], bits)
        assert all(out.converged for out in outs)


@needs_matrices
@pytest.mark.parametrize("name", PUBLIC)
def test_public_matrices(name):
    code = pnc.LdpcCode.from_file(MATRICES / name)
    assert (code.k, code.n) == PUBLIC[name]
    assert_works(code)


@needs_matrices
def test_a_non_binary_matrix_is_refused():
    with pytest.raises(ValueError, match=r"line 1: .*non-binary.*GF\(256\)"):
        pnc.LdpcCode.from_file(MATRICES / "LDPC_N96_K48_GF256_d1_exp.alist")


@pytest.mark.parametrize("name", sorted({path.name for path in STOCK.glob("*")} - GENERATORS))
def test_gnu_radios_matrices(name):
    code = pnc.LdpcCode.from_file(STOCK / name)
    assert code.n == max(map(int, (STOCK / name).read_text().split()[:2]))
    assert code.k == code.n - rank(code.matrix.toarray())
    assert_works(code)


@given(
    arrays(np.uint8, st.tuples(st.integers(1, 12), st.integers(1, 14)), elements=st.integers(0, 1))
)
def test_any_matrix_encodes_onto_its_whole_null_space(matrix):
    k = matrix.shape[1] - rank(matrix)
    if k == 0 or not matrix.any():
        with pytest.raises(ValueError, match="k = 0|from 1 to"):
            pnc.LdpcCode(matrix)
        return
    generator = pnc.LdpcCode(matrix).encode(np.eye(k))
    assert rank(generator) == k
    assert not (matrix @ generator.T % 2).any()


@pytest.mark.parametrize("name", [name for name in RECIPES if name != "ldpc-relay"])
def test_recipes(name):
    code = pickle.loads(pickle.dumps(pnc.LdpcCode.from_recipe(name)))
    recipe, matrix = RECIPES[name], code.matrix.astype(int)
    assert code.k / code.n == pytest.approx(recipe.rate)
    shares = np.bincount(np.ravel(matrix.sum(0))) / code.n
    assert all(abs(shares[degree] - share) < 0.003 for degree, share in recipe.degrees.items())
    overlaps = matrix @ matrix.T
    overlaps.setdiag(0)
    assert overlaps.max() == 1, "two checks share two columns"
    assert_works(code)


def test_a_seed_gives_the_same_code_in_every_release():
    def digest(seed):
        code = pnc.LdpcCode.from_recipe("ldpc-0.25", seed=seed)
        return hashlib.sha256(code.encode(np.eye(code.k)).tobytes()).hexdigest()[:16]

    assert digest(0) == "6d16b0cf938ec346" != digest(1)


def test_heavy_columns_stay_decoded_long_after_they_saturate(simd):
    code, random = (
        pnc.LdpcCode.from_degrees(300, 900, {2: 5, 3: 4, 25: 1}),
        np.random.default_rng(0),
    )
    bits = random.integers(0, 2, code.k)
    llrs = 4 * (1 - 2.0 * code.encode(bits)) + np.sqrt(8) * random.normal(size=code.n)
    assert np.array_equal(pnc.Decoder(code, 300, early_stop=False).decode(llrs).bits, bits)
    assert not pnc.Decoder(code).decode(np.zeros(code.n)).converged


@pytest.mark.parametrize("pair", ["bpsk-bpsk", "qpsk-bpsk", "16qam-qpsk"])
@pytest.mark.parametrize("schedule", ["sweep", "flooding"])
def test_lanes_that_meet_at_a_heavy_column_do_not_overflow_it(simd, pair, schedule):
    code, maps = pnc.LdpcCode.from_recipe("ldpc-0.4", 40), pnc.NetworkMaps(pair)
    frame = uplink(code, 1, 0.3 + 0.1j, 1e-5, pair.split("-"))
    for decoder in ("full", "separate"):
        relay = pnc.RelayDecoder(code, pair, "xor", 30, schedule, False, decoder)
        out = relay.decode(frame.y, 1, 0.3 + 0.1j, 1e-5)
        assert np.array_equal(out.bits, maps.apply("xor", frame.a, frame.b))
        assert np.isfinite(relay.posteriors()).all()


def test_design_comes_close_to_capacity_but_not_past_it():
    degrees, snr = design_degrees(0.5, max_degree=10, gap=0)
    assert -2.82 < snr < -2.82 + 0.5
    assert sum(degrees.values()) == pytest.approx(1, abs=0.003)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pnc.LdpcCode([[1, 2, 0]]), "only 0 and 1"),
        (lambda: pnc.LdpcCode([1, 1, 0]), "two axes"),
        (lambda: pnc.LdpcCode([[1, 1, 0]], [3]), "punctured"),
        (lambda: pnc.LdpcCode([[1, 1, 0]], [0, 1]), "fewer transmitted"),
        (lambda: pnc.LdpcCode.from_degrees(10, 20, {11: 1}), "degree"),
        (lambda: pnc.LdpcCode.from_degrees(10, 20, {4: 1}), "odd degree"),
        (lambda: pnc.LdpcCode.from_degrees(10, 10**9, {3: 1}), "262144"),
        (lambda: pnc.make_code("ldpc-0.5"), "unknown code"),
    ],
)
def test_bad_codes_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
