from contextlib import suppress

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.fixed.arq import Arq
from gnuradio.pnc.radio.link.selective_repeat import MAX_MESSAGE
from gnuradio.pnc.radio.link.wire import version_1 as frames
from gnuradio.pnc.radio.link.wire.faults import Foreign, Replayed
from hypothesis import given
from hypothesis import strategies as st

PROFILE = pnc.Profile(k=517)
FORMAT = frames.WordFormat(PROFILE)


@pytest.mark.parametrize("name", ["c1", "c2", "c3"])
def test_the_relay_can_check_a_xor_and_read_both_serials(name):
    words = PROFILE.maps.apply(name, FORMAT.pack("a", 7, b"x" * 90), FORMAT.pack("b", 65535, b"y"))
    masks = PROFILE.maps.masks(name)
    assert FORMAT.check(words, masks) == {"a": 7, "b": 65535}
    assert FORMAT.check(0 * words, masks) is None
    for bit in range(words.size):
        damaged = words.copy()
        damaged.flat[bit] ^= 1
        assert FORMAT.check(damaged, masks) is None


def test_the_wrong_own_word_is_noticed_although_the_crc_holds():
    mixed = FORMAT.pack("b", 1, b"") ^ FORMAT.pack("a", 2, b"p")[:1] ^ FORMAT.pack("a", 3, b"q")[:1]
    assert FORMAT.check(mixed, FORMAT.masks("b")) is None


def test_header_round_trip_and_damage():
    header = frames.Header(513, 9, frames.Content.CODED, 210, {"a": 1, "b": 2}, {"b": -30000})
    bits = header.to_bits()
    assert frames.Header.from_bits(bits) == header
    assert all(frames.Header.from_bits(row) is None for row in bits ^ np.eye(192, dtype=np.uint8))


@given(
    st.lists(st.binary(max_size=300), max_size=30),
    st.floats(0, 0.6),
    st.integers(0, 6),
    st.randoms(use_true_random=False),
)
def test_arq_delivers_in_order_and_once(messages, loss, delay, chance):
    random = np.random.default_rng(chance.getrandbits(32))
    ends, got, flying = [Arq(80, 1), Arq(80, 2)], [[], []], [[None] * delay, [None] * delay]
    assert all(end.sender.offer(message) for end in ends for message in messages)
    for _ in range(20_000):
        for i in range(2):
            flying[i].append(ends[i].next_segment().ljust(80, b"\0"))
            if (segment := flying[i].pop(0)) and random.random() >= loss:
                got[i] += ends[1 - i].receive(segment)
        if all(end.sender.is_idle for end in ends):
            break
    assert got == [messages, messages]


def test_the_queue_is_bounded():
    sender = Arq(80, 1).sender
    assert [sender.offer(bytes(MAX_MESSAGE)) for _ in range(5)] == [True] * 3 + [False] * 2
    with pytest.raises(ValueError, match="limit"):
        sender.offer(bytes(MAX_MESSAGE + 1))


@given(st.lists(st.binary(min_size=80, max_size=80), max_size=5))
def test_garbage_segments_yield_no_more_than_they_hold(segments):
    end = Arq(80, 1)
    for number, segment in enumerate(segments, 1):
        with suppress(Foreign, Replayed):
            assert sum(map(len, end.receive(segment))) <= 80 * number
    assert len(end.next_segment()) == 28
