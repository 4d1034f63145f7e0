"""From an end's slot to the cells and samples of its burst."""

from dataclasses import replace

import numpy as np

from ....support.checks import Samples
from ...ofdm.heads import headed_layout
from ..phy.aligned import GridBurst
from ..phy.modulation import modulate, rotation
from ..phy.overlay import overlaid_symbols
from ..wire.messages import Control, Slot
from ..wire.rungs import LOWEST
from .end_cells import EndCells
from .framing import Framing


class EndBurst:
    """It takes its cells as it is made. `used` is the slot as far as they fill it."""

    def __init__(self, slot: Slot, cells: EndCells, framing: Framing) -> None:
        self._role, self._lattice, self._framing = slot.end, cells.lattice, framing
        roles = "ab" if slot.is_together else slot.end
        self._heads = [framing.head(role, slot.is_robust) for role in roles]
        self._on_grid: GridBurst | None = None
        if slot.rung.is_aligned:
            layout = headed_layout(self._heads, [slot.symbols], slot.is_lean)
            self._on_grid = self._lattice.burst_for(slot, layout)
        shared, own = cells.fill(slot, self._on_grid)
        self._payload = slot.rung.stacked(shared, own) if slot.end == "a" else shared
        self.used = replace(self._as_filled(slot), own=len(own))

    def _as_filled(self, slot: Slot) -> Slot:
        count = len(self._payload)
        if slot.stack is None:
            units = slot.units if slot.rung.is_paired else count
            return replace(slot, rung=slot.rung if units else LOWEST, units=units)
        stack = replace(slot.stack, cells=max(0, count - slot.units))
        if slot.rung.is_aligned:
            return replace(slot, stack=stack if self._on_grid else replace(stack, grid=0))
        # Without a unit B's head would not be expected after A's.
        return replace(slot, units=max(1, count - stack.cells), stack=stack)

    def samples(self, control: Control, relay: int, offset: float) -> Samples:
        """For the relay with this session, turned by `offset` cycles a sample."""
        parts = [
            self._framing.control_symbols(head, control, relay)
            if head.role == self._role
            else np.zeros(head.cells, np.complex64)
            for head in self._heads
        ]
        data = [self._data(control)] if control.units else []
        if self._role == "b" and control.is_together and control.is_rotated:
            data[0] *= rotation(data[0].size)
        layout = headed_layout(self._heads, [segment.size for segment in data], control.is_lean)
        gain = 10 ** (-control.attenuation / 20)
        return layout.modulate(self._role, np.concatenate(parts + data), offset, gain)

    def _data(self, control: Control) -> Samples:
        if self._on_grid:
            return self._lattice.symbols(self._on_grid, control, self._payload)
        if control.rung.is_aligned:
            return np.zeros(control.symbols, np.complex64)
        if control.stack:
            return overlaid_symbols(self._role, control, self._payload)
        return modulate(control.rung, self._role, self._payload, control.units)
