"""An end's cells: which it sends, which it sends again, and what it makes of those that come."""

from collections import OrderedDict

from ....relaying.broadcast import other_end
from ..cell_arq import CellArq
from ..wire import cells
from ..wire.messages import MOST_OWN, SERIALS, Report, Slot
from ..wire.rungs import Rung
from ..wire.seals import Seal

_KEPT_CELLS = 4096
"""More than the relay can hold, as each may come back inside a XOR."""
_STEEP = 0.5
"""A rung this much slower than the last that failed means a fall of the SNR, and not a fade."""


class EndCells:
    """`arq` is with the other end, and `own_arq` with the relay."""

    def __init__(self, role: str, session: int, reliable: bool, seal: Seal) -> None:
        self._role, self._other, self._session = role, other_end(role), session
        self.arq = CellArq(session, reliable, seal)
        self.own_arq = CellArq(session, reliable, seal, is_own=True)
        self._kept: OrderedDict[int, bytes] = OrderedDict()
        self._splits: dict[int, tuple[Rung, int]] = {}
        """By a burst's serial: its rung, and its cells for the other end."""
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
        lost, (rung, shared) = report.lost, self._splits[report.serial]
        if rung.layer:
            lost_shared = lost_own = range(lost.start // 2, lost.stop // 2)
        else:
            lost_shared, lost_own = lost, range(lost.start - shared, lost.stop - shared)
        for arq, places in ((self.arq, lost_shared), (self.own_arq, lost_own)):
            arq.sender.suspect(range(first_missing, last_arrived))
            arq.sender.suspect(range(burst, burst + 1), places)
        has_lost_from_the_start = 0 in lost
        self._failed_speed = self.speed if has_lost_from_the_start else 0
        self._reported_burst = burst

    def fill(self, slot: Slot) -> tuple[list[bytes], list[bytes]]:
        """A new burst's cells for the other end, and for the relay."""
        self._note_speed(slot.rung)
        shared = self.arq.next_cells(slot.shared, self._role)
        for label, cell in shared.items():
            self._kept[label] = cell
            self._kept.move_to_end(label)
            if len(self._kept) > _KEPT_CELLS:
                self._kept.popitem(last=False)
        # In a slot of its own, A may use all that is left.
        left = slot.units * slot.rung.layer if slot.rung.is_paired else slot.cells - len(shared)
        own = self.own_arq.next_cells(min(left, MOST_OWN), self._role)
        self._splits[self.serial] = slot.rung, len(shared)
        return [*shared.values()], [*own.values()]

    def _note_speed(self, rung: Rung) -> None:
        self.speed = rung.shared_cells(self._role) / rung.symbols(1)
        if self.speed < _STEEP * self._failed_speed and self._reported_burst is not None:
            # The SNR has fallen, so the bursts that the relay has not reported yet are lost too.
            self.arq.sender.suspect(range(self._reported_burst, self.arq.sender.burst + 1))
            self._failed_speed = 0

    def sender_of(self, labels: dict[str, int]) -> str | None:
        """Of a received cell's other part, if it has one."""
        if self._other not in labels:
            return None
        return "relay" if labels[self._other] & cells.OWN else self._other

    def open(self, cell: bytes, labels: dict[str, int]) -> list[bytes] | None:
        """The messages that a cell with a sender completes; None if it fails its check."""
        if self._role in labels:
            own = self._kept.get(labels[self._role])
            if own is None:
                return None
            cell = cells.xor(cell, own)
        arq = self.own_arq if self.sender_of(labels) == "relay" else self.arq
        return arq.receive(cells.body_of(cell), bool(labels[self._other] & cells.HAS_STATUS))
