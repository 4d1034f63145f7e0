"""An end: it follows the relay's beacon, and swaps messages with the other end."""

from collections.abc import Callable
from typing import Any

from ...relaying.broadcast import ENDS, other_end
from ...support import checks
from ...support.checks import Samples
from .adaptive.end_side import AdaptiveEndSide
from .fixed.end_side import FixedEndSide
from .node import Burst, Node
from .profile import Profile
from .selective_repeat import new_session
from .sides import EndSide


class End(Node):
    """Messages of the other end wait for `receive`, unless you replace `deliver`."""

    def __init__(
        self, profile: Profile, role: str, streams: bool = False, session: int | None = None
    ) -> None:
        counters = ["beacons", "sent", "received", "bytes"]
        super().__init__(profile, checks.choice("end", role, ENDS), counters, streams)
        kind = AdaptiveEndSide if profile.adaptive else FixedEndSide
        self._side: EndSide = kind(self, session or new_session())
        self.arq = self._side.arqs[other_end(role)]
        self._open_mailboxes(self._side.arqs)
        self.restart()

    @property
    def deliver(self) -> Callable[[bytes], None]:
        return self.mailbox().deliver

    @deliver.setter
    def deliver(self, function: Callable[[bytes], None]) -> None:
        self.mailbox().deliver = function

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
        self._hand_over(self._side.listen(step))

    def _bursts_before(self, horizon: int) -> list[Burst]:
        return list(self._side.bursts_before(horizon))
