"""The relay's plan of the air: cycles of one downlink and then the uplink's slots.

An end must know of a slot well ahead, so a beacon announces the cycles that come several later.
All times and lengths are in samples.
"""

import math
from collections import deque
from dataclasses import dataclass

from ..parts.scheduler import FLOWS, Flows
from ..policy.choices import Choices
from ..profile import Profile
from ..wire.messages import MOST_SLOTS, Control, Slot
from .airtime import Airtime
from .peer import Peer

_JOINING_GAP = 8000
"""While an end is missing, the relay listens for so long in every cycle: two robust heads."""
_WAIT_FOR_B = 1
"""In seconds, which is enough for an end that has lost its timing."""
_LONGEST_IDLE_CYCLE = 0.02
"""In seconds. A message waits for up to one."""
_NOTICE_GROWTH = 0.015
"""Seconds by which an end's notice may grow with one burst."""
_SHORTEST_READING = 1600
"""An end's search reports even a light head only about this long after its start."""


@dataclass(frozen=True)
class Cycle:
    start: int
    is_robust: bool
    room: int
    """For the downlink's data."""


@dataclass(frozen=True)
class _Owed:
    """When a planned uplink is on the air, when its cells can be sent on, and the room for them."""

    times: range
    ready: int
    room: int


class Timeline:
    def __init__(self, profile: Profile, choices: Choices, airtime: Airtime, origin: int) -> None:
        self._profile, self._choices, self._airtime = profile, choices, airtime
        self._peers = {end: Peer(end) for end in "ab"}
        self._cycles: deque[Cycle] = deque()
        self._owed: deque[_Owed] = deque()
        self._own: deque[tuple[int, int]] = deque()
        """When the relay may send cells of its own, and how many."""
        self._announced: deque[Slot] = deque(maxlen=MOST_SLOTS)
        self._planned_until = origin + profile.lead_samples + profile.step
        self._turnaround = self._waiting_room = self._load = 0
        self._uplink_length = self._own_backlog = self._alone_since = 0
        self.latest: list[Slot] = []
        """A's and B's in the last cycle that was planned."""
        self.is_loaded = self.is_loaded_both_ways = False

    @property
    def next_start(self) -> int:
        return self._cycles[0].start if self._cycles else self._planned_until

    @property
    def planned_until(self) -> int:
        return self._planned_until

    def hear(self, end: str, control: Control, slot_start: int) -> None:
        self._peers[end].hear(control, slot_start, round(_NOTICE_GROWTH * self._profile.rate))

    def own_cells(self, backlog: int) -> int:
        """How many the relay may add to the next downlink. It has `backlog` to send."""
        due = 0
        while self._own and self._own[0][0] <= self.next_start:
            due += self._own.popleft()[1]
        self._own_backlog = backlog - due
        return due

    def forwarding_time(self, arrival: int) -> int:
        """Cells wait for the rest of their cycle's uplink, in which their partners come."""
        return next((owed.ready for owed in self._owed if arrival in owed.times), 0)

    def advance(self, waiting: Flows, latency: int) -> tuple[Cycle, tuple[Slot, ...]]:
        """The next cycle, and the slots that its beacon announces. `waiting` counts the cells at
        the relay by flow, and as "coded" those of both ends. `latency` is that of its radio."""
        profile, start = self._profile, self.next_start
        # A burst that ends so long before a beacon has been read when that beacon is made.
        self._turnaround = profile.lead_samples + latency + profile.step
        groups = self._choices.downlink.symbols(waiting, waiting["coded"])
        self._waiting_room = self._airtime.samples(groups)
        heard_until = start - self._turnaround
        present = "".join(end for end, peer in self._peers.items() if peer.is_present(heard_until))
        notice = max(profile.lead_samples, *(peer.notice for peer in self._peers.values()))
        for _ in range(MOST_SLOTS // 2):
            if self._cycles and self._can_wait(notice):
                break
            self._plan(present, start + self._reading_time() + notice, waiting)
        return self._cycles.popleft(), tuple(slot for slot in self._announced if slot.start > start)

    def _reading_time(self) -> int:
        """From a beacon's start until an end has surely read it."""
        is_robust = not self._cycles or any(cycle.is_robust for cycle in self._cycles)
        return max(self._airtime.head("relay", is_robust), _SHORTEST_READING) + self._profile.step

    def _can_wait(self, notice: int) -> bool:
        """Whether the following beacon is early enough for the first cycle that is not planned."""
        following = self._cycles[1].start if len(self._cycles) > 1 else self._planned_until
        uplink = self._planned_until + self._airtime.head("relay", False) + self._room()[0]
        return uplink >= following + self._reading_time() + notice

    def _shortest_cycle(self) -> int:
        """Cycles cost processor time, and help little once they are far shorter than the relay's
        turnaround. A whole number of them just covers it, so a cell need not wait for one more."""
        count = max(2, math.ceil(self._turnaround / (_LONGEST_IDLE_CYCLE * self._profile.rate)))
        if any(peer.is_interactive for peer in self._peers.values()):
            # The room for whole packets makes cycles about twice as long.
            count = math.ceil(count / 2)
        return min(self._turnaround // count + self._profile.guard_samples, self._load)

    def _room(self) -> tuple[int, int]:
        """For the next cycle to be planned: its room, and how much of that is arrears."""
        start, first = self._planned_until, self.next_start
        previous = self._cycles[-1].start if self._cycles else -1
        due = sum(owed.room for owed in self._owed if previous < owed.ready <= start)
        coming = sum(owed.room for owed in self._owed if first < owed.ready <= start)
        arrears = self._waiting_room + coming - sum(cycle.room for cycle in self._cycles) - due
        arrears = max(0, min(arrears, self._load))
        return min(due + arrears, self._airtime.longest_room), arrears

    def _wishes(self, present: str) -> Flows:
        wishes, (a, b) = dict.fromkeys(FLOWS, 0), self._peers.values()
        if "a" in present:
            wishes["ab"], wishes["ar"] = a.wish_for_other_end, a.wish_for_relay
            wishes["ra"] = max(0, self._own_backlog - sum(count for _, count in self._own))
        if "b" in present:
            wishes["ba"] = b.wish_for_other_end
        elif not a.has_cells_for_other_end:
            # Its one cell in reserve would go down at the lowest rung, and take most of the cycle.
            wishes["ab"] = 0
        return wishes

    def _is_joining(self, present: str, wishes: Flows) -> bool:
        """Whether an end is missing. A's flows with the relay do not wait long for B."""
        if present != "a":
            self._alone_since = self._planned_until
        is_long = self._planned_until > self._alone_since + _WAIT_FOR_B * self._profile.rate
        return present != "ab" and not (is_long and max(wishes["ar"], wishes["ra"]) > 1)

    def _plan(self, present: str, earliest_uplink: int, waiting: Flows) -> None:
        choices, airtime = self._choices, self._airtime
        start, guard = self._planned_until, self._profile.guard_samples
        is_robust = choices.needs_robust_beacon(present)
        head = airtime.head("relay", is_robust)
        heads = [airtime.head(end, choices.rates.needs_robust_heads("uplink", end)) for end in "ab"]
        wishes = self._wishes(present)
        self.is_loaded = max(wishes.values()) > 1
        self.is_loaded_both_ways = min(wishes["ab"], wishes["ba"]) > 1
        interactive = [end for end in present if self._peers[end].is_interactive]
        overhead = airtime.symbols(head + sum(heads) + 2 * guard)
        load = choices.load(overhead, self._is_joining(present, wishes), bool(interactive))
        self._load = airtime.samples([load])

        room, arrears = self._room()
        earliest_uplink = max(earliest_uplink, start + self._shortest_cycle() - self._uplink_length)
        room = max(room, earliest_uplink - start - head - guard)
        self._cycles.append(Cycle(start, is_robust, room))
        while self._owed and self._owed[0].ready <= self.next_start:
            self._owed.popleft()

        arrears = min(airtime.symbols(arrears), load)
        grants = choices.grant(choices.with_packets(wishes, interactive), load, arrears, waiting)
        self.latest, end = airtime.slots(grants, choices.rates, start + head + room + guard)
        self._book(end, sum(grant.units for grant in grants if grant.sender == "relay"))
        self._planned_until = end + guard + (0 if present == "ab" else _JOINING_GAP)

    def _book(self, end: int, own_cells: int) -> None:
        """Notes the latest slots, which end then, and what the downlink will owe for them."""
        (a, b), ready = self.latest, end + self._turnaround
        self._uplink_length = end - a.start
        cells = {"ab": a.shared, "ba": b.shared, "ra": own_cells}
        room = self._airtime.samples(self._choices.downlink.symbols(cells))
        room = round(room * self._choices.booked_share)
        self._owed.append(_Owed(range(a.start - self._profile.guard_samples, end), ready, room))
        self._own.append((ready, own_cells))
        for slot in self.latest:
            self._peers[slot.end].unheard.append(slot)
        self._announced += self.latest
