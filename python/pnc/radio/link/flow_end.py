"""What the ARQs of both links have in common."""

from collections.abc import Callable

from .selective_repeat import Receiver, Sender


class FlowEnd:
    """One node's part in the two flows between it and a peer.

    `session` tells this run of the node from earlier ones, and is not 0. What it does not take, it
    does not acknowledge, so the sender keeps it.
    """

    def __init__(self, session: int, segment_size: int, reliable: bool, window: int) -> None:
        self._session, self._reliable, self._window = session, reliable, window
        self.sender, self._receiver = Sender(segment_size, reliable, window), Receiver(window)
        self._peer = 0
        self._owes_acknowledgement = False
        self.data_segments = 0
        """Counts those that have come, new or not."""
        self.has_room = True
        self.refuses = False
        """Set where nothing would keep the peer's messages."""
        self.has_refused = self.is_refused = False
        """Whether data have come all the same; and whether the peer says that it refuses ours."""
        self.on_new_peer: Callable[[], None] = lambda: None
        """Called when the peer has restarted."""

    @property
    def has_news(self) -> bool:
        return self._owes_acknowledgement or not self.sender.is_idle

    def _change_peer(self, session: int) -> None:
        former, self._peer = self._peer, session
        if former:
            self._receiver = Receiver(self._window)
            self.has_refused = self.is_refused = False
            self.sender.start_over()
            self.on_new_peer()

    def _accept(self, oldest: int, number: int, records: bytes) -> list[bytes]:
        self.data_segments += 1
        self._owes_acknowledgement = self._reliable or self.refuses
        if self.refuses or not self.has_room:
            self.has_refused |= self.refuses and number >= self._receiver.expected
            return []
        return self._receiver.accept(oldest, number, records)
