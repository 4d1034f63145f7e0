"""The messages between a node and one other."""

import sys
from collections.abc import Callable

from ...support import checks
from .flow_end import FlowEnd

_INBOX_BYTES = 2**26


class Mailbox:
    """Messages that come wait for `receive`, unless you replace `deliver`."""

    def __init__(self, arq: FlowEnd, counter: str) -> None:
        self.arq, self.counter = arq, counter
        """The node's counter of the bytes that have come."""
        self.deliver: Callable[[bytes], None] = self._keep
        self._inbox: list[bytes] = []
        self._inbox_bytes = 0

    @property
    def has_room(self) -> bool:
        return self.arq.has_room

    def send(self, data: bytes) -> bool:
        return self.arq.sender.offer(checks.message(data))

    def receive(self) -> list[bytes]:
        messages, self._inbox, self._inbox_bytes = self._inbox, [], 0
        self.arq.has_room = True
        return messages

    def _keep(self, message: bytes) -> None:
        self._inbox.append(message)
        self._inbox_bytes += sys.getsizeof(message)
        self.arq.has_room = self._inbox_bytes <= _INBOX_BYTES
