"""The relay's plan of the air: cycles of one downlink and then the uplink's slots.

An end must know of a slot well ahead, so a beacon announces the cycles that come several later.
"""

import bisect
import math
from collections import Counter, deque
from dataclasses import dataclass, field

from ..profile import Profile
from .headers import AUDIENCES, LONGEST_SEGMENT, MOST_SLOTS, MOST_UNITS, Control, Slot, head_of
from .ladder import Ladder
from .rungs import Rung

_LOADS_PER_OVERHEAD = 20
_LONGEST_LOAD = 96_000
"""Samples of data in a cycle."""
_JOINING_GAP, _JOINING_LOAD = 8000, 24_000
"""While an end is missing, the relay listens for so long in every cycle, and keeps them short."""
_LONGEST_IDLE_CYCLE, _NOTICE_GROWTH = 0.02, 0.015
"""In seconds."""
_MISSED_SLOTS = 3
_CANDIDATES = 4
_WORTH_PAIRING = 1.04
"""A shared slot loses more frames than the ladder expects, so in a near tie turns are faster."""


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
class _Peer:
    notice: int = 0
    backlog: int = 0
    habit: int = 0
    """The cells that it is likely to want again."""
    is_known: bool = False
    unheard: deque[Slot] = field(default_factory=lambda: deque(maxlen=1024))
    """Its slots since the last in which it was heard."""

    @property
    def wish(self) -> int:
        """Always one cell, so that a small message or an acknowledgement need not ask first."""
        return max(1, self.habit, self.backlog - sum(slot.cells for slot in self.unheard))


class Planner:
    def __init__(self, profile: Profile, ladder: Ladder, first_start: int) -> None:
        self._profile, self._ladder = profile, ladder
        self._row_symbols, self._row_samples = (
            profile.waveform.data_carriers,
            profile.waveform.symbol_length,
        )
        self.longest_room = self.samples(LONGEST_SEGMENT) - self._row_samples
        self._peers = {"a": _Peer(), "b": _Peer()}
        self._cycles: deque[Cycle] = deque()
        self._owed: deque[_Owed] = deque()
        self._announced: deque[Slot] = deque(maxlen=MOST_SLOTS)
        self._planned_until = first_start
        self._heard_until = self._turnaround = self._waiting = self._load = 0
        self._uplink_length = 0
        self.mode, self.rungs = "idle", ""
        self.downlink_rungs: dict[str, Rung] = {}

    @property
    def next_start(self) -> int:
        return self._cycles[0].start if self._cycles else self._planned_until

    def hear(self, end: str, control: Control, slot_start: int) -> None:
        peer, cells = self._peers[end], control.units * control.rung.cells(end)
        # Just after a stall an end asks for far too much notice, which would hold up the link.
        most = peer.notice + round(_NOTICE_GROWTH * self._profile.rate)
        peer.notice = min(control.notice, most) if peer.is_known else control.notice
        peer.backlog, peer.is_known = control.backlog, True
        # A lost segment may not fit beside the status, so any backlog earns another cell.
        peer.habit = cells + max(1, cells // 2) if control.backlog else cells // 2
        while peer.unheard and peer.unheard[0].start <= slot_start:
            peer.unheard.popleft()

    def forwarding_time(self, arrival: int) -> int:
        """Cells wait for the rest of their cycle's uplink, in which their partners come."""
        return next((owed.ready for owed in self._owed if arrival in owed.times), 0)

    def advance(self, queued: Counter[str], latency: int) -> tuple[Cycle, tuple[Slot, ...]]:
        """The next cycle, and the slots that its beacon announces. `queued` counts the cells that
        wait by audience, and `latency` is that of the relay's own radio."""
        profile, start = self._profile, self.next_start
        # A burst that ends so long before a beacon has been read when that beacon is made.
        self._turnaround = profile.lead_samples + latency + profile.step
        self._heard_until = start - self._turnaround
        self.downlink_rungs = {to: self._ladder.single("down", to) for to in AUDIENCES}
        self._waiting = self._downlink_room(queued["b"], queued["a"], queued["ab"])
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
        return max(self._head("relay", is_robust), 1600) + self._profile.step

    def _can_wait(self, following: int, notice: int) -> bool:
        """Whether the following beacon is early enough for the first cycle that is not planned."""
        uplink = self._planned_until + self._head("relay", False) + self._room()[0]
        return uplink >= following + self._reading_time() + notice

    def _head(self, role: str, is_robust: bool) -> int:
        return head_of(self._profile.waveform, role, is_robust).length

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
        return min(due + arrears, self.longest_room), arrears

    def _plan(self, present: str, earliest_uplink: int, flooding: str) -> None:
        """`flooding` is the end whose cells fill most of the queue, if one does."""
        start, guard = self._planned_until, self._profile.guard_samples
        is_robust = present != "ab" or self._ladder.needs_robust_heads("down", "ab")
        head = self._head("relay", is_robust)
        heads = sum(self._head(end, self._ladder.needs_robust_heads("up", end)) for end in "ab")
        load = min(_LOADS_PER_OVERHEAD * (head + heads + 2 * guard), _LONGEST_LOAD)
        self._load = round(load * self._ladder.steadiness) if present == "ab" else _JOINING_LOAD

        room, arrears = self._room()
        earliest_uplink = max(earliest_uplink, start + self._shortest_cycle() - self._uplink_length)
        room = max(room, earliest_uplink - start - head - guard)
        self._cycles.append(Cycle(start, is_robust, room))
        while self._owed and self._owed[0].ready <= self.next_start:
            self._owed.popleft()

        wishes = {end: self._peers[end].wish if end in present else 0 for end in "ab"}
        load = self._load - arrears
        if flooding and load < arrears:
            # The other end's cells can ride on those that wait, so only this one is held back.
            wishes[flooding], load = min(1, wishes[flooding]), self._load
        slots, end = self._uplink(wishes, start + head + room + guard, load)
        self._uplink_length = end - slots[0].start
        cells = {slot.end: slot.cells for slot in slots}
        room = self._downlink_room(cells["a"], cells["b"])
        self._owed.append(_Owed(range(slots[0].start - guard, end), end + self._turnaround, room))
        for slot in slots:
            self._peers[slot.end].unheard.append(slot)
        self._announced += slots
        self._planned_until = end + guard + (present != "ab") * _JOINING_GAP

    def samples(self, symbols: int) -> int:
        return -(-symbols // self._row_symbols) * self._row_samples

    def _downlink_room(self, from_a: int, from_b: int, coded: int = 0) -> int:
        """For these cells of each end, and for those that are network-coded already."""
        both = 0 if self._profile.protocol == "four-slot" else min(from_a, from_b)
        groups = {"ab": both + coded, "b": from_a - both, "a": from_b - both}
        return sum(self.samples(self.downlink_rungs[to].symbols(n)) for to, n in groups.items())

    def _uplink(self, wishes: dict[str, int], start: int, load: int) -> tuple[list[Slot], int]:
        """Both ends' slots and where they end, for about `load` samples up and down together."""
        rungs = {end: self._ladder.single("up", end) for end in "ab"}

        def cost(cells: dict[str, int]) -> int:
            up = sum(self.samples(rungs[end].symbols(cells[end])) for end in "ab")
            return up + self._downlink_room(cells["a"], cells["b"])

        def capped(most: int) -> dict[str, int]:
            return {end: min(wish, most) for end, wish in wishes.items()}

        limits = range(2, min(max(wishes.values()), MOST_UNITS) + 1)
        cells = capped(1 + bisect.bisect(limits, load, key=lambda most: cost(capped(most))))
        self.mode = "turns" if max(wishes.values()) > 1 else "idle"
        if self.mode == "turns" or self._ladder.steadiness < 1:
            self._ladder.relax()
        if self._profile.protocol == "pnc" and min(wishes.values()) > 1:
            speed, paired = self._fastest_pair(wishes, load)
            in_turns = sum(cells.values()) / (cost(cells) + load / _LOADS_PER_OVERHEAD)
            if paired and speed > _WORTH_PAIRING * in_turns:
                return self._together(start, *paired)
        self.rungs = f"{rungs['a']}, {rungs['b']}"
        return self._in_turns(start, rungs, cells)

    def _fastest_pair(
        self, wishes: dict[str, int], load: int
    ) -> tuple[float, tuple[Rung, int] | None]:
        """Cells a sample, and the rung and the units that give them."""
        best: tuple[float, tuple[Rung, int] | None] = 0, None
        fastest = sorted(
            self._ladder.pairs(),
            key=lambda rung: rung.unit_bits / (rung.cells("a") + rung.cells("b")),
        )
        for rung in fastest[:_CANDIDATES]:

            def cost(units: int, rung: Rung = rung) -> int:
                cells = (min(wishes[end], units * rung.cells(end)) for end in "ab")
                return self.samples(rung.symbols(units)) + self._downlink_room(*cells)

            wanted = max(-(-wishes[end] // rung.cells(end)) for end in "ab")
            units = max(
                1, min(wanted, round(load * 4 / cost(4)), LONGEST_SEGMENT // rung.unit_bits)
            )
            carried = sum(min(wishes[end], units * rung.cells(end)) for end in "ab")
            if (speed := carried / (cost(units) + load / _LOADS_PER_OVERHEAD)) > best[0]:
                best = speed, (rung, units)
        return best

    def _together(self, start: int, rung: Rung, units: int) -> tuple[list[Slot], int]:
        self.mode, self.rungs = "pnc", str(rung)
        is_robust = self._ladder.needs_robust_heads("up", "ab")
        attenuations = self._ladder.attenuations().items()
        slots = [Slot(end, start, rung, units, is_robust, less) for end, less in attenuations]
        return slots, start + 2 * self._head("a", is_robust) + self.samples(rung.symbols(units))

    def _in_turns(
        self, start: int, rungs: dict[str, Rung], cells: dict[str, int]
    ) -> tuple[list[Slot], int]:
        slots = []
        for end, rung in rungs.items():
            is_robust = not cells[end] or self._ladder.needs_robust_heads("up", end)
            slots.append(Slot(end, start, rung, cells[end], is_robust))
            start += self._head(end, is_robust) + self.samples(rung.symbols(cells[end]))
            start += 2 * self._profile.prefix
        return slots, start
