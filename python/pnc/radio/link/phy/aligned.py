"""The aligned uplink: from an end's cells to points of the relay's grid, and from there to sums.

Cells go in the lowest bit of each axis, each as a codeword. The upper bits carry bodies alone.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import special

from .... import _native
from ....support.checks import Bits, Floats, Samples
from ...ofdm.waveform import Layout, Waveform
from ..wire.cells import BODY, CELL
from ..wire.grids import DELAYS, MOST_BITS, Grid, write_sum
from ..wire.messages import Control
from .cell_decoder import Cells
from .fast_decoders import FastDecoders
from .modulation import short_code

_RIDGE = 1e-5
"""It keeps the taps small, which the empty carriers at the band's edges would leave free."""
_MOST_ENERGY = 1.5
"""A grid that asks for more, against full power, is not the relay's."""
_FAR = 0.75
"""Of the spacing. Enough residuals are beyond it to count them, and they foretell errors."""
_LEAST_COUNTED = 8
_SHOWN_SYMBOLS = 4096


@cache
def _steering(waveform: Waveform) -> Samples:
    return np.array([waveform.delay(delay) for delay in DELAYS], complex).T


@cache
def _fitting(waveform: Waveform) -> Samples:
    steering = _steering(waveform)
    normal = steering.conj().T @ steering + _RIDGE * waveform.used * np.eye(len(DELAYS))
    return np.linalg.solve(normal, steering.conj().T)


def taps_of(response: Samples, waveform: Waveform) -> Samples:
    return _fitting(waveform) @ response


def energies(bits: np.ndarray) -> Floats:
    """Of symbols with so many bits an axis, and a spacing of 1."""
    return (4.0**bits - 1) / 6


def _inverse(grid: Grid, end: str, waveform: Waveform) -> Samples:
    response = _steering(waveform) @ grid.response(end).values
    return response.conj() / (abs(response) ** 2 + 1e-12)


def can_send(grid: Grid, end: str, waveform: Waveform) -> bool:
    bits = grid.bits[: waveform.used]
    energy = np.mean(energies(bits) * abs(_inverse(grid, end, waveform)) ** 2)
    return bool(0 < bits.max() <= MOST_BITS and energy <= _MOST_ENERGY)


class GridBurst:
    """The data of one aligned slot, whose `layout` has both ends' heads."""

    def __init__(self, grid: Grid, units: int, layout: Layout, span: int) -> None:
        self._grid, self._waveform = grid, layout.waveform
        self.units, self._length = units, grid.rung.unit_bits
        self._code = short_code(grid.rung)
        self._carriers = layout.data[-span:] % layout.waveform.used
        self._native = _native.LoadedLattice(grid.bits[self._carriers], units * self._length, BODY)
        bounds = self._native.bounds
        self.words_under = [
            range(first // self._length, (past - 1) // self._length + 1)
            for first, past in pairwise(bounds)
        ]
        """For each body: the codewords on whose integers it lies."""

    def encode(self, cells: Sequence[bytes]) -> Bits:
        """A row of coded bits for each."""
        bits = np.unpackbits(np.frombuffer(b"".join(cells), np.uint8)).reshape(-1, 8 * CELL)
        return self._code.encode(bits)[:, : self._length]

    def _precoder(self, end: str, control: Control) -> Samples:
        """By symbol. The pilots do not get it, so the relay sees what error remains."""
        shift = control.shift - self._grid.response(end).shift
        factor = 10 ** (control.attenuation / 20) * np.exp(-1j * control.turn)
        inverse = _inverse(self._grid, end, self._waveform) * self._waveform.delay(-shift)
        return (factor * inverse).astype(np.complex64)[self._carriers]

    def symbols(self, end: str, control: Control, coded: Bits, bodies: Sequence[bytes]) -> Samples:
        """Missing bodies are zeros."""
        octets = b"".join(bodies).ljust(len(self.words_under) * BODY, b"\0")
        points = self._native.modulate("ab".index(end), coded, np.frombuffer(octets, np.uint8))
        return points * self._precoder(end, control)

    def decode(self, fast: FastDecoders, controls: dict[str, Control], seen: Samples) -> Cells:
        """`seen` is y, h_a and h_b. The sums over a cell that fails its CRC are left out."""
        gains = [
            h * self._precoder(end, controls[end]) for end, h in zip("ab", seen[1:], strict=True)
        ]
        positions, llrs = self._native.locate(seen[0], *gains)
        bits, converged = fast.decode(self._code, llrs[None], self._length)
        shown = slice(_SHOWN_SYMBOLS)
        is_sent = self._grid.bits[self._carriers[shown]] > 0
        cells = Cells(
            positions=2 * seen[0][shown][is_sent] / (gains[0][shown] + gains[1][shown])[is_sent]
        )
        cells.add(bits, converged)
        coded = self._code.encode(bits[:, 0])[:, : self._length]
        bodies, residuals = self._native.slice(positions, coded)

        counts = {end: control.stacked_cells for end, control in controls.items()}
        for place, words in enumerate(self.words_under[: max(counts.values())]):
            if not any(cells.losses[word] for word in words):
                cell = write_sum(controls["a"].slot_time, place, bodies[place].tobytes())
                cells.sums.append((cell, "".join(end for end in "ab" if place < counts[end])))
        if cells.share_lost < 1:
            is_good = np.array(cells.losses) == 0
            cells.spread = _spread(residuals.reshape(self.units, -1)[is_good].ravel())
        return cells

    def subtract(self, place: int, sums: bytes, own: bytes, carries: Bits) -> bytes:
        """The other end's body. Nothing but its own tag can show whether it is right."""
        of_sums, of_own = np.frombuffer(sums, np.uint8), np.frombuffer(own, np.uint8)
        return bytes(self._native.subtract(place, of_sums, of_own, carries))


def _spread(residuals: Floats) -> float:
    """Their standard deviation, or that of a Gaussian with their tail if that is more."""
    deviation = math.sqrt(float(residuals @ residuals) / residuals.size)
    far = np.count_nonzero(abs(residuals) > _FAR)
    if not _LEAST_COUNTED <= far < residuals.size / 4:
        return deviation
    return max(deviation, _FAR / math.sqrt(2) / special.erfcinv(far / residuals.size))
