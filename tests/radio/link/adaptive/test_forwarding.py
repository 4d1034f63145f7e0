from gnuradio.pnc.radio.link.adaptive.forwarding import ForwardingQueue
from gnuradio.pnc.radio.link.wire import cells
from hypothesis import given
from hypothesis import strategies as st


@given(st.lists(st.sampled_from(["a", "b", "ab"]), max_size=60), st.integers(1, 9), st.booleans())
def test_the_queue_keeps_each_directions_order(senders, room, codes):
    queue, got = ForwardingQueue(codes), {"a": [], "b": []}
    for label, ends in enumerate(senders, 1):
        parts = [cells.pack(end, label, b"") if end in ends else cells.EMPTY for end in "ab"]
        queue.put(cells.xor(*parts), ends)
    while taken := queue.take(room, lambda audience, count: count):
        assert sum(map(len, taken.values())) <= room
        for end, other in ("ab", "ba"):
            mine = (cell for to, group in taken.items() if other in to for cell in group)
            got[end] += sorted(cells.labels_of(cell)[end] for cell in mine)
    assert got == {end: [n for n, ends in enumerate(senders, 1) if end in ends] for end in "ab"}
