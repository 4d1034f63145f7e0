import random

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.codes.matrix_file import format_alist, parse_matrix
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

ALIST = "4 2\n2 3\n1 2 1 1\n3 2\n1 0\n1 2\n1 0\n2 0\n1 2 3\n2 4 0\n"
QC = "3 1 4\n\n0 1 -1\n\n1 1 0\n"
MATRICES = arrays(
    np.uint8, st.tuples(st.integers(1, 5), st.integers(6, 12)), elements=st.integers(0, 1)
).filter(np.any)


@given(
    MATRICES,
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", " \n\n", " % caf\xe9\n"]),
    st.sampled_from([" ", "\t", "   ", ", "]),
    st.lists(st.booleans(), min_size=4, max_size=4),
)
def test_a_matrix_reads_the_same_however_it_is_kept(
    tmp_path_factory, matrix, encoding, line_end, separator, habits
):
    transposed, unpadded, unsorted, titled = habits
    sides = [matrix, matrix.T] if transposed else [matrix.T, matrix]
    lines = [[len(side) for side in sides], [side.sum(1).max() for side in sides]]
    lines += [list(side.sum(1)) for side in sides]
    for side in sides:
        for row in side:
            entries = list(np.flatnonzero(row) + 1)
            if unsorted:
                random.Random(0).shuffle(entries)
            lines.append(entries + [0] * (0 if unpadded else int(side.sum(1).max()) - len(entries)))
    text = line_end.join(separator.join(map(str, line)) for line in lines)
    path = tmp_path_factory.getbasetemp() / "any.name"
    path.write_bytes((("# M\xfcller 2001" + line_end) * titled + text).encode(encoding))
    assert np.array_equal(pnc.LdpcCode.from_file(path).matrix.toarray(), matrix)


@given(MATRICES, st.booleans())
def test_what_is_written_reads_back(matrix, tall):
    matrix = matrix.T if tall else matrix
    text = format_alist(sparse.csr_matrix(matrix))
    assert np.array_equal(parse_matrix(text).checks.toarray(), matrix)


def test_write_alist(tmp_path):
    pnc.LdpcCode([[1, 1, 1, 0], [0, 1, 0, 1]]).write_alist(tmp_path / "h")
    assert (tmp_path / "h").read_text() == ALIST


def test_qc_shifts_to_the_right_and_punctures():
    matrix = parse_matrix(QC)
    blocks = [np.eye(4), np.roll(np.eye(4), 1, axis=1), np.zeros((4, 4))]
    assert np.array_equal(matrix.checks.toarray(), np.hstack(blocks))
    assert matrix.punctured == [8, 9, 10, 11]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no matrix"),
        (ALIST[:-6], "line 9: the file is truncated"),
        (ALIST.replace("2 4 0", "2 3 0"), "line 10: row 2 lists column 3, which does not"),
        (ALIST.replace("1 2 3", "1 2 2"), "line 9: row 1 lists an entry twice"),
        (ALIST.replace("2 0", "7 0"), "line 8: column 4 lists row 7, outside"),
        (ALIST.replace("2 0", "2 1"), "line 8: expected 1 numbers for column 4"),
        (ALIST.replace("3 2\n", "3 3\n"), "line 4: the row degrees add up to 6"),
        (ALIST.replace("2 3\n", "1 3\n", 1), "line 3: degree 2 contradicts"),
        (ALIST.replace("2 0", "x 0"), "line 8: expected a whole number, not 'x'"),
        (ALIST + "1 2\n", "line 11: there are more lists"),
        ("999999999999 5\n", "line 1: .* past the limit of 262144"),
        ("3 1 999999999\n0 0 0\n", "line 1: .* past the limit"),
        ("12 6 4\n2 4\n", r"line 1: .*non-binary.*GF\(4\)"),
        (QC.replace("-1", "4"), "line 3: shift 4"),
        (QC.replace("1 1 0", "1 2 0"), "line 5: .*puncturing"),
        ("3 2 4\n0 1 2\n", "line 2: the file is truncated"),
    ],
)
def test_damage_is_named_with_its_line(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_matrix(text)


@given(st.data())
def test_a_damaged_alist_is_refused_or_still_the_same_matrix(data):
    place = data.draw(st.integers(0, len(ALIST) - 1))
    damaged = ALIST[:place] + data.draw(st.text("0123456789 -\n.", max_size=2)) + ALIST[place + 1 :]
    try:
        matrix = parse_matrix(damaged).checks
    except ValueError:
        return
    assert matrix.toarray().tolist() == [[1, 1, 1, 0], [0, 1, 0, 1]]
