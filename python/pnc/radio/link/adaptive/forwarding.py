"""The cells that wait at the relay."""

import bisect
import itertools
from collections import Counter, deque
from collections.abc import Callable, Collection
from dataclasses import dataclass

from .cells import xor
from .headers import AUDIENCES, MOST_UNITS

_MOST_CELLS = 1024
_PATIENCE = 8
"""A coded cell waits for so many others, so that one transmission can serve both ends."""


@dataclass(eq=False)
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
        self._codes = codes
        self._queues = {end: deque[_Entry]() for end in "ab"}
        self._orders = itertools.count()

    def counts(self) -> Counter[str]:
        both = sum(entry.audience == "ab" for entry in self._queues["a"])
        return Counter({end: len(queue) - both for end, queue in self._queues.items()}, ab=both)

    def put(self, cell: bytes, senders: Collection[str]) -> bool:
        """False if the queue is full."""
        audience = "".join(sorted("ab".strip(sender) for sender in senders))
        if any(len(self._queues[end]) >= _MOST_CELLS for end in audience):
            return False
        entry = _Entry(cell, audience, len(senders) == 1, next(self._orders))
        for end in audience:
            self._queues[end].append(entry)
        return True

    def oldest(self) -> dict[str, int]:
        """For each end, the `order` of the cell that goes next."""
        return {end: queue[0].order for end, queue in self._queues.items() if queue}

    def put_back(self, cells: list[bytes], end: str, order: int) -> None:
        """Cells that did not reach this end."""
        queue = self._queues[end]
        for cell in cells[: max(0, _MOST_CELLS - len(queue))]:
            bisect.insort(queue, _Entry(cell, end, False, order), key=lambda entry: entry.order)

    def take(self, fits: Callable[[dict[str, int]], bool]) -> dict[str, list[bytes]]:
        """As many as fit, given their numbers by audience."""
        groups: dict[str, list[bytes]] = {audience: [] for audience in AUDIENCES}
        counts = dict.fromkeys(AUDIENCES, 0)
        while audience := self._next_audience(counts):
            counts[audience] += 1
            if counts[audience] > MOST_UNITS or not fits(counts):
                break
            first, *second = {self._pop(end) for end in audience}
            groups[audience].append(xor(first.cell, second[0].cell) if second else first.cell)
        return {audience: cells for audience, cells in groups.items() if cells}

    def _next_audience(self, taken: dict[str, int]) -> str:
        heads = {end: queue[0] for end, queue in self._queues.items() if queue}
        if len(heads) < 2:
            return "".join(heads)
        a, b = heads.values()
        if a is b or (self._codes and a.is_plain and b.is_plain):
            return "ab"
        for head, other in ((a, "b"), (b, "a")):
            if head in itertools.islice(self._queues[other], _PATIENCE):
                return other
        return min("ab", key=taken.__getitem__)

    def _pop(self, end: str) -> _Entry:
        entry = self._queues[end].popleft()
        entry.audience = entry.audience.strip(end)
        return entry
