"""The three nodes on the virtual air in one process, for measurements."""

from collections.abc import Callable

import numpy as np

from ...support.checks import Samples
from ..link.cycle import Cycle
from ..link.end import End
from ..link.parts.checked import Parts
from ..link.parts.pair_decoder import PairDecoder
from ..link.parts.rate_control import RateControl
from ..link.parts.scheduler import Scheduler
from ..link.profile import Profile
from ..link.relay import Relay
from ..link.station import Station
from .conditions import Conditions
from .medium import Medium, step_within


class Stations:
    """Any three stations on a medium."""

    def __init__(self, profile: Cycle, medium: Medium, streams: bool = False) -> None:
        self.profile, self.medium, self._streams = profile, medium, streams
        self.nodes: dict[str, Station] = {}
        self.on_relay_samples: Callable[[Samples], None] = lambda samples: None

    def switch_on(self, node: Station) -> None:
        self.nodes[node.role] = node
        self.medium.radios[node.role].switch_on(self.medium.now, self._streams)

    def run(self, cycles: int, until: Callable[[], bool] = lambda: False) -> None:
        end = self.medium.now + cycles * self.profile.cycle
        step = step_within(self.profile.lead_samples - self.profile.step)
        while self.medium.now < end and not until():
            for role, samples in self.medium.step(step).items():
                if role == "relay":
                    self.on_relay_samples(samples)
                for burst in self.nodes[role].process(samples):
                    if not self.medium.radios[role].transmit(burst.start, burst.samples):
                        raise RuntimeError(f"a burst of node {role} was late")


class Rig(Stations):
    """The link's three nodes on the virtual air. The last three arguments are `make_node`'s."""

    profile: Profile

    def __init__(
        self,
        profile: Profile,
        conditions: Conditions,
        streams: bool = False,
        rate_control: RateControl | None = None,
        scheduler: Scheduler | None = None,
        pair_decoder: PairDecoder | None = None,
    ) -> None:
        super().__init__(profile, Medium(conditions, profile.rate), streams)
        self.ends = {end: End(profile, end, streams, session=ord(end)) for end in "ab"}
        parts = Parts(rate_control, scheduler, pair_decoder)
        self.relay = Relay(profile, streams, session=ord("r"), parts=parts)
        for node in (*self.ends.values(), self.relay):
            self.switch_on(node)

    def saturate(self, cycles: int) -> None:
        """Runs with both ends' queues kept full."""
        message = np.random.default_rng(0).bytes(100)
        for _ in range(cycles):
            for end in self.ends.values():
                end.receive()
                while end.send(message):
                    pass
            self.run(1)

    @property
    def delivered(self) -> int:
        """Bytes, in both directions."""
        return sum(end.counters["bytes"] for end in self.ends.values())

    def goodput(self, cycles: int, settling: int = 30) -> float:
        """Bits delivered in both directions per second of air time, after some cycles in which
        the link comes up."""
        self.saturate(settling)
        start, before = self.medium.now, self.delivered
        self.saturate(cycles)
        return 8 * (self.delivered - before) * self.profile.rate / (self.medium.now - start)

    def relay_frame_errors(self, cycles: int) -> tuple[int, int]:
        """In how many cycles the relay did not decode what both ends sent, and of how many.

        A burst that was not detected, or not sent for want of a beacon, counts as an error.
        """
        self.saturate(30)
        before = dict(self.relay.counters)
        self.saturate(cycles)
        total, coded = (self.relay.counters[key] - before[key] for key in ("cycles", "coded"))
        return total - coded, total
