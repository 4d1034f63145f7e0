"""The cells that wait at the relay."""

from collections import Counter, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .cells import xor
from .headers import AUDIENCES, MOST_UNITS

_MOST_CELLS = 1024


@dataclass(eq=False)
class Forwarded:
    cell: bytes
    audience: str


class ForwardingQueue:
    """Keeps the order of each direction. If it `codes`, it XORs cells that came alone."""

    def __init__(self, codes: bool) -> None:
        self._codes = codes
        self._entries: deque[Forwarded] = deque()
        self._alone: deque[Forwarded] = deque()
        """The entries at the end of the queue that have no partner. All go one way."""

    def counts(self) -> Counter[str]:
        return Counter(entry.audience for entry in self._entries)

    def put(self, cell: bytes, senders: Iterable[str]) -> bool:
        """False if the queue is full."""
        audience = "".join(sorted("ab".strip(sender) for sender in senders))
        if len(audience) == 1 and self._alone and self._alone[0].audience != audience:
            partner = self._alone.popleft()
            partner.cell, partner.audience = xor(partner.cell, cell), "ab"
            return True
        if len(self._entries) >= _MOST_CELLS:
            return False
        self._entries.append(Forwarded(cell, audience))
        if len(audience) == 1 and self._codes:
            self._alone.append(self._entries[-1])
        else:
            self._alone.clear()
        return True

    def put_back(self, cells: list[bytes], audience: str, place: int) -> None:
        """Cells that did not get through, after the first `place` entries."""
        for cell in reversed(cells[: max(0, _MOST_CELLS - len(self._entries))]):
            self._entries.insert(min(place, len(self._entries)), Forwarded(cell, audience))

    def take(self, fits: Callable[[dict[str, int]], bool]) -> dict[str, list[bytes]]:
        """As many as fit, given their numbers by audience."""
        groups: dict[str, list[bytes]] = {audience: [] for audience in AUDIENCES}
        counts = dict.fromkeys(AUDIENCES, 0)
        while self._entries:
            entry = self._entries[0]
            counts[entry.audience] += 1
            if counts[entry.audience] > MOST_UNITS or not fits(counts):
                break
            groups[entry.audience].append(self._entries.popleft().cell)
            if self._alone and self._alone[0] is entry:
                self._alone.popleft()
        return {audience: cells for audience, cells in groups.items() if cells}
