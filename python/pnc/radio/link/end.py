"""An end: it follows the relay's beacon, and swaps messages with the other end."""

import secrets
import sys
from collections.abc import Callable
from typing import Any

from ...relaying.broadcast import ENDS
from ...support import checks
from ...support.checks import Samples
from .adaptive.end_side import AdaptiveEndSide
from .fixed.end_side import FixedEndSide
from .node import Burst, Node
from .profile import Profile

_INBOX_BYTES = 2**26


class End(Node):
    """Messages of the other end wait for `receive`, unless you replace `deliver`."""

    def __init__(
        self, profile: Profile, role: str, streams: bool = False, session: int | None = None
    ) -> None:
        counters = ["beacons", "sent", "received", "bytes", "drops", "foreign"]
        super().__init__(profile, checks.choice("end", role, ENDS), counters)
        # By default not seeded: it must differ from that of an earlier run.
        made = self, streams, session or secrets.randbelow(2**32 - 1) + 1
        self._side = AdaptiveEndSide(*made) if profile.adaptive else FixedEndSide(*made)
        self.arq = self._side.arq
        self._inbox: list[bytes] = []
        self._inbox_bytes = 0
        self.deliver: Callable[[bytes], None] = self._keep
        self.restart()

    def send(self, data: bytes) -> bool:
        """Queues a message of up to 64 KiB, to arrive in order and once. False if there is no
        room now."""
        return self.arq.sender.offer(checks.message(data))

    def receive(self) -> list[bytes]:
        """The messages that have come since the last call. While 64 MiB wait, no more come."""
        messages, self._inbox, self._inbox_bytes = self._inbox, [], 0
        return messages

    def _keep(self, message: bytes) -> None:
        self._inbox.append(message)
        self._inbox_bytes += sys.getsizeof(message)

    @property
    def has_room(self) -> bool:
        return self._inbox_bytes <= _INBOX_BYTES

    @property
    def round_trip_bytes(self) -> int:
        """About what it can send now in the time that an answer takes."""
        return self._side.round_trip_bytes

    def restart(self) -> None:
        super().restart()
        self._side.restart()

    def status(self) -> dict[str, Any]:
        sender, goodput = self.arq.sender, 8 * self.counters["bytes"] / max(self.seconds, 1e-9)
        status = super().status() | {"resent": sender.resent, "goodput": round(goodput)}
        if sender.is_unanswered:
            status |= {"abandoned": sender.abandoned, "warning": "the other end has never answered"}
        return status

    def _listen(self, step: Samples) -> None:
        for message in self._side.listen(step):
            self.counters["bytes"] += len(message)
            self.deliver(message)

    def _bursts_before(self, horizon: int) -> list[Burst]:
        return list(self._side.bursts_before(horizon))
