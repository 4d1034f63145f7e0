"""The adaptive link's ARQ, which sends many segments a burst, each in a cell."""

from .flow_end import FlowEnd
from .selective_repeat import NO_DATA
from .wire import cells
from .wire.cells import HAS_STATUS, SERIALS, Status
from .wire.runs import read_runs, write_runs
from .wire.seals import Seal
from .wire.segments import Bodies, Route

_WAIT_FOR_PEER = 48
"""Bursts for which data wait for a peer to be seated, before they go to whoever listens."""


class CellArq(FlowEnd):
    """The last cell of each burst carries the status. Only the relay's seats say who the peer is,
    so no cell can bring an old session back. A flow that `is_own` lies between A and the relay."""

    def __init__(
        self, session: int, reliable: bool = True, seal: Seal | None = None, is_own: bool = False
    ) -> None:
        self._seal, self._is_own = seal or Seal(), is_own
        self._bodies = Bodies(self._seal)
        super().__init__(session, self._bodies.room, reliable, cells.WINDOW)
        self._peer_burst, self._sent = 0, session
        self._newest = 0
        """The highest number that has come. For an end that only listens it runs far ahead."""
        self._route_in()

    def _route_in(self) -> None:
        # A cell for whoever listens could be played to any later run, so a key rules those out.
        addressees = [self._session] if self._seal.has_key else [self._session, 0]
        self._routes = [Route(self._peer, each, self._is_own) for each in addressees]

    def meet(self, session: int) -> None:
        """The peer's, or 0 while it is away."""
        if session and session != self._peer:
            self._peer_burst = self._newest = 0
            self._change_peer(session)
            self.sender.suspect()
            self._route_in()

    @property
    def _may_send(self) -> bool:
        return bool(self._peer) or (self.sender.burst > _WAIT_FOR_PEER and not self._seal.has_key)

    @property
    def data_backlog(self) -> int:
        """The segments that wait, unless nobody would take them. Grants come late, so it also
        counts those that wait for a peer."""
        is_hopeless = not self._may_send and self.sender.burst > _WAIT_FOR_PEER
        return 0 if is_hopeless or self.is_refused else self.sender.backlog

    @property
    def backlog(self) -> int:
        """The same, or one cell for a status."""
        return max(self.data_backlog, int(self.has_news and self._may_send))

    def next_cells(self, most: int, end: str) -> dict[int, bytes]:
        """Those of a new burst, by their labels."""
        bodies, packed = self._next_bodies(most), {}
        for place, body in enumerate(bodies, 1):
            self._sent += 1
            label = (1 + self._sent % SERIALS) | (cells.OWN if self._is_own else 0)
            if place == len(bodies):
                label |= HAS_STATUS
            packed[label] = cells.pack(end, label, body)
        return packed

    def _next_bodies(self, most: int) -> list[bytes]:
        """Of a new burst; none if there is nothing to say. The last has the status."""
        sender, bodies = self.sender, list[bytes]()
        sender.next_burst()
        if not most or not self.has_news or not self._may_send:
            return []
        route, oldest = Route(self._session, self._peer, self._is_own), sender.oldest
        runs = write_runs(self._receiver.held)
        room = self._bodies.room_beside(runs)
        while len(bodies) < most - 1 and (sender.backlog > 1 or not sender.fits(room)):
            if (segment := sender.pick(self._bodies.room, repeats=False)) is None:
                break
            bodies.append(self._bodies.write_plain(route, *segment))
        self._owes_acknowledgement = False
        number, records = sender.pick(room, repeats=True) or (NO_DATA, b"")
        status = Status(
            number=number,
            oldest=oldest,
            expected=self._receiver.expected,
            burst=sender.burst,
            seen_burst=self._peer_burst,
            spare=0,
            refuses=self.refuses,
            awaits_answer=not sender.is_idle,
            run_count=len(runs),
        )
        return [*bodies, self._bodies.write_status(route, status, runs, records)]

    def receive(self, body: bytes, has_status: bool) -> list[bytes] | None:
        """The messages that a cell completes; None if it is not from the peer and for this run."""
        for route in self._routes if self._peer else ():
            if has_status and (read := self._bodies.read_status(route, body)):
                return self._take_status(route, *read)
            near = self._receiver.expected, self._newest
            if not has_status and (segment := self._bodies.read_plain(route, body, near)):
                return self._accept(0, *segment)
        return None

    def _take_status(
        self, route: Route, status: Status, runs: bytes, records: bytes
    ) -> list[bytes]:
        sender, self._peer_burst = self.sender, status.burst
        if route.addressee:
            age = (sender.burst - status.seen_burst) % 2**16
            sender.acknowledge(status.expected, read_runs(runs), sender.burst - age)
            self.is_refused = status.refuses
        messages = self._receiver.accept(status.oldest, -1, b"")
        # A sender learns what is missing only from an answer to its latest burst.
        self._owes_acknowledgement |= self._reliable and status.awaits_answer
        if status.number != NO_DATA:
            self._newest = max(self._newest, status.number)
            messages += self._accept(0, status.number, records)
        return messages
