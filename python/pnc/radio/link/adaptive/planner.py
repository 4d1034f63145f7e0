"""The relay's plan of the air: cycles of one downlink and then the uplink's slots.

An end must know of a slot well ahead, so a beacon announces the cycles that come several later.
"""

import math
from collections import Counter, deque
from dataclasses import dataclass, field

from ..profile import Profile
from ..wire.messages import MOST_SLOTS, Control, Slot
from .ladder import Ladder
from .sharing import LOADS_PER_OVERHEAD, Flows, Share, Sharing

_LONGEST_LOAD = 96_000
"""Samples of data in a cycle."""
_JOINING_GAP, _JOINING_LOAD = 8000, 24_000
"""While an end is missing, the relay listens for so long in every cycle, and keeps them short."""
_LONGEST_IDLE_CYCLE, _NOTICE_GROWTH = 0.02, 0.015
"""In seconds."""
_SHORTEST_READING = 1600
"""Samples. An end's search reports even a light head only about this long after its start."""
_MISSED_SLOTS = 3
"""An end counts as gone after more than these, and not after one faded burst."""


@dataclass(frozen=True)
class Cycle:
    start: int
    is_robust: bool
    room: int
    """Samples for the downlink's data."""


@dataclass(frozen=True)
class _Owed:
    """When a planned uplink is on the air, when its cells can be sent on, and the room for them."""

    times: range
    ready: int
    room: int


@dataclass
class _Demand:
    backlog: int = 0
    habit: int = 0
    """The cells that it is likely to want again."""

    def note(self, cells: int, backlog: int) -> None:
        # A lost segment may not fit beside the status, so any backlog earns another cell.
        self.backlog, self.habit = backlog, cells + max(1, cells // 2) if backlog else cells // 2

    def wish(self, granted: int) -> int:
        return max(self.habit, self.backlog - granted)


@dataclass
class _Peer:
    notice: int = 0
    is_known: bool = False
    shared: _Demand = field(default_factory=_Demand)
    own: _Demand = field(default_factory=_Demand)
    unheard: deque[Slot] = field(default_factory=lambda: deque(maxlen=1024))
    """Its slots since the last in which it was heard."""


class Planner:
    def __init__(self, profile: Profile, ladder: Ladder, sharing: Sharing) -> None:
        self._profile, self._ladder, self._sharing = profile, ladder, sharing
        self._peers = {"a": _Peer(), "b": _Peer()}
        self._cycles: deque[Cycle] = deque()
        self._owed: deque[_Owed] = deque()
        self._own: deque[tuple[int, int]] = deque()
        """When the relay may send cells of its own, and how many."""
        self._announced: deque[Slot] = deque(maxlen=MOST_SLOTS)
        self._planned_until = profile.lead_samples + profile.step
        self._heard_until = self._turnaround = self._waiting = self._load = 0
        self._uplink_length = self._own_backlog = 0
        self.latest = Share("idle", [], 0, {})

    @property
    def next_start(self) -> int:
        return self._cycles[0].start if self._cycles else self._planned_until

    def hear(self, end: str, control: Control, slot_start: int) -> None:
        peer = self._peers[end]
        # Just after a stall an end asks for far too much notice, which would hold up the link.
        most = peer.notice + round(_NOTICE_GROWTH * self._profile.rate)
        peer.notice = min(control.notice, most) if peer.is_known else control.notice
        peer.is_known = True
        sent = Slot(end, slot_start, control.rung, control.units, own=control.own)
        peer.shared.note(sent.shared, control.backlog)
        peer.own.note(control.own, control.own_backlog)
        while peer.unheard and peer.unheard[0].start <= slot_start:
            peer.unheard.popleft()

    def own_cells(self, backlog: int) -> int:
        """How many the relay may add to the next downlink. It has `backlog` to send."""
        due = 0
        while self._own and self._own[0][0] <= self.next_start:
            due += self._own.popleft()[1]
        self._own_backlog = backlog - due
        return due

    def _wishes(self, present: str) -> Flows:
        """An end always gets a cell, so that a small message need not ask first."""
        wishes = dict.fromkeys(("a", "b", "ar", "ra"), 0)
        for end in present:
            peer = self._peers[end]
            wishes[end] = max(1, peer.shared.wish(sum(slot.shared for slot in peer.unheard)))
            if end == "a":
                wishes["ar"] = peer.own.wish(sum(slot.own for slot in peer.unheard))
                wishes["ra"] = max(0, self._own_backlog - sum(count for _, count in self._own))
        return wishes

    def forwarding_time(self, arrival: int) -> int:
        """Cells wait for the rest of their cycle's uplink, in which their partners come."""
        return next((owed.ready for owed in self._owed if arrival in owed.times), 0)

    def advance(self, queued: Counter[str], latency: int) -> tuple[Cycle, tuple[Slot, ...]]:
        """The next cycle, and the slots that its beacon announces. `queued` counts the cells that
        wait by audience, and as "own" the relay's. `latency` is that of its radio."""
        profile, start = self._profile, self.next_start
        # A burst that ends so long before a beacon has been read when that beacon is made.
        self._turnaround = profile.lead_samples + latency + profile.step
        self._heard_until = start - self._turnaround
        waiting = {"a": queued["b"], "b": queued["a"], "ra": queued["own"]}
        self._waiting = self._sharing.downlink_room(waiting, queued["ab"])
        flooding = "".join(end for end in "ab" if 2 * queued["ab".strip(end)] > queued.total())
        present = "".join(end for end in "ab" if self._is_present(end))
        notice = max(profile.lead_samples, *(peer.notice for peer in self._peers.values()))
        for _ in range(MOST_SLOTS // 2):
            following = self._cycles[1].start if len(self._cycles) > 1 else self._planned_until
            if self._cycles and self._can_wait(following, notice):
                break
            self._plan(present, start + self._reading_time() + notice, flooding)
        return self._cycles.popleft(), tuple(s for s in self._announced if s.start > start)

    def _is_present(self, end: str) -> bool:
        peer = self._peers[end]
        later = peer.unheard[_MISSED_SLOTS].start if len(peer.unheard) > _MISSED_SLOTS else None
        return peer.is_known and (later is None or later > self._heard_until)

    def _reading_time(self) -> int:
        """From a beacon's start until an end has surely read it."""
        is_robust = not self._cycles or any(cycle.is_robust for cycle in self._cycles)
        return max(self._sharing.head("relay", is_robust), _SHORTEST_READING) + self._profile.step

    def _can_wait(self, following: int, notice: int) -> bool:
        """Whether the following beacon is early enough for the first cycle that is not planned."""
        uplink = self._planned_until + self._sharing.head("relay", False) + self._room()[0]
        return uplink >= following + self._reading_time() + notice

    def _shortest_cycle(self) -> int:
        """Cycles cost processor time, and help little once they are far shorter than the relay's
        turnaround. A whole number of them just covers it, so a cell need not wait for one more."""
        count = max(2, math.ceil(self._turnaround / (_LONGEST_IDLE_CYCLE * self._profile.rate)))
        return min(self._turnaround // count + self._profile.guard_samples, self._load)

    def _room(self) -> tuple[int, int]:
        """For the next cycle to be planned: its room, and how much of that is arrears."""
        start, first = self._planned_until, self.next_start
        previous = self._cycles[-1].start if self._cycles else -1
        due = sum(owed.room for owed in self._owed if previous < owed.ready <= start)
        coming = sum(owed.room for owed in self._owed if first < owed.ready <= start)
        arrears = self._waiting + coming - sum(cycle.room for cycle in self._cycles) - due
        arrears = max(0, min(arrears, self._load))
        return min(due + arrears, self._sharing.longest_room), arrears

    def _plan(self, present: str, earliest_uplink: int, flooding: str) -> None:
        """`flooding` is the end whose cells fill most of the queue, if one does."""
        start, guard = self._planned_until, self._profile.guard_samples
        is_robust = present != "ab" or self._ladder.needs_robust_heads("down", "ab")
        head = self._sharing.head("relay", is_robust)
        heads = sum(
            self._sharing.head(end, self._ladder.needs_robust_heads("up", end)) for end in "ab"
        )
        load = min(LOADS_PER_OVERHEAD * (head + heads + 2 * guard), _LONGEST_LOAD)
        self._load = round(load * self._ladder.steadiness) if present == "ab" else _JOINING_LOAD

        room, arrears = self._room()
        earliest_uplink = max(earliest_uplink, start + self._shortest_cycle() - self._uplink_length)
        room = max(room, earliest_uplink - start - head - guard)
        self._cycles.append(Cycle(start, is_robust, room))
        while self._owed and self._owed[0].ready <= self.next_start:
            self._owed.popleft()

        wishes, load = self._wishes(present), self._load - arrears
        if flooding and load < arrears:
            # The other end's cells can ride on those that wait, so only this one is held back.
            wishes[flooding], load = min(1, wishes[flooding]), self._load
        if max(wishes.values()) > 1 or self._ladder.steadiness < 1:
            self._ladder.relax()
        self.latest = share = self._sharing.share(wishes, start + head + room + guard, load)
        slots, end, ready = share.slots, share.end, share.end + self._turnaround
        self._uplink_length = end - slots[0].start
        room = self._sharing.downlink_room(share.cells)
        self._owed.append(_Owed(range(slots[0].start - guard, end), ready, room))
        self._own.append((ready, share.cells["ra"]))
        for slot in slots:
            self._peers[slot.end].unheard.append(slot)
        self._announced += slots
        self._planned_until = end + guard + (present != "ab") * _JOINING_GAP
