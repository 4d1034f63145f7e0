"""The parts of frames of version 2: headers, cells, rungs and the relay's queue."""

import zlib

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.adaptive import cells, headers
from gnuradio.pnc.radio.link.adaptive.decoding import RungDecoder
from gnuradio.pnc.radio.link.adaptive.forwarding import ForwardingQueue
from gnuradio.pnc.radio.link.adaptive.headers import Beacon, Control, Report, Slot
from gnuradio.pnc.radio.link.adaptive.information import single_rate
from gnuradio.pnc.radio.link.adaptive.rungs import USUAL_NUMBERING, Rung
from gnuradio.pnc.radio.link.frames import UnknownVersion
from gnuradio.pnc.radio.ofdm.heads import headed_layout
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import noise

PROFILE = pnc.Profile(adaptive=True)
RANDOM = np.random.default_rng(0)
RUNGS = USUAL_NUMBERING.rungs
DECODER = RungDecoder(20)


def sealed(data):
    return np.unpackbits(np.frombuffer(data + zlib.crc32(data).to_bytes(4), np.uint8))


def any_header(kind):
    size = kind.BITS // 8 - 4
    return st.binary(min_size=size, max_size=size)


def with_version(data):
    return bytes([headers.VERSION << 4 | data[0] & 15]) + data[1:]


def test_headers_come_back_as_they_were_and_damage_is_noticed():
    slots = Slot("a", 2**28 + 500, RUNGS[200], 9, False, 12, 9), Slot("b", 2**28 + 9000)
    reports = {"b": Report(7, 2**28 - 900, range(2, 4))}
    beacon = Beacon(513, 2**28 - 3, 5, reports, {"a": (RUNGS[3], 2)}, slots)
    control = Control(513, 9, 77, RUNGS[70], 3, 2, True, 40, 4096, 5, (0, 1, 2, 3), (1, 2, 3, 4.5))
    assert Beacon.from_bits(beacon.to_bits(), 2**28) == beacon
    assert Control.from_bits(control.to_bits()) == control
    for header in (beacon, control):
        damaged = header.to_bits() ^ np.eye(header.BITS, dtype=np.uint8)
        assert all(type(header).from_bits(row) is None for row in damaged)


@pytest.mark.parametrize("kind", [Beacon, Control])
@given(data=st.data())
def test_any_header_is_parsed_or_refused_by_name(kind, data):
    raw = data.draw(any_header(kind))
    if raw[0] >> 4 != headers.VERSION:
        with pytest.raises(UnknownVersion):
            kind.from_bits(sealed(raw))
    try:
        header = kind.from_bits(sealed(with_version(raw)))
    except headers.Senseless:
        return
    assert kind.from_bits(header.to_bits()) == header


def hear(node, role, bits):
    head = headers.head_of(PROFILE.waveform, role, True)
    burst = headed_layout([head]).modulate(role, headers.header_symbols(head, bits))
    heard = np.concatenate([np.zeros(3000), burst, np.zeros(130_000)])
    return node.process(heard + noise(RANDOM, heard.size, 1e-4))


def test_a_senseless_header_is_counted_and_dropped():
    end = pnc.make_node(PROFILE, "a")
    hear(end, "relay", sealed(with_version(b"\xff" * (Beacon.BITS // 8 - 4))))
    assert (end.counters["senseless"], end.counters["beacons"]) == (1, 0)
    assert "a header names" in end.status()["problem"]


NODES = {role: pnc.make_node(PROFILE, role) for role in ("a", "relay")}
any_rung, any_units = st.sampled_from(RUNGS), st.integers(0, 12)


@settings(max_examples=40)
@given(
    st.builds(
        Beacon,
        st.just(PROFILE.fingerprint),
        st.integers(0, 2**28),
        st.integers(0, 15),
        st.dictionaries(st.just("a"), st.builds(Report, st.integers(0, 255), st.integers())),
        st.dictionaries(
            st.sampled_from(headers.AUDIENCES), st.tuples(st.sampled_from(RUNGS[:64]), any_units)
        ),
        st.lists(st.builds(Slot, st.just("a"), st.integers(), any_rung, any_units), max_size=4),
    ),
    any_header(Control),
)
def test_no_header_upsets_a_node(beacon, control):
    hear(NODES["a"], "relay", beacon.to_bits())
    control = with_version(control)[:-2] + PROFILE.fingerprint.to_bytes(2)
    hear(NODES["relay"], "a", sealed(control))
    assert NODES["a"].receive() == []
    assert NODES["a"].counters["beacons"] + NODES["a"].counters["senseless"] > 0


def random_cells(end, count):
    return [cells.pack(end, 1 + number, RANDOM.bytes(cells.BODY)) for number in range(count)]


def test_the_relay_can_check_a_xor():
    mixed = cells.xor(cells.pack("a", 7, b"x"), cells.pack("b", 9, b"y"))
    assert cells.labels_of(mixed) == {"a": 7, "b": 9}
    assert not cells.labels_of(cells.EMPTY)
    for place in range(cells.CELL_BITS):
        assert not cells.labels_of(cells.xor(mixed, (1 << place).to_bytes(cells.CELL)))


@pytest.mark.parametrize("rung", [*RUNGS[:176:5], *RUNGS[176::37]], ids=str)
def test_a_rung_carries_its_cells(rung):
    sent = {end: random_cells(end, 3 * rung.cells(end)) for end in "ab"[: len(rung.modulations)]}
    symbols = [rung.modulate(end, own, 3) for end, own in sent.items()]
    gains = [np.full(rung.symbols(3), gain, np.complex64) for gain in (900, 300j)[: len(sent)]]
    y = sum(h * x for h, x in zip(gains, symbols, strict=True)) + noise(RANDOM, gains[0].size)
    if not rung.is_paired:
        assert [cell for cell, _ in DECODER.alone(rung, "a", 3, y, *gains).good] == sent["a"]
        return
    got = DECODER.together(rung, 3, y, *gains)
    assert (got.bad, len(got.good)) == (0, 3 * max(map(rung.cells, "ab")))
    for cell, labels in got.good:
        a, b = (sent[end][labels[end] - 1] if end in labels else cells.EMPTY for end in "ab")
        assert cell == cells.xor(a, b)


def test_the_joint_decoder_saves_words_that_the_fast_one_loses(monkeypatch):
    rung = Rung(("qpsk", "qpsk"), "1/3")
    gains = [np.full(rung.symbols(8), 10 ** (1.9 / 20), np.complex64)] * 2
    y = gains[0] * sum(rung.modulate(end, random_cells(end, 16), 8) for end in "ab")
    y = y + noise(RANDOM, y.size)
    assert DECODER.together(rung, 8, y, *gains).bad == 0
    monkeypatch.setattr("gnuradio.pnc.radio.link.adaptive.decoding._JOINT_FAILURES", 0)
    assert DECODER.together(rung, 8, y, *gains).bad == 16


@pytest.mark.parametrize("snr", [-8, -3, 0, 4])
def test_the_ladders_information_is_that_of_the_integral(snr):
    assert single_rate("bpsk", np.array([snr])) == pytest.approx(pnc.link_rate(snr), abs=0.012)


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


@given(st.lists(st.tuples(st.binary(min_size=cells.BODY, max_size=cells.BODY), st.booleans())))
def test_garbage_cells_yield_no_more_than_they_hold(garbage):
    arq = cells.CellArq(1)
    assert sum(len(m) for cell in garbage for m in arq.receive(*cell)) <= cells.BODY * len(garbage)
    assert all(len(cell) == cells.CELL for cell in arq.next_cells(3, "a").values())
