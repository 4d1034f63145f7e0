"""An end's cells: which it sends, which it sends again, and what it makes of those that come."""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ....relaying.broadcast import other_end
from ..cell_arq import CellArq
from ..phy.aligned import GridBurst
from ..profile import Profile
from ..wire import cells
from ..wire.grids import is_relays
from ..wire.messages import MOST_OWN, SERIALS, Report, Slot
from ..wire.rungs import Rung
from ..wire.seals import Seal
from .end_lattice import EndLattice

_KEPT_CELLS = 2 * cells.WINDOW
"""More than the relay can hold, as each may come back inside a XOR."""
_STEEP = 0.5
"""A rung this much slower than the last that failed means a fall of the SNR, and not a fade."""


@dataclass(frozen=True)
class _Split:
    """Where the cells of a burst lay."""

    rung: Rung
    shared: int
    """The number of those for the other end."""
    stacked: Sequence[range] = ()
    """For each of them in a lattice's upper bits: the words under it."""

    def places(self, lost: range) -> tuple[list[range], range]:
        """Of the cells that a report names: among those for the other end, and for the relay."""
        if self.rung.layer:
            halved = range(lost.start // 2, lost.stop // 2)
            return [halved], halved
        if self.rung.is_aligned and lost:
            hit = [
                n for n, words in enumerate(self.stacked) if words[0] in lost or words[-1] in lost
            ]
            above = range(hit[0], hit[-1] + 1) if hit else range(0)
            first = len(self.stacked)
            return [above, range(first + lost.start, first + lost.stop)], range(0)
        return [lost], range(lost.start - self.shared, lost.stop - self.shared)


class EndCells:
    """`arq` is with the other end, and `own_arq` with the relay."""

    def __init__(self, role: str, session: int, profile: Profile, seal: Seal) -> None:
        self._role, self._other, self._session = role, other_end(role), session
        self.arq = CellArq(session, profile.arq, seal)
        self.own_arq = CellArq(session, profile.arq, seal, is_own=True)
        self.lattice = EndLattice(role, profile.waveform)
        self._kept: OrderedDict[int, bytes] = OrderedDict()
        self._splits: dict[int, _Split] = {}
        """By a burst's serial."""
        self.restart()

    def restart(self) -> None:
        self._reported_burst: int | None = None
        self.speed = 0.0
        """Of the last slot, in cells for the other end a symbol."""
        self._failed_speed = 0.0

    @property
    def serial(self) -> int:
        """Of the last burst."""
        return (self._session + self.arq.sender.burst) % SERIALS

    def forget_reports(self) -> None:
        """After a missed beacon, which may have held some."""
        self._reported_burst = None

    def suspect_unreported(self) -> None:
        """After a jump in time, which has most likely put those bursts out of their slots."""
        if self._reported_burst is not None:
            self.arq.sender.suspect(range(self._reported_burst + 1, self.arq.sender.burst + 1))

    def repair(self, report: Report) -> None:
        """Sends again what the relay has lost, without waiting for the other end to miss it. The
        bursts between two reports did not arrive at all."""
        burst = self.arq.sender.burst - (self.serial - report.serial) % SERIALS
        first_missing = burst if self._reported_burst is None else self._reported_burst + 1
        last_arrived = burst - 1 if report.is_second else burst
        lost_shared, lost_own = self._splits[report.serial].places(report.lost)
        for arq, runs in ((self.arq, lost_shared), (self.own_arq, [lost_own])):
            arq.sender.suspect(range(first_missing, last_arrived))
            for places in runs:
                arq.sender.suspect(range(burst, burst + 1), places)
        has_lost_from_the_start = 0 in report.lost
        self._failed_speed = self.speed if has_lost_from_the_start else 0
        self._reported_burst = burst

    def fill(self, slot: Slot, on_grid: GridBurst | None) -> tuple[list[bytes], list[bytes]]:
        """A new burst's cells for the other end, and for the relay."""
        self._note_speed(slot)
        room, upper = slot.shared, on_grid.words_under if on_grid else []
        if slot.rung.is_aligned:
            room = min(room, slot.units + len(upper)) if on_grid else 0
        shared = self.arq.next_cells(room, self._role)
        for label, cell in shared.items():
            self._kept[label] = cell
            self._kept.move_to_end(label)
            if len(self._kept) > _KEPT_CELLS:
                self._kept.popitem(last=False)
        # In a slot of its own, A may use all that is left.
        left = slot.units * slot.rung.layer if slot.rung.is_paired else slot.cells - len(shared)
        own = self.own_arq.next_cells(min(left, MOST_OWN), self._role)
        stacked = upper[: max(0, len(shared) - slot.units)]
        self._splits[self.serial] = _Split(slot.rung, len(shared), stacked)
        return [*shared.values()], [*own.values()]

    def _note_speed(self, slot: Slot) -> None:
        self.speed = slot.rung.shared_cells(self._role) / slot.rung.symbols(1)
        if slot.rung.is_aligned:
            self.speed = slot.shared / slot.symbols
        if self.speed < _STEEP * self._failed_speed and self._reported_burst is not None:
            # The SNR has fallen, so the bursts that the relay has not reported yet are lost too.
            self.arq.sender.suspect(range(self._reported_burst, self.arq.sender.burst + 1))
            self._failed_speed = 0

    def open(
        self, received: Sequence[tuple[bytes, dict[str, int]]]
    ) -> Iterator[tuple[str, list[bytes] | None]]:
        """For each of a downlink's cells that has something for this end: its sender, and the
        messages that it completes, or None if it fails its check."""
        for body in self.lattice.hear(received):
            yield self._other, self.arq.receive(body, has_status=False)
        for cell, labels in received:
            if self._other not in labels or is_relays(labels):
                continue
            if not labels[self._other] & cells.OWN:
                yield self._other, self._open(cell, labels, self.arq)
            elif self._role == "a":
                yield "relay", self._open(cell, labels, self.own_arq)

    def _open(self, cell: bytes, labels: dict[str, int], arq: CellArq) -> list[bytes] | None:
        if self._role in labels:
            own = self._kept.get(labels[self._role])
            if own is None:
                return None
            cell = cells.xor(cell, own)
        return arq.receive(cells.body_of(cell), bool(labels[self._other] & cells.HAS_STATUS))
