import hashlib

import pytest
from gnuradio.pnc.radio.link.cell_arq import CellArq
from gnuradio.pnc.radio.link.wire import cells
from gnuradio.pnc.radio.link.wire.runs import MOST_RUNS, read_runs, write_runs
from gnuradio.pnc.radio.link.wire.seals import Seal
from gnuradio.pnc.radio.link.wire.segments import Bodies, Route
from hypothesis import given
from hypothesis import strategies as st

KEYED = Seal("x", b"k")


def test_the_relay_can_check_a_xor():
    mixed = cells.xor(cells.pack("a", 7, b"x"), cells.pack("b", 9, b"y"))
    assert cells.labels_of(mixed) == {"a": 7, "b": 9}
    assert not cells.labels_of(cells.EMPTY)
    for place in range(cells.CELL_BITS):
        assert not cells.labels_of(cells.xor(mixed, (1 << place).to_bytes(cells.CELL)))


@given(st.binary(min_size=cells.BODY, max_size=cells.BODY), st.booleans())
def test_garbage_fails_the_check(body, has_status):
    arq = CellArq(1)
    arq.meet(2)
    assert arq.receive(body, has_status) is None


def burst_of(sender, addressee, seal):
    arq = CellArq(sender, seal=seal)
    arq.meet(addressee)
    arq.sender.offer(bytes(300))
    return [
        (cells.body_of(cell), label >= 0x8000) for label, cell in arq.next_cells(2, "a").items()
    ]


@pytest.mark.parametrize(
    ("sender", "addressee", "seal"),
    [(3, 2, KEYED), (1, 3, KEYED), (2, 1, KEYED), (1, 2, Seal("x", b"l")), (1, 2, Seal("y", b"k"))],
)
def test_a_cell_is_good_for_one_pair_of_sessions_on_one_link(sender, addressee, seal):
    arq = CellArq(2, seal=KEYED)
    arq.meet(1)
    assert [arq.receive(*cell) for cell in burst_of(sender, addressee, seal)] == [None, None]
    assert [arq.receive(*cell) for cell in burst_of(1, 2, KEYED)] == [[], [bytes(300)]]


def test_a_cell_is_not_taken_for_one_whose_number_ends_alike():
    bodies, route = Bodies(Seal()), Route(1, 2, False)
    body = bodies.write_plain(route, 70_000, b"x")
    assert bodies.read_plain(route, body, [69_000])[0] == 70_000
    assert bodies.read_plain(route, body, [70_000 + 2**16]) is None


def test_a_tag_is_blake2s_as_the_manual_says():
    def blake(data, key=b""):
        return hashlib.blake2s(data, key=key).digest()

    assert KEYED.tag(b"data", 8) == blake(b"data", blake(b"x", blake(b"k")))[:8]


@given(st.lists(st.integers(1, 700), max_size=12))
def test_runs_give_back_what_is_held(lengths):
    held = int("0" + "".join("10"[n % 2] * length for n, length in enumerate(lengths)), 2)
    assert read_runs(write_runs(held)) == held


def test_runs_that_do_not_fit_claim_nothing_that_is_not_held():
    assert write_runs(0b111001100) == bytes([2, 2, 2, 3])
    held = int("10" * 2000, 2)
    assert read_runs(write_runs(held)) == held % 2**MOST_RUNS
