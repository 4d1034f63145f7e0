"""Bits of released frame versions, as those releases sent them. Never change them."""

import hashlib
import zlib

import numpy as np
from gnuradio.pnc.radio.link.wire import cells, version_2
from gnuradio.pnc.radio.link.wire.messages import Control
from gnuradio.pnc.radio.link.wire.rungs import USUAL_NUMBERING
from gnuradio.pnc.radio.link.wire.version_1 import Content, Header

RUNGS = USUAL_NUMBERING.rungs
VERSION_2 = version_2.ControlReader(USUAL_NUMBERING)


def bits_of(text):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


def test_the_header_of_version_1():
    header = Header(513, 9, Content.CODED, 210, {"a": 1, "b": 2}, {"b": -30000})
    bits = bits_of("010201000904d20001000280000000ffff8ad00063bb9d9d")
    assert np.array_equal(header.to_bits(), bits)
    assert Header.from_bits(bits) == header


def test_an_ends_header_of_version_2():
    control = Control(
        serial=9,
        slot_time=77,
        rung=RUNGS[70],
        units=3,
        attenuation=2,
        is_rotated=True,
        is_timed=True,
        backlog=40,
        notice=4096,
        beacon=5,
        fates=(0, 1, 2, 3),
        snrs=(1, 2, 3, 4.5),
        own=6,
        own_backlog=300,
    )
    bits = bits_of("209004d23018a2800250d2c1b408922702010b73a785")
    assert VERSION_2.read_control(bits) == control


def test_the_rungs_numbers_of_version_2():
    names = " ".join(f"{RUNGS[number]}{RUNGS[number].spread}" for number in range(496))
    assert digest(names.encode()) == "9bb931dec0312068"


def test_the_cells_of_version_2():
    cell = cells.pack("b", 0x8000 | 79, bytes(range(cells.BODY)))
    assert cell[:6].hex() == "0000804f0001"
    assert cell[-4:] == zlib.crc32(cell[:-4]).to_bytes(4)
    assert cells.labels_of(cell) == {"b": 0x804F}
