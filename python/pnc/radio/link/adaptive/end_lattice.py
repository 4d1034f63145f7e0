"""An end's part in the aligned uplink: the relay's grids, and what it keeps to undo the sums."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ....support.checks import Samples
from ...ofdm.waveform import Layout, Waveform
from ..phy.aligned import GridBurst, can_send
from ..wire.cells import BODY, EMPTY, body_of, labels_of
from ..wire.grids import Grid, is_relays, read_grid, read_sum, tag_of
from ..wire.messages import Control, Slot

_KEPT_BURSTS = 32
"""More than can wait at the relay."""


class _Sent:
    """One burst. A sum of upper bits includes the carries of the coded bits under it, so it waits
    until the XORs of those words have come."""

    def __init__(self, burst: GridBurst, cells: Sequence[bytes], stacked: int) -> None:
        self.burst, self.words = burst, cells[stacked:]
        self.bodies = [body_of(cell) for cell in cells[:stacked]]
        self.coded = burst.encode([*self.words, *[EMPTY] * (burst.units - len(self.words))])
        self.sums: dict[int, bytes] = {}
        self.xors: dict[int, bytes] = {}
        self._carries = np.zeros_like(self.coded)
        self._unknown = set(range(len(self.words)))
        """The words whose carries are not known yet."""

    def recover(self) -> Iterator[bytes]:
        """The other end's bodies, as far as what has come allows."""
        if self.sums and self.xors:
            words = list(self.xors)
            xors = self.burst.encode([self.xors.pop(word) for word in words])
            self._carries[words] = self.coded[words] & ~xors
            self._unknown.difference_update(words)
        for place in list(self.sums):
            if self._unknown.isdisjoint(self.burst.words_under[place]):
                own = self.bodies[place] if place < len(self.bodies) else bytes(BODY)
                yield self.burst.subtract(place, self.sums.pop(place), own, self._carries)


class EndLattice:
    def __init__(self, role: str, waveform: Waveform) -> None:
        self._role, self._waveform = role, waveform
        self._sent: dict[int, _Sent] = {}
        """By the slot's tag, from the oldest on."""
        self._words: dict[int, tuple[_Sent, int]] = {}
        """By a cell's label."""
        self.forget_grids()

    def forget_grids(self) -> None:
        self._grids: dict[int, Grid] = {}
        self.held_grid = 0

    def burst_for(self, slot: Slot, layout: Layout) -> GridBurst | None:
        """None without the slot's grid."""
        grid = self._grids.get(slot.stack.grid) if slot.stack else None
        if grid is None or grid.rung != slot.rung:
            return None
        return GridBurst(grid, slot.units, layout, slot.symbols)

    def symbols(self, burst: GridBurst, control: Control, cells: Sequence[bytes]) -> Samples:
        """The first `control.stacked_cells` of the cells go into the upper bits."""
        sent, tag = _Sent(burst, cells, control.stacked_cells), tag_of(control.slot_time)
        self._sent.pop(tag, None)
        self._sent[tag] = sent
        for word, cell in enumerate(sent.words):
            self._words[labels_of(cell)[self._role]] = sent, word
        if len(self._sent) > _KEPT_BURSTS:
            oldest = self._sent.pop(next(iter(self._sent)))
            self._words = {label: it for label, it in self._words.items() if it[0] is not oldest}
        return burst.symbols(self._role, control, sent.coded, sent.bodies)

    def hear(self, cells: Iterable[tuple[bytes, dict[str, int]]]) -> Iterator[bytes]:
        """Takes all cells of a downlink, and gives the other end's bodies from upper bits."""
        for cell, labels in cells:
            if is_relays(labels):
                self._hear_relay(cell, labels)
            elif found := self._words.pop(labels.get(self._role, 0), None):
                found[0].xors[found[1]] = cell
        for sent in self._sent.values():
            yield from sent.recover()

    def _hear_relay(self, cell: bytes, labels: dict[str, int]) -> None:
        if grid := read_grid(cell, labels):
            if can_send(grid, self._role, self._waveform):
                self._grids[grid.number], self.held_grid = grid, grid.number
            return
        tag, place, body = read_sum(cell, labels)
        if (sent := self._sent.get(tag)) and place < len(sent.burst.words_under):
            sent.sums[place] = body
