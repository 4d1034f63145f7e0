"""Who belongs to this link: the relay's seats for its ends, and an end's choice of its relay."""

from collections import deque

from ..profile import Profile
from ..slot_watch import wrapped
from ..wire.faults import Foreign, Replayed
from ..wire.messages import TIMES, Beacon

_HOLD_SECONDS, _LEAST_HOLD = 0.6, 600_000
"""A partner keeps its place through so long a silence, which outlasts a deep fade, and a few of the
longest cycles at any sample rate. A node that has restarted waits as long for its own old place."""
_REMEMBERED_RELAYS = 256
_LISTENER_BEACONS = 24
"""An end that has heard so many without being seated is taken for one that cannot transmit."""


def hold_of(profile: Profile) -> int:
    return max(round(_HOLD_SECONDS * profile.rate), _LEAST_HOLD)


class Seats:
    """The first end that is heard in a role keeps it. Times are the relay's."""

    def __init__(self, hold: int) -> None:
        self._hold = hold
        self._sessions: dict[str, int] = {}
        self._heard_at, self._last_slots = dict.fromkeys("ab", 0), dict.fromkeys("ab", -1)

    def taken(self, now: int) -> dict[str, int]:
        return {
            end: session
            for end, session in self._sessions.items()
            if now < self._heard_at[end] + self._hold
        }

    def admit(self, end: str, session: int, slot_start: int, now: int) -> None:
        """Raises `Foreign` or `Replayed`."""
        if self.taken(now).get(end, session) != session:
            raise Foreign(f"a second node {end} is heard")
        if slot_start <= self._last_slots[end]:
            raise Replayed
        self._sessions[end], self._heard_at[end], self._last_slots[end] = session, now, slot_start


class Loyalty:
    """An end follows one relay that has a seat for it, until that falls silent."""

    def __init__(self, role: str, session: int, hold: int, has_key: bool) -> None:
        self._role, self._session, self._hold, self._has_key = role, session, hold, has_key
        self.relay = self._seated_at = 0
        """The session of the relay that it follows, and of the last that has seated it."""
        self._time = self._heard_at = self._beacons = 0
        self._left: deque[int] = deque(maxlen=_REMEMBERED_RELAYS)
        self._seated_time = 0
        self.is_current = False
        """Whether the last beacon's seats and data can be believed."""

    def follows(self, beacon: Beacon, now: int) -> bool:
        """False while it waits for a seat. Raises `Foreign` or `Replayed`."""
        if self._is_old(beacon):
            raise Replayed
        seat, is_silent = beacon.seats.get(self._role), now >= self._heard_at + self._hold
        if beacon.session != self.relay and self.relay and not is_silent:
            raise Foreign("a second relay is heard; give each link a name of its own")
        if seat not in (None, self._session):
            self.relay = 0
            if now >= self._heard_at + 2 * self._hold:
                raise Foreign(f"the relay has another node {self._role}")
            return False
        self.relay, self._time, self._heard_at = beacon.session, beacon.time, now
        self._beacons += 1
        if seat:
            if self._seated_at not in (0, self.relay):
                self._left.append(self._seated_at)
            self._seated_at, self._seated_time = self.relay, beacon.time
        # Only our own session in a beacon proves that it is no recording.
        only_listens = not self._seated_at and self._beacons > _LISTENER_BEACONS
        self.is_current = bool(seat) or (only_listens and not self._has_key)
        return True

    def _is_old(self, beacon: Beacon) -> bool:
        latest = {self._seated_at: self._seated_time, self.relay: self._time}.get(beacon.session)
        is_past = latest is not None and wrapped(beacon.time - latest, TIMES) <= 0
        return is_past or beacon.session in self._left
