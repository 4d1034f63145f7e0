import gzip
import io
import pickle
import struct
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest
import scipy.io
from gnuradio import pnc
from gnuradio.pnc.codes.matrix_file import FORMS, parse_matrix
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from helpers import MATRICES, needs_matrices, saved

HAMMING = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
BITS = arrays(
    np.uint8,
    st.tuples(st.integers(2, 6), st.integers(7, 12)),
    elements=st.integers(0, 1),
    fill=st.nothing(),
).filter(np.any)
SHIFTS = arrays(
    np.int64,
    st.tuples(st.integers(2, 3), st.integers(4, 7)),
    elements=st.integers(-1, 400),
    fill=st.nothing(),
)
SEPARATORS = st.sampled_from([" ", "   ", "\t", ",", ", ", ";"])
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])


def read(data, **options):
    return parse_matrix(data, **options).checks.toarray()


def text_of(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\r\n" for row in rows)


def lifted(shifts, lifting):
    identity = np.eye(lifting, dtype=int)
    return np.block([[np.roll(identity, s, 1) * (s >= 0) for s in row] for row in shifts])


def zipped(method=zipfile.ZIP_DEFLATED, **members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


@given(
    BITS,
    SEPARATORS,
    st.sampled_from(["{}", "{:.18e}", "{:.1f}", '"{}"']),
    st.sampled_from(["", "names", "from 0", "from 1"]),
    st.sampled_from(["", "names", "from 0", "from 1"]),
    st.sampled_from(["", "A code of length 12\n\n", "# 3 4\n"]),
    ENCODINGS,
)
def test_dense_text(matrix, separator, cell, header, index, title, encoding):
    def labels(kind, count):
        return [f"x{i}" if kind == "names" else i + (kind == "from 1") for i in range(count)]

    # Two rows numbered 0 and 1 are a column of bits, unless the header says otherwise.
    assume(index != "from 0" or len(matrix) > 2 or header.startswith("from"))
    rows = [[cell.format(bit) for bit in row] for row in matrix]
    if index:
        rows = [[label, *row] for label, row in zip(labels(index, len(rows)), rows, strict=True)]
    if header:
        rows.insert(0, [""] * bool(index) + labels(header, matrix.shape[1]))
    assert np.array_equal(read((title + text_of(rows, separator)).encode(encoding)), matrix)


@given(BITS, st.booleans())
def test_dense_text_in_other_hands(matrix, transposed):
    kept = matrix.T if transposed else matrix
    texts = [text_of(kept, ""), str(kept), text_of(kept.astype(bool), ",")]
    texts.append(text_of([[f"{bit},0" for bit in row] for row in kept], ";"))
    for text in texts:
        assert np.array_equal(read(text, form="dense"), matrix)
    assert np.array_equal(read(texts[0]), matrix)


def test_a_sheet_may_show_only_the_ones():
    assert np.array_equal(read(text_of(HAMMING, ",").replace("0", "")), HAMMING)


@given(BITS, st.sampled_from([bool, np.uint8, ">i4", float]), st.booleans())
def test_arrays(matrix, dtype, transposed):
    kept = (matrix.T if transposed else matrix).astype(dtype)
    floats = kept.astype(float)
    thin = sparse.coo_matrix(floats)
    files = [
        saved(np.save, kept),
        saved(np.savez, kept),
        saved(np.savez_compressed, G=np.eye(3), H=kept, n=7),
        *(saved(sparse.save_npz, thin.asformat(f)) for f in ("coo", "csr", "csc", "bsr", "dia")),
        saved(scipy.io.savemat, {"checks": kept, "note": "text", "n": 7}),
        saved(scipy.io.savemat, {"G": np.eye(3), "H": thin}, do_compression=True),
        saved(scipy.io.savemat, {"H": floats}, format="4"),
        saved(scipy.io.savemat, {"H": thin}, format="4"),
        saved(scipy.io.mmwrite, floats),
        saved(scipy.io.mmwrite, thin),
        saved(scipy.io.mmwrite, thin, field="pattern").decode().encode("utf-16"),
    ]
    for data in files:
        assert np.array_equal(read(data), matrix)


@given(BITS, st.integers(0, 1), SEPARATORS, st.sampled_from(["ragged", "padded", "shuffled"]))
def test_lists_of_each_checks_columns(matrix, first, separator, habit):
    matrix = matrix.copy()
    matrix[0, :4] = matrix[1, 3:] = 1
    assume(matrix.any(axis=1).all())
    rows = [list(np.flatnonzero(row) + first) for row in matrix]
    if habit == "shuffled":
        rows = [row[::2] + row[1::2] for row in rows]
    if habit == "padded":
        rows = [row + [first - 1] * (max(map(len, rows)) - len(row)) for row in rows]
    text = text_of(rows, separator)
    assert np.array_equal(read(text, form=f"checks-from-{first}"), matrix)
    assert np.array_equal(read(text, form="checks", n=14)[:, : matrix.shape[1]], matrix)
    if "-1" not in text:
        assert np.array_equal(read(text), matrix)


def test_lists_from_a_sheet_with_an_index():
    text = ",0,1,2,3\n0,1,2,4,5\n1,1,3,4,6\n2,2,3,4,7\n"
    assert np.array_equal(read(text), HAMMING)


@pytest.mark.filterwarnings("ignore:shifts of up to")
@given(SHIFTS, st.integers(2, 20), SEPARATORS, st.sampled_from(["-1", "-", "\u2013"]))
def test_tables_of_shifts(shifts, lifting, separator, empty):
    shifts[0, 0], shifts[1, 1] = 333, -1
    expected = lifted(shifts, lifting)
    text = text_of(shifts, separator).replace("-1", empty)
    for data in (text, saved(np.save, shifts), saved(scipy.io.savemat, {"B": shifts * 1.0})):
        assert np.array_equal(read(data, lifting=lifting), expected)
        with pytest.raises(ValueError, match="pass lifting=Z"):
            read(data)


@pytest.mark.parametrize(("lifting", "index"), [(2, 0), (384, 1), (20, 2), (7, 3), (240, 7)])
@pytest.mark.parametrize("repeats_rows", [False, True])
def test_shift_sets(lifting, index, repeats_rows):
    places = [(0, 0), (0, 1), (0, 3), (1, 1), (1, 2), (1, 4)]
    sets = np.random.default_rng(0).integers(0, 384, (6, 8))
    shifts = np.full((2, 5), -1)
    shifts[tuple(np.transpose(places))] = sets[:, index]
    rows = [["row", "column", "set"], ["", "", *range(8)]]
    for at, (row, column) in enumerate(places):
        rows.append([row if repeats_rows or at % 3 == 0 else "", column, *sets[at]])
    for separator in "; ":
        text = text_of(rows, separator)
        assert np.array_equal(read(text, lifting=lifting), lifted(shifts, lifting))
    with pytest.raises(ValueError, match="none of 5G's sets"):
        read(text, lifting=17)


@given(st.lists(st.sets(st.integers(0, 718), min_size=2, max_size=5), min_size=1, max_size=3))
def test_addresses_give_the_standards_encoder(table):
    rows = [[719, *row] for row in table]
    k = 360 * len(rows)
    bits, parity = np.random.default_rng(0).integers(0, 2, k), np.zeros(720, int)
    for place in np.flatnonzero(bits):
        parity[(np.array(rows[place // 360]) + place % 360 * 2) % 720] ^= 1
    checks = parse_matrix(text_of(rows), n=k + 720, form="addresses").checks
    assert checks.shape == (720, k + 720)
    assert not (checks @ np.concatenate([bits, np.cumsum(parity) % 2]) % 2).any()


ADDRESSES = "0 100 719 33\n1 500 20\n"
MARKET = "%%MatrixMarket matrix coordinate integer general\n"
REFUSALS = [
    (ADDRESSES, {}, "addresses, pass n=N"),
    (ADDRESSES, {"n": 64800}, "does not fit n=64800"),
    (ADDRESSES, {"n": 1080}, "line 1: address 719 is outside 0 to 359"),
    ("0,,719,33\n1,500,20\n", {"n": 1440}, "line 1: an address is missing"),
    (ADDRESSES, {"n": 1000, "form": "addresses"}, "multiple of 360"),
    ("1 2 4 8\n5 10 20 9\n", {}, "pass lifting=Z.*pass n=N.*pass form=checks"),
    ("0 1 2 3\n2 4 -1 -1\n", {}, "could list each check's columns or be a table of shifts"),
    ("1 2\n2 3\n3 4\n", {}, "pass form=checks"),
    ("2 1 4 0\n3 1 5 2\n", {"form": "checks"}, "a column or padding"),
    ("0 1 2 3\n5 -1 5 7\n", {"lifting": 8}, "first row could be shifts or a numbering"),
    ("5 -1 -2 3\n5 -1 5 7\n", {"lifting": 8}, "line 1: shift -2"),
    ("1 0 1 1\n0 1 1 0\n", {"lifting": 8}, "pass form=shifts"),
    ("3 1 4\n0 1 -1\n", {"lifting": 8}, "the file states 4"),
    ("1 0 1 1\n0 1 1 0\n", {"n": 8}, "the code has n=4"),
    ("1 0 1 1\n0 1 1\n", {}, "line 2: expected 4 numbers, found 3"),
    ("1,0,1,1\n0,,1,1\n", {}, "line 2: .*an empty cell"),
    ("x 0 1 1\n0 1 1 1\n", {}, "line 1: expected a whole number, not 'x'"),
    ("0.5 0 1 1\n0.5 1 1 1\n", {}, "line 1: expected a whole number, not '0.5'"),
    ('1,7,"4,046",9\n', {"n": 16200}, "not '4.046'"),
    ("1 0 1 1\n", {"form": "csv"}, "unknown form"),
    ("1 0 1 1\n", {"lifting": 0}, "lifting must be"),
    (text_of(np.argwhere(HAMMING)), {}, "row and column pairs"),
    ("#REF!,0,1,1\n0,1,1,1\n", {}, "line 1: .*REF!"),
    ("Row index;Column index;Set index\n0;0;5;6\n;1;7;8\n", {"lifting": 2}, "line 2: .*8 shifts"),
    (MARKET, {}, "ends after the MatrixMarket banner"),
    (MARKET + "2 4 1\n1 1 3\n", {}, "only binary codes"),
    (MARKET + "2 4 2\n1 1 1\n1 1 1\n", {}, "an entry twice"),
    (MARKET + "2 4 2\n1 1 1\n", {}, "damaged"),
    (saved(np.savez, A=HAMMING, B=HAMMING), {}, r"several matrices \('A', 'B'\)"),
    (saved(scipy.io.savemat, {"code": {"H": HAMMING}}), {}, "within a struct"),
    (saved(np.save, np.array(sparse.eye(3))), {}, "pickled"),
    (saved(np.savez, H=sparse.eye(3)), {}, "pickled"),
    (
        saved(scipy.io.savemat, {"H": sparse.eye(3)}).replace(
            np.int32([1, 2, 3]).tobytes(), np.int32([9999, 2, 3]).tobytes()
        ),
        {},
        "sparse matrix",
    ),
    (saved(np.save, HAMMING[0]), {}, "rows and columns"),
    (pickle.dumps(HAMMING), {}, "a Python pickle"),
    (gzip.compress(b"1 0 1", mtime=0), {}, "gzip"),
    (b"MATLAB 7.3 MAT-file".ljust(600), {}, "-v7"),
    (zipped(**{"xl/workbook.xml": ""}), {}, "save the sheet as CSV"),
    (zipped(zipfile.ZIP_BZIP2, **{"H.npy": saved(np.save, HAMMING)}), {}, "stored or deflated"),
    (bytes(range(1, 256)), {}, "a binary file"),
]


@pytest.mark.parametrize(("data", "options", "cause"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_a_refusal_says_what_to_do(data, options, cause):
    with pytest.raises(ValueError, match=cause):
        parse_matrix(data, **options)


def mat_bomb(stated):
    """A small matrix, and after it far more zeros than the limit."""
    plain = saved(scipy.io.savemat, {"H": HAMMING})
    packer = zlib.compressobj(1)
    packed = packer.compress(struct.pack("<2I", 14, stated) + plain[136:])
    packed += b"".join(packer.compress(bytes(2**20)) for _ in range(80)) + packer.flush()
    return plain[:128] + struct.pack("<2I", 15, len(packed)) + packed


TOO_LARGE = {
    "npy": lambda: (npy_header((10**5, 10**5)), {}),
    "npz": lambda: (zipped(**{"H.npy": bytes(2**26 + 1)}), {}),
    "npz header": lambda: (zipped(**{"H.npy": npy_header((10**5, 10**5))}), {}),
    "sparse": lambda: (saved(sparse.save_npz, sparse.coo_matrix((2**30, 2**30))), {}),
    "mat": lambda: (mat_bomb(2**30), {}),
    "market shape": lambda: (MARKET + "2000000000 2000000000 1\n1 1 1\n", {}),
    "market ones": lambda: (MARKET + "1000 1000 2000000000\n", {}),
    "market array": lambda: (MARKET.replace("coordinate", "array") + "100000 100000\n", {}),
    "lists": lambda: ("1 2 3 2000000000\n", {"form": "checks"}),
    "shifts": lambda: ("7 -1 5 5\n", {"lifting": 2**17}),
    "shift ones": lambda: (text_of([[7] * 64] * 32), {"lifting": 2**12}),
    "addresses": lambda: (text_of([range(200)] * 60), {"n": 64800, "form": "addresses"}),
    "digits": lambda: ("1" * (2**18 + 1), {}),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_limits_hold_before_anything_is_allocated(case):
    data, options = TOO_LARGE[case]()
    tracemalloc.start()
    with pytest.raises(ValueError, match="the limit of"):
        parse_matrix(data, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**23


def test_a_mat_file_that_understates_its_size():
    with pytest.raises(ValueError, match="not as long as it states"):
        parse_matrix(mat_bomb(200))


@given(
    st.binary(max_size=60) | st.text('0123 -,;\t\n"x.\xe9', max_size=40),
    st.sampled_from(FORMS),
    st.sampled_from([{}, {"lifting": 4}, {"n": 720}]),
)
def test_anything_gives_bits_or_a_plain_message(data, form, options):
    try:
        checks = parse_matrix(data, form=form, **options).checks
    except ValueError as error:
        assert str(error).isascii() and str(error).isprintable() and "\\x" not in str(error)
    else:
        assert set(checks.data) <= {1}


PUBLIC = {
    "NR_2_0_16.txt": ({"lifting": 16}, 832, 160),
    "5G_bg2.csv": ({"lifting": 16}, 832, 160),
    "ldpc_table_FECFRAME_SHORT_C1_2.csv": ({"n": 16200}, 16200, 7200),
    "512_3_6_rand_ldpc_1.txt": ({}, 512, 256),
    "hx_400_16_6.npz": ({}, 400, 208),
    "QX80.mtx": ({}, 80, 49),
    "20433484.mat": ({}, 204, 102),
    "BCH_N31_K16.txt": ({}, 31, 16),
    "dense_H.txt": ({}, 128, 64),
}


@needs_matrices
@pytest.mark.parametrize("name", PUBLIC)
def test_public_files(name):
    options, n, k = PUBLIC[name]
    code = pnc.LdpcCode.from_file(MATRICES / name, **options)
    assert (code.n, code.k) == (n, k)
    for option in options:
        with pytest.raises(ValueError, match=f"pass {option}="):
            pnc.LdpcCode.from_file(MATRICES / name)


@needs_matrices
def test_two_public_forms_of_5g_agree():
    files = [(MATRICES / name).read_bytes() for name in ("NR_2_0_16.txt", "5G_bg2.csv")]
    assert np.array_equal(*(read(data, lifting=16) for data in files))


@needs_matrices
@pytest.mark.parametrize(
    ("name", "form"), [("libldpc_h.txt", "libldpc's"), ("ex-ldpc36-1000a.pchk", "Neal's")]
)
def test_other_public_forms_are_refused_by_name(name, form):
    with pytest.raises(ValueError, match=f"{form} .*, which is not read"):
        pnc.LdpcCode.from_file(MATRICES / name)
