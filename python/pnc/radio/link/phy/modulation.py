"""From a rung's cells to its symbols."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from .... import _native
from ....codes import Code, make_code
from ....codes.base import native_code
from ....support.checks import Samples
from ..wire.cells import CELL, CELL_BITS
from ..wire.messages import LONGEST_SEGMENT
from ..wire.rungs import RATES, Rung, Shape
from .shapes import mapped, points_of

_LONG = 2
"""Cells in a codeword, but for the last of an odd number. Longer words gain little more."""
_ROTATIONS = 4096
"""The period of B's rotation, which is about a word."""


@cache
def _code(mother: str, cells: int) -> Code:
    return make_code(f"qc-{mother}", cells * CELL_BITS)


def all_codes() -> list[Code]:
    return [_code(mother, cells) for mother in set(RATES.values()) for cells in (1, _LONG)]


def long_code(rung: Rung) -> Code:
    return _code(RATES[rung.rate], _LONG)


@cache
def _plain_format(rung: Rung) -> _native.CellFormat:
    codes = native_code(short_code(rung)), native_code(long_code(rung))
    return _native.CellFormat(*codes, rung.unit_bits, points_of(rung.modulations[0]).tolist())


def short_code(rung: Rung) -> Code:
    """For words of one cell."""
    return _code(RATES[rung.rate], 1)


def runs(rung: Rung, units: int) -> Iterator[tuple[Code, slice]]:
    """Each length of codeword, and the units that go in words of it."""
    paired_up = units - units % _LONG
    if paired_up:
        yield long_code(rung), slice(0, paired_up)
    if paired_up < units:
        yield short_code(rung), slice(paired_up, units)


def sent_bits(rung: Rung, code: Code) -> int:
    """Of a codeword. The rest are left out."""
    return code.k // CELL_BITS * rung.unit_bits


def modulate(rung: Rung, end: str, cells: Sequence[bytes], units: int) -> Samples:
    """Missing cells are empty."""
    rows, shape = rung.cells(end), rung.modulation(end)
    data = b"".join(cells).ljust(units * rows * CELL, b"\0")
    if not rung.has_rows:
        return _plain_format(rung).modulate(data)
    bits_by_row = (
        np.unpackbits(np.frombuffer(data, np.uint8)).reshape(units, rows, -1).swapaxes(0, 1)
    )
    parts = []
    for code, part in runs(rung, units):
        codewords = code.encode(bits_by_row[:, part].reshape(rows, -1, code.k))
        parts.append(codewords[..., : sent_bits(rung, code)].reshape(rows, -1))
    return mapped(shape, mix_rows(rung.modulations, np.hstack(parts), 1))


def mix_rows(modulations: tuple[Shape, ...], rows: np.ndarray, direction: int) -> np.ndarray:
    """16QAM has strong and weak bits. Where both ends use it, each word gets half of each: in every
    other symbol the rows move on by one. The `direction` -1 undoes that."""
    if modulations == ("16qam", "16qam"):
        rows[:, 1::2] = rows[(np.arange(4) - direction) % 4, 1::2]
    return rows


def padded(values: np.ndarray, length: int) -> np.ndarray:
    """With zeros along the last axis. `np.pad` is too slow for every word."""
    if values.shape[-1] == length:
        return values
    longer = np.zeros((*values.shape[:-1], length), values.dtype)
    longer[..., : values.shape[-1]] = values
    return longer


@cache
def _rotation() -> Samples:
    """As long as any segment."""
    order = _native.seeded_permutation(_ROTATIONS, 5)
    period = np.exp(2j * np.pi * order / _ROTATIONS).astype(np.complex64)
    phasors = np.resize(period, LONGEST_SEGMENT)
    phasors.flags.writeable = False
    return phasors


def rotation(count: int) -> Samples:
    """What B may multiply its symbols by in a shared slot. On a cable every carrier has one fade
    state, which may be singular; this averages over all of its phases."""
    return _rotation()[:count]
