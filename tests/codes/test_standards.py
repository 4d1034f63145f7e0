"""A standard's matrix gives the standard's codewords, in the ways that people keep it."""

import itertools
import pickle

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.sim.scheme import record_of
from scipy import sparse

from helpers import MATRICES, ROOT, assert_refused, needs_matrices, pnc_json, run_pnc

STANDARD = ROOT / "tests/fixtures/standard.qc"
SHIFTS = np.loadtxt(STANDARD, int, skiprows=2)
PLAIN = "".join(" ".join(map(str, row)) + "\n" for row in SHIFTS)


def expanded(shifts, size):
    identity = np.eye(size, dtype=int)
    return np.block([[np.roll(identity, s, 1) * (s >= 0) for s in row] for row in shifts])


def assert_systematic(code):
    assert code.information_columns.tolist() == list(range(code.k))
    message = np.random.default_rng(0).integers(0, 2, code.k)
    word = pnc.LdpcCode(code.matrix).encode(message)
    assert np.array_equal(word[: code.k], message)
    assert not (code.matrix @ word.astype(int) % 2).any()
    sent = np.delete(word, code.punctured)
    assert np.array_equal(pnc.Decoder(code).decode(8.0 - 16.0 * sent).bits, message)


@pytest.mark.parametrize("seed", range(40))
def test_the_message_comes_first_exactly_where_brute_force_says_that_it_can(seed):
    matrix = (np.random.default_rng(seed).random((5, 9)) < 0.45).astype(int)
    words = np.array(list(itertools.product((0, 1), repeat=9)))
    codewords = words[~(words @ matrix.T % 2).any(axis=1)]
    code, old = pnc.LdpcCode(matrix), pnc.LdpcCode(matrix, positions="triangular")
    assert 2**code.k == len(codewords)
    if len(np.unique(codewords[:, : code.k], axis=0)) == len(codewords):
        assert np.array_equal(code.encode(codewords[:, : code.k]), codewords)
    else:
        assert np.array_equal(code.information_columns, old.information_columns)


def test_a_qc_file_is_systematic_and_keeps_its_old_positions_on_request():
    assert_systematic(pnc.LdpcCode.from_file(STANDARD))
    old = pnc.LdpcCode.from_file(STANDARD, positions="triangular")
    # As release 2.0 gave them.
    assert old.information_columns[-5:].tolist() == [831, 836, 858, 881, 884]
    assert record_of(pickle.loads(pickle.dumps(old))) == record_of(old)


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("ldpc-1/3", "af5cb13c4815a4f6"),
        ("ldpc-relay", "8178587e9aa4f12d"),
        ("ldpc-joint-0.25", "63135fb45bed5aec"),
    ],
)
def test_named_codes_keep_the_codewords_of_release_2_0(name, digest):
    code = pnc.make_code(name, 256)
    assert (
        record_of(code)["digest"] == record_of(pickle.loads(pickle.dumps(code)))["digest"] == digest
    )


@needs_matrices
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("WIFI_540_648.alist", {}),
        ("WIMAX_288_576.alist", {}),
        ("648_12", {"lifting": 27}),
        ("5G_bg2.csv", {"lifting": 16, "punctured": range(32)}),
        ("CCSDS_64_128.alist", {}),
        ("AR4JA_4096_8192.qc", {}),
        ("ar4ja_1_2_1024.alist", {"punctured": "2048-2559"}),
        ("ldpc_table_FECFRAME_SHORT_C1_2.csv", {"n": 16200}),
    ],
)
def test_public_matrices_are_systematic(name, options):
    assert_systematic(pnc.LdpcCode.from_file(MATRICES / name, **options))


def test_punctured_columns_are_not_sent():
    whole, message = pnc.LdpcCode.from_file(STANDARD), np.arange(512) % 3 % 2
    for punctured in ([0, 1, 2, 700], "0-2, 700"):
        code = pnc.make_code(str(STANDARD), punctured=punctured)
        assert np.array_equal(
            code.encode(message), np.delete(whole.encode(message), [0, 1, 2, 700])
        )
    (point,) = pnc_json("sim p2p --snr 9 --frames 1 --punctured 0-23 --code", STANDARD)
    assert point["throughput"] == 512 / 1000


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--punctured", "5-2"], "0-103,200"),
        (["--punctured", "1024"], "from 0 to 1023"),
        (["--punctured", "0-999999999"], "limit"),
        (["--lifted-from", "128"], "needs a lifting"),
        (["--lifted-from", "96", "--lifting", "24"], "the file states 128"),
        (["--code", "ra", "--punctured", "0"], "does not apply"),
    ],
)
def test_wrong_settings_are_refused(flags, cause):
    assert_refused(run_pnc("sim", "p2p", "--snr=0", "--code", STANDARD, *flags), cause)


def test_shifts_are_scaled_down_as_in_802_16e(tmp_path):
    (path := tmp_path / "base.txt").write_text(PLAIN)
    scaled = expanded([[s * 24 // 128 if s > 0 else s for s in row] for row in SHIFTS], 24)
    for file in (path, STANDARD):
        code = pnc.LdpcCode.from_file(file, lifting=24, lifted_from=128)
        assert np.array_equal(code.matrix.toarray(), scaled)
    with pytest.raises(ValueError, match="125 is too large"):
        pnc.LdpcCode.from_file(path, lifting=24, lifted_from=96)


def test_large_shifts_go_modulo_and_say_so_unless_that_was_asked_for(tmp_path, recwarn):
    (path := tmp_path / "base.txt").write_text(PLAIN)
    asked = pnc.LdpcCode.from_file(path, lifting=24, lifted_from=24)
    assert not recwarn
    with pytest.warns(match="modulo 24.*lifted_from"):
        unasked = pnc.LdpcCode.from_file(path, lifting=24)
    for code in (asked, unasked):
        assert np.array_equal(code.matrix.toarray(), expanded(SHIFTS, 24))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("-1", "NaN"),
        PLAIN.replace("-1", "-11"),
        PLAIN.replace("\n", ";\n"),
        "H = [\n" + PLAIN.replace("\n", ";\n") + "];\n",
        "H = [" + PLAIN.strip().replace("\n", "; ") + "];",
        "Hb = ["
        + PLAIN.strip().replace(" 5 ", " 5 ...\n  ").replace(" 0 0\n", " 0 0; % one\n")
        + "]",
        "H = np.array(" + str(SHIFTS.tolist()).replace("], ", "],\n  ") + ")\n",
    ],
)
def test_spellings_of_a_table_of_shifts(tmp_path, text):
    (path := tmp_path / "base.txt").write_text(text)
    code = pnc.LdpcCode.from_file(path, lifting=128)
    assert np.array_equal(code.matrix.toarray(), expanded(SHIFTS, 128))


@pytest.mark.parametrize("empty", [np.nan, -11])
def test_an_array_of_shifts_may_mark_empty_blocks_so_too(tmp_path, empty):
    np.save(path := tmp_path / "base.npy", np.where(SHIFTS < 0, empty, SHIFTS))
    code = pnc.LdpcCode.from_file(path, lifting=128)
    assert np.array_equal(code.matrix.toarray(), expanded(SHIFTS, 128))


def test_two_different_negative_numbers_are_a_slip(tmp_path):
    (path := tmp_path / "base.txt").write_text(PLAIN.replace("109", "-109"))
    with pytest.raises(ValueError, match="line 2: shift -109"):
        pnc.LdpcCode.from_file(path, lifting=128)
    path.write_text(PLAIN.replace("109", "NaN"))
    with pytest.raises(ValueError, match="line 2: NaN"):
        pnc.LdpcCode.from_file(path, lifting=128)


def regular(n, ones):
    rows = np.random.default_rng(0).permutation(np.repeat(np.arange(n // 2), 2 * ones))
    return sparse.csc_matrix((np.ones(ones * n, bool), (rows, np.repeat(np.arange(n), ones))))


@pytest.mark.slow
def test_an_ordinary_matrix_of_the_largest_size_encodes_and_a_denser_one_names_the_limit():
    code = pnc.LdpcCode(regular(2**18, 3))
    word = code.encode(np.arange(code.k) % 3 % 2)
    assert word.any() and not (code.matrix @ word.astype(int) % 2).any()
    with pytest.raises(ValueError, match="triangulation, and the limit"):
        pnc.LdpcCode(regular(2**18, 6))


def test_nan_is_no_bit(tmp_path):
    (path := tmp_path / "dense.txt").write_text("1 1 0 1\n0 NaN 1 1\n")
    with pytest.raises(ValueError):
        pnc.LdpcCode.from_file(path)
    with pytest.raises(ValueError, match=r"line 2: .* not NaN"):
        pnc.LdpcCode.from_file(path, form="dense")
