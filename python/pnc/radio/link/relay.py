"""The relay: it is the clock, and it forwards nothing that has not passed its CRC."""

from ...support.checks import Samples
from .adaptive.relay_side import AdaptiveRelaySide
from .fixed.relay_side import FixedRelaySide
from .node import Burst, Node
from .profile import Profile
from .timing import SlotWatch


class Relay(Node):
    """A relay that `streams` does not know its radio's transmit latency. It finds it from the
    leak of its own beacon."""

    def __init__(self, profile: Profile, streams: bool = False) -> None:
        super().__init__(profile, "relay", ["cycles", "coded", "alone", "drops"])
        self._side = (
            AdaptiveRelaySide(self, streams) if profile.adaptive else FixedRelaySide(self, streams)
        )
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._side.restart(SlotWatch(self.profile))

    def _listen(self, step: Samples) -> None:
        self._side.listen(step)

    def _bursts_before(self, horizon: int) -> list[Burst]:
        bursts = []
        while (start := self._side.next_start) < horizon:
            bursts.append(Burst(start, self._side.downlink()))
            self.counters["cycles"] += 1
        return bursts
