"""Cells: what the ends swap on the adaptive link, and what the relay XORs.

A cell is A's label, B's label, a body and a CRC-32. Each end writes its own label and leaves the
other's zero. So a XOR of two cells shows whose they are, and its CRC can still be checked.
"""

import struct
from collections.abc import Callable
from dataclasses import dataclass

from .... import _native
from .crc import CRC_BYTES, with_crc
from .fields import Flag, Table, Unsigned, Wrapping, wire

CELL = 240
CELL_BITS = 8 * CELL
EMPTY = bytes(CELL)
"""Fills a slot. The XOR of it and a cell is that cell."""
WINDOW = 4096
"""The most cells that an end has under way. At the highest rung it covers the round trips that a
cell takes which is lost twice."""

HAS_STATUS, OWN, SERIALS = 0x8000, 0x4000, 0x3FFF
"""The parts of a label. Its serial number is never 0. OWN marks the cells between A and the relay,
which writes in B's place."""

# A table would be too slow for every cell.
_LABELS = struct.Struct(">HH")
BODY = CELL - _LABELS.size - CRC_BYTES


@dataclass(frozen=True)
class Status:
    """It follows the tag in a burst's last cell. After it come the runs of segments that are
    held, and records."""

    number: int = wire(Unsigned(32), "Of the segment in this cell; all ones if there is none.")
    oldest: int = wire(Unsigned(32), "The oldest segment that is not acknowledged.")
    expected: int = wire(Unsigned(32), "The next segment that the sender expects.")
    burst: int = wire(Wrapping(16), "Counts the sender's bursts.")
    seen_burst: int = wire(Unsigned(16), "The peer's last, of those that it has seen.")
    spare: int = wire(Unsigned(6), "0.")
    refuses: bool = wire(Flag(), "Whether it has no use for the peer's messages.")
    awaits_answer: bool = wire(Flag(), "Whether it has segments that are not acknowledged.")
    run_count: int = wire(Unsigned(8), "The runs that follow, of a byte each.")


STATUS = Table(Status)


def pack(end: str, label: int, body: bytes) -> bytes:
    labels = _LABELS.pack(label, 0) if end == "a" else _LABELS.pack(0, label)
    return with_crc(labels + body.ljust(BODY, b"\0"))


def checked(cells: bytes) -> list[tuple[bytes, dict[str, int]]]:
    """Each of them, with the labels of the ends whose cells are XORed in it; with none if it fails
    its CRC."""
    return _native.checked_cells(cells)


def labels_of(cell: bytes) -> dict[str, int]:
    return checked(cell)[0][1]


def body_of(cell: bytes) -> bytes:
    return cell[_LABELS.size : -CRC_BYTES]


xor: Callable[[bytes, bytes], bytes] = _native.xor_cells
