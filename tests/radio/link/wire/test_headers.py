"""The adaptive link's headers, and what nodes make of any that pass their CRCs."""

import binascii
from dataclasses import replace

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.end import End
from gnuradio.pnc.radio.link.phy.heads import HeadCoder
from gnuradio.pnc.radio.link.relay import Relay
from gnuradio.pnc.radio.link.wire.faults import Senseless, UnknownVersion
from gnuradio.pnc.radio.link.wire.fields import Table
from gnuradio.pnc.radio.link.wire.messages import AUDIENCES, Beacon, Control, Report, Slot
from gnuradio.pnc.radio.link.wire.rungs import USUAL_NUMBERING
from gnuradio.pnc.radio.link.wire.seals import Seal
from gnuradio.pnc.radio.link.wire.version_3 import VERSION, ControlFields, Headers, StackFields
from gnuradio.pnc.radio.ofdm.heads import headed_layout
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import noise

PROFILE, SESSION = pnc.Profile(adaptive=True), 5
RUNGS, HEADERS = list(USUAL_NUMBERING.rungs.values()), Headers(USUAL_NUMBERING)
CODER = HeadCoder(PROFILE.waveform, HEADERS.beacon_bits, HEADERS.control_bits)
KINDS = {
    "beacon": (HEADERS.beacon_bits, HEADERS.read_beacon, HEADERS.write_beacon),
    "control": (
        HEADERS.control_bits,
        HEADERS.read_control,
        lambda it: HEADERS.write_control(it, "a", 1),
    ),
}


def sealed(data, context=b"R"):
    data += Seal().tag(context + data)
    return np.unpackbits(np.frombuffer(data + binascii.crc_hqx(data, 0xFFFF).to_bytes(2), np.uint8))


def any_header(kind):
    size = KINDS[kind][0] // 8 - 6
    return st.binary(min_size=size, max_size=size)


def with_version(data):
    return bytes([VERSION << 4 | data[0] & 15]) + data[1:]


@pytest.mark.parametrize("kind", KINDS)
def test_damage_to_any_bit_is_noticed(kind):
    size, read, _ = KINDS[kind]
    bits = sealed(with_version(bytes(size // 8 - 6)))
    assert isinstance(read(bits), Beacon | Control)
    assert all(read(row) is None for row in bits ^ np.eye(size, dtype=np.uint8))


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_any_header_is_parsed_or_refused_by_name(kind, data):
    raw, (_, read, write) = data.draw(any_header(kind)), KINDS[kind]
    if raw[0] >> 4 != VERSION:
        with pytest.raises(UnknownVersion):
            read(sealed(raw))
    try:
        header = read(sealed(with_version(raw)))
    except Senseless:
        return
    assert read(write(header)) == header


def hear(node, role, bits):
    head = CODER.head(role, True)
    burst = headed_layout([head]).modulate(role, CODER.symbols(head, bits))
    heard = np.concatenate([np.zeros(3000), burst, np.zeros(130_000)])
    return node.process(heard + noise(np.random.default_rng(0), heard.size, 1e-4))


def test_a_senseless_header_is_counted_and_dropped():
    end = pnc.make_node(PROFILE, "a")
    hear(end, "relay", sealed(with_version(b"\xff" * (HEADERS.beacon_bits // 8 - 6))))
    assert (end.counters["senseless"], end.counters["beacons"]) == (1, 0)
    assert "a header names" in end.status()["problem"]


any_rung, any_units = st.sampled_from(RUNGS), st.integers(0, 12)


@st.composite
def any_beacon(draw):
    time, span = draw(st.integers(0, 2**28)), st.integers(0, 2**23 - 1)
    report = st.builds(Report, st.integers(0, 255), span.map(lambda age: time - age))
    slot = st.builds(Slot, st.just("a"), span.map(lambda ahead: time + ahead), any_rung, any_units)
    group = st.tuples(st.sampled_from(RUNGS[:64]), any_units)
    return Beacon(
        fingerprint=PROFILE.fingerprint,
        time=time,
        session=1,
        seats=draw(st.dictionaries(st.sampled_from("ab"), st.just(SESSION))),
        number=draw(st.integers(0, 15)),
        reports=draw(st.dictionaries(st.just("a"), report)),
        groups=draw(st.dictionaries(st.sampled_from(AUDIENCES), group)),
        slots=tuple(draw(st.lists(slot, max_size=4))),
    )


@st.composite
def any_control(draw):
    raw = with_version(draw(any_header("control")))
    fields = Table(ControlFields).from_bytes(raw)
    # Eight units of the lowest rung fill a slot.
    rung, units = draw(st.integers(0, 335)), draw(st.integers(0, 8))
    stack = None
    if draw(st.booleans()):
        # An overlay or a lattice, in a slot that can hold it.
        rung, units = draw(st.integers(0, 63) | st.integers(528, 543)), draw(st.integers(1, 5))
        stack = StackFields(2400, cells=draw(st.integers(0, 2)), detail=draw(st.integers(0, 47)))
    fields = replace(fields, rung=rung, units=units, stack=stack)
    return HEADERS.read_control(sealed(Table(ControlFields).to_bytes(fields)))


@pytest.fixture(scope="module")
def nodes():
    return {"a": End(PROFILE, "a", session=SESSION), "relay": Relay(PROFILE, session=SESSION)}


@settings(max_examples=40)
@given(beacon=any_beacon(), control=any_control())
def test_no_header_upsets_a_node(nodes, beacon, control):
    """Each example meets the state that the earlier ones have left."""
    end, relay = nodes["a"], nodes["relay"]
    later = 2**29 * (1 + end.now // 100_000)
    slots = tuple(replace(slot, start=slot.start + later) for slot in beacon.slots)
    reports = {k: replace(it, arrival=it.arrival + later) for k, it in beacon.reports.items()}
    beacon = replace(beacon, time=beacon.time + later, slots=slots, reports=reports)
    headers = end.counters["beacons"] + end.counters["senseless"]
    hear(end, "relay", HEADERS.write_beacon(beacon))
    assert end.counters["beacons"] + end.counters["senseless"] == headers + 1

    relay.readings.pop("late_a", None)
    control = replace(control, session=SESSION, slot_time=relay.now)
    hear(relay, "a", HEADERS.write_control(control, "a", SESSION))
    assert "late_a" in relay.readings
    assert end.receive() == relay.receive() == []
