from gnuradio.pnc.radio.link.cell_arq import CellArq
from gnuradio.pnc.radio.link.wire import cells
from hypothesis import given
from hypothesis import strategies as st


def test_the_relay_can_check_a_xor():
    mixed = cells.xor(cells.pack("a", 7, b"x"), cells.pack("b", 9, b"y"))
    assert cells.labels_of(mixed) == {"a": 7, "b": 9}
    assert not cells.labels_of(cells.EMPTY)
    for place in range(cells.CELL_BITS):
        assert not cells.labels_of(cells.xor(mixed, (1 << place).to_bytes(cells.CELL)))


@given(st.lists(st.tuples(st.binary(min_size=cells.BODY, max_size=cells.BODY), st.booleans())))
def test_garbage_cells_yield_no_more_than_they_hold(garbage):
    arq = CellArq(1)
    assert sum(len(m) for cell in garbage for m in arq.receive(*cell)) <= cells.BODY * len(garbage)
    assert all(len(cell) == cells.CELL for cell in arq.next_cells(3, "a").values())
