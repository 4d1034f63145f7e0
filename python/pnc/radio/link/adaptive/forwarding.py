"""The cells that wait at the relay."""

import bisect
import itertools
from collections import Counter, deque
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ..wire.cells import WINDOW, xor
from ..wire.messages import AUDIENCES, MOST_UNITS

_MOST_CELLS = WINDOW
"""An end has no more under way, so a full queue means that cells are there twice."""
_PATIENCE = 8
"""A coded cell waits for so many others, so that one transmission can serve both ends."""


@dataclass(eq=False, slots=True)
class _Entry:
    cell: bytes
    audience: str
    is_plain: bool
    """It holds one end's cell alone, so it can still be XORed."""
    order: int


class ForwardingQueue:
    """Each direction keeps its order, and neither holds up the other. If it `codes`, it XORs cells
    that came alone."""

    def __init__(self, codes: bool) -> None:
        self.codes = codes
        self._queues = {end: deque[_Entry]() for end in "ab"}
        self._orders = itertools.count()

    def counts(self) -> Counter[str]:
        both = [entry.audience for entry in self._queues["a"]].count("ab")
        return Counter(a=len(self._queues["a"]) - both, b=len(self._queues["b"]) - both, ab=both)

    def put(self, cell: bytes, senders: Collection[str], is_own: bool = False) -> bool:
        """False if the queue is full. A cell that `is_own` was made by the relay, so no end could
        take it out of a XOR."""
        is_coded = len(senders) == 2
        audience = "ab" if is_coded else "b" if "a" in senders else "a"
        first, last = self._queues[audience[0]], self._queues[audience[-1]]
        if len(first) >= _MOST_CELLS or len(last) >= _MOST_CELLS:
            return False
        first.append(_Entry(cell, audience, not (is_coded or is_own), next(self._orders)))
        if is_coded:
            last.append(first[-1])
        return True

    def oldest(self) -> dict[str, int]:
        """For each end, the `order` of the cell that goes next."""
        return {end: queue[0].order for end, queue in self._queues.items() if queue}

    def put_back(self, cells: list[bytes], end: str, order: int) -> None:
        """Cells that did not reach this end."""
        queue = self._queues[end]
        for cell in cells[: max(0, _MOST_CELLS - len(queue))]:
            bisect.insort(queue, _Entry(cell, end, False, order), key=lambda entry: entry.order)

    def take(self, room: int, cost: Callable[[str, int], int]) -> dict[str, list[bytes]]:
        """As many as fit, given the `cost` of a number of cells for an audience."""
        groups: dict[str, list[bytes]] = {audience: [] for audience in AUDIENCES}
        costs = dict.fromkeys(AUDIENCES, 0)
        to_a, to_b = self._queues.values()
        while audience := self._next_audience(groups):
            cells = groups[audience]
            if len(cells) == MOST_UNITS:
                break
            more = cost(audience, len(cells) + 1)
            room -= more - costs[audience]
            if room < 0:
                break
            costs[audience] = more
            if audience == "ab":
                a, b = to_a.popleft(), to_b.popleft()
                cells.append(a.cell if a is b else xor(a.cell, b.cell))
            else:
                entry = self._queues[audience].popleft()
                entry.audience = entry.audience.replace(audience, "")
                cells.append(entry.cell)
        return {audience: cells for audience, cells in groups.items() if cells}

    def _next_audience(self, taken: dict[str, list[bytes]]) -> str:
        to_a, to_b = self._queues.values()
        if not (to_a and to_b):
            return next((end for end, queue in self._queues.items() if queue), "")
        a, b = to_a[0], to_b[0]
        if a is b or (self.codes and a.is_plain and b.is_plain):
            return "ab"
        for head, other in ((a, "b"), (b, "a")):
            if head in itertools.islice(self._queues[other], _PATIENCE):
                return other
        return min("ab", key=lambda end: len(taken[end]))
