"""What the relay sends: the cells that it forwards and its own, by audience."""

from collections import deque
from dataclasses import dataclass, field

from ..cell_arq import CellArq
from ..parts.rate_control import Outcome
from ..parts.scheduler import Flows
from ..policy.choices import Choices
from ..wire.messages import BEACON_NUMBERS, Control, Fate
from ..wire.rungs import Rung
from .airtime import Airtime
from .forwarding import ForwardingQueue

Groups = dict[str, tuple[Rung, list[bytes]]]
"""By audience."""
_SHARES_LOST = {Fate.WELL: 0.0, Fate.PARTLY_LOST: 0.1, Fate.MOSTLY_LOST: 0.75}


@dataclass
class _Sent:
    number: int
    groups: Groups
    orders: dict[str, int]
    judged: set[str] = field(default_factory=set)


class DownlinkCells:
    def __init__(self, choices: Choices, airtime: Airtime, own_arq: CellArq) -> None:
        self._choices, self._airtime, self._own_arq = choices, airtime, own_arq
        self.queue = ForwardingQueue(codes=True)
        self._own: list[bytes] = []
        self._sent: deque[_Sent] = deque(maxlen=BEACON_NUMBERS)

    def restart(self) -> None:
        self._sent.clear()

    @property
    def own_backlog(self) -> int:
        backlog = self._own_arq.data_backlog
        # One more, for the status.
        return backlog + 1 if backlog else 0

    def add_own(self, granted: int) -> None:
        count = granted if granted or self._own else 1
        if count == 1 and self._own_arq.sender.has_lost:
            # A full segment does not fit beside the status, so single cells would never carry it.
            count = 2
        self._own += self._own_arq.next_cells(count, "b").values()

    def waiting(self) -> Flows:
        counts = self.queue.counts()
        return {"ab": counts["b"], "ba": counts["a"], "ra": len(self._own), "coded": counts["ab"]}

    def common_rung(self) -> Rung:
        downlink, waiting = self._choices.downlink, self.waiting()
        return downlink.common_rung(waiting["coded"] + downlink.pairs_in(waiting), waiting["ra"])

    def take(self, room: int, number: int) -> Groups:
        """For the beacon with this number. The relay's own cells ride on a layered rung, or else
        queue with those for A."""
        downlink, waiting, common = self._choices.downlink, self.waiting(), self.common_rung()
        rungs, self.queue.codes = downlink.rungs | {"ab": common}, downlink.codes
        riding = waiting["coded"] + downlink.pairs_in(waiting) if common.layer else 0
        for cell in self._own[riding:]:
            self.queue.put(cell, "b", is_own=True)
        del self._own[riding:]

        costs = {audience: self._airtime.by_cells(rung) for audience, rung in rungs.items()}
        orders = self.queue.oldest()
        room = min(room, self._airtime.longest_room)
        taken = self.queue.take(room, lambda audience, count: costs[audience][count])
        groups = {audience: (rungs[audience], cells) for audience, cells in taken.items()}
        self._sent.append(_Sent(number, dict(groups), orders))
        if common.layer and (cells := taken.get("ab")):
            groups["ab"] = common, common.stacked(cells, self._own[: len(cells)])
            del self._own[: len(cells)]
        return groups

    @property
    def last_forwarded(self) -> dict[str, int]:
        """The cells of the last downlink by audience, without those that rode along."""
        return {audience: len(cells) for audience, (_, cells) in self._sent[-1].groups.items()}

    def judge(self, end: str, control: Control, seconds: float) -> None:
        """Takes what an end says of the last downlinks, from the oldest on."""
        by_number = {sent.number: sent for sent in self._sent}
        for age, fate in reversed(list(enumerate(control.fates))):
            sent = by_number.get((control.beacon - age) % BEACON_NUMBERS)
            if sent is None or end in sent.judged:
                continue
            sent.judged.add(end)
            groups = [group for audience, group in sent.groups.items() if end in audience]
            if groups and fate in _SHARES_LOST:
                # The end tells one fate for all its groups, of which the fastest fails first.
                rung = min((rung for rung, _ in groups), key=lambda r: r.symbols(60) / r.cells(end))
                self._choices.report(Outcome("downlink", end, rung, _SHARES_LOST[fate]), seconds)
            for rung, cells in groups:
                if self._choices.should_repeat(end, rung, fate):
                    again = self._choices.worth_repeating(end, rung, cells)
                    self.queue.put_back(again, end, sent.orders[end])
