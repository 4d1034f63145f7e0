"""A queue for IP packets in the manner of FQ-CoDel (RFC 8290 and RFC 8289).

Flows take turns, one that has been quiet goes first, and one whose packets wait too long loses one
now and then, which tells TCP the link's rate. The kernel's own cannot do this for us: not every
kernel has it, and a TUN interface takes every packet off it at once.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

_TARGET, _INTERVAL = 0.5, 0.5
"""In seconds: the wait that a flow may always have, and for how long it may have more. Both are a
round trip, since PNC gains only while both ends have packets waiting."""
_QUANTUM = 1500
"""Bytes of a flow's turn."""
MOST_BYTES, _MOST_PACKETS = 2**18, 2048
_WITH_PORTS = (6, 17)
"""TCP and UDP."""


def flow_of(packet: bytes) -> bytes:
    """Its protocol, addresses and ports."""
    if len(packet) < 20:
        return b""
    if packet[0] >> 4 == 6:
        protocol, addresses, start = packet[6], packet[8:40], 40
    else:
        protocol, addresses, start = packet[9], packet[12:20], 4 * (packet[0] & 15)
    ports = packet[start : start + 4] if protocol in _WITH_PORTS else b""
    return bytes([protocol]) + addresses + ports


@dataclass(eq=False)
class _Flow:
    key: bytes
    packets: deque[tuple[float, bytes]] = field(default_factory=deque)
    """Each with the time at which it came."""
    size: int = 0
    credit: int = _QUANTUM
    next_drop: float = math.inf
    drops: int = 0
    """Since its packets last waited for less than the target."""

    def should_drop(self, waited: float, now: float) -> bool:
        if waited < _TARGET or self.size <= _QUANTUM:
            self.next_drop, self.drops = math.inf, 0
            return False
        if now < self.next_drop:
            self.next_drop = min(self.next_drop, now + _INTERVAL)
            return False
        self.drops += 1
        self.next_drop += _INTERVAL / math.sqrt(self.drops)
        return True


class FairQueue:
    """`clock` gives seconds, and `on_drop` is called for each packet that is dropped."""

    def __init__(self, clock: Callable[[], float], on_drop: Callable[[], None]) -> None:
        self._clock, self._on_drop = clock, on_drop
        self._flows: dict[bytes, _Flow] = {}
        self._new, self._old = deque[_Flow](), deque[_Flow]()
        self.size = self._count = 0

    def put(self, packet: bytes) -> None:
        key = flow_of(packet)
        if key not in self._flows:
            self._flows[key] = _Flow(key)
            self._new.append(self._flows[key])
        flow = self._flows[key]
        flow.packets.append((self._clock(), packet))
        flow.size += len(packet)
        self.size, self._count = self.size + len(packet), self._count + 1
        while self.size > MOST_BYTES or self._count > _MOST_PACKETS:
            self._drop_from_longest()

    def _drop_from_longest(self) -> None:
        flow = max(self._flows.values(), key=lambda each: each.size)
        self._take(flow)
        self._on_drop()
        if not flow.packets:
            del self._flows[flow.key]
            (self._new if flow in self._new else self._old).remove(flow)

    def _take(self, flow: _Flow) -> tuple[float, bytes]:
        came, packet = flow.packets.popleft()
        flow.size -= len(packet)
        self.size, self._count = self.size - len(packet), self._count - 1
        return came, packet

    def pop(self) -> bytes | None:
        now = self._clock()
        while turns := self._new or self._old:
            flow = turns[0]
            if flow.credit <= 0:
                flow.credit += _QUANTUM
                self._old.append(turns.popleft())
            elif flow.packets:
                came, packet = self._take(flow)
                if not flow.should_drop(now - came, now):
                    flow.credit -= len(packet)
                    return packet
                self._on_drop()
            elif turns is self._new:
                # It passes through the old ones, or it could be new for ever and starve them.
                self._old.append(turns.popleft())
            else:
                del self._flows[turns.popleft().key]
        return None
