"""The relay: it is the clock, and it forwards nothing that has not passed its CRC."""

from typing import Any

from ...support import checks
from ...support.checks import Samples
from .adaptive.relay_side import AdaptiveRelaySide
from .fixed.relay_side import FixedRelaySide
from .node import Burst, Node
from .parts.checked import Parts
from .profile import PROTOCOLS, Profile
from .selective_repeat import new_session
from .sides import RelaySide
from .slot_watch import SlotWatch


class Relay(Node):
    """A relay that `streams` does not know its radio's transmit latency. It finds it from the
    leak of its own beacon."""

    def __init__(
        self,
        profile: Profile,
        streams: bool = False,
        session: int | None = None,
        parts: Parts | None = None,
    ) -> None:
        super().__init__(profile, "relay", ["cycles", "coded", "alone"], streams)
        self.readings["maps"], parts = {}, parts or Parts()
        self._side: RelaySide
        if profile.adaptive:
            self._side = AdaptiveRelaySide(self, session or new_session(), parts)
        else:
            self._side = FixedRelaySide(self, parts)
        self._open_mailboxes(self._side.arqs)
        self.restart()

    def set_protocol(self, protocol: str) -> None:
        """From the next cycle on. The ends of an adaptive link need not be told."""
        self._side.set_protocol(checks.choice("protocol", protocol, PROTOCOLS))

    def status(self, rungs: bool = False) -> dict[str, Any]:
        """With `rungs` it also lists what has become of every rung that the link has used."""
        status = super().status()
        return status | {"rungs": self._side.rung_statistics()} if rungs else status

    def restart(self) -> None:
        super().restart()
        self._side.restart(SlotWatch(self.profile))

    def _listen(self, step: Samples) -> None:
        self._hand_over(self._side.listen(step))

    def _bursts_before(self, horizon: int) -> list[Burst]:
        bursts = []
        while (start := self._side.next_start) < horizon:
            bursts.append(Burst(start, self._side.downlink()))
            self.counters["cycles"] += 1
        return bursts
