import itertools

import numpy as np
import pytest
from gnuradio import pnc

from helpers import assert_refused, pnc_json, run_pnc


def test_table_1():
    assert pnc.UdcCode.for_users(2).table() == {
        ("00", "00"): (0, 0),
        ("00", "01"): (0, 1),
        ("00", "10"): (1, 0),
        ("11", "00"): (1, 1),
        ("11", "01"): (1, 2),
        ("11", "10"): (2, 1),
    }


def test_tables_2_to_4():
    link = pnc.Udc(2, k=6)
    first, second = link.modulate(0, [0, 0, 0, 1, 1, 1]), link.modulate(1, [0, 1, 2, 0, 1, 2])
    assert (first + second).tolist() == [-2, -2, -2, 0, 0, -2, 0, 0, 0, 2, 2, 0]
    h1, h2 = 4, 1
    x, y = h1 + h2, h1 - h2
    received = h1 * first + h2 * second
    assert received.tolist() == [-x, -x, -x, -y, -y, -x, y, y, y, x, x, y]
    xors = link.receive(received, [h1, h2]).broadcast.real > 0
    assert xors.tolist() == [0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 1]


def test_table_5():
    link = pnc.Udc(3, k=2)
    assert str(link.code) == "00,11/01,10/00,10"
    signals = [link.modulate(user, [0, 1]).tolist() for user in range(3)]
    assert signals == [[-1, -1, 1, 1], [-1, 1, 1, -1], [-1, -1, 1, -1]]


@pytest.mark.parametrize(("users", "length"), [(3, 2), (4, 4), (8, 4), (20, 8), (48, 16), (49, 32)])
def test_sizes_of_the_construction(users, length):
    code = pnc.UdcCode.for_users(users)
    assert (code.length, code.sum_rate) == (length, pytest.approx(users / length))


@pytest.mark.parametrize("code", [*range(2, 11), "0000,1111/0000,0011,1100", "000,111/000,011"])
def test_distance_against_brute_force(code):
    code = pnc.Udc(code).code
    sums = np.array(list(code.table().values()))
    assert code.distance == min(abs(sums[:i] - sums[i]).sum(1).min() for i in range(1, len(sums)))


@pytest.mark.parametrize(
    ("codebooks", "cause"),
    [
        ("00,11/01,10/00,11", r"\(00, 01, 11\) and \(11, 01, 00\) have the same sum"),
        ("00,00/01,10", r"\(00, 01\) and \(00, 01\)"),
        ("00,11/0,1", "differ in length"),
        ("00,12/00,01", "digits 0 or 1"),
        ("00,11", "number of users"),
        ([1, 2], "list of lists"),
        ([["0" * 17, "0" * i + "1" + "0" * (16 - i)] for i in range(17)], "limited to 65536"),
    ],
)
def test_bad_codebooks(codebooks, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.UdcCode(codebooks)


@pytest.mark.parametrize("users", [3, 48])
def test_a_labeling_that_collides_is_refused(users):
    with pytest.raises(
        ValueError, match="labeling is not uniquely decodable: .* have the same sum"
    ):
        pnc.Udc(users, modulation="qpsk-natural")


@pytest.mark.parametrize(
    ("labeling", "radius", "paper"), [("qpsk", 2**0.5, 2), ("qpsk-axes", 1, 2**0.5)]
)
def test_distances_of_the_qpsk_labelings(labeling, radius, paper):
    link = pnc.Udc(3, modulation=labeling, k=8)
    tuples = np.array(list(itertools.product([0, 1], repeat=3))).T
    sums = radius * sum(link.modulate(user, row) for user, row in enumerate(tuples))
    assert min(abs(x - y) for x, y in itertools.combinations(sums, 2)) == pytest.approx(paper)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("users", "paper", "af", "df", "classical"),
    [(2, 0.6462, 31 / 48, 31 / 48, 1), (3, 0.75, 0.75, 0.75, 0.75), (8, 1, 1, 8 / 11, 8 / 14)],
)
def test_throughputs(users, paper, af, df, classical):
    record = pnc_json(f"design udc --users {users}")
    found = [record[f"throughput_{kind}"] for kind in ("paper", "af", "df", "classical")]
    assert found == pytest.approx([paper, af, df, classical], abs=1e-4)


@pytest.mark.slow
def test_commands_refuse():
    assert_refused(run_pnc("design", "udc", "--codebooks", "0,1/0,1"), "(0, 1) and (1, 0)")
    line = "sim udc --users 20 --snr 10 --channel fast"
    assert_refused(run_pnc(*line.split()), "use equal gains, or precoding")
