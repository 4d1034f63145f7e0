"""The two blocks that stand where a channel block stood, and the clock that they share."""

from functools import cached_property
from typing import Any

from gnuradio import blocks, gr

from ...blocks.coding import LENGTH_KEY
from ...blocks.hierarchy import COMPLEX, Hierarchy
from ...support import checks
from ...support.settings import check_keys
from ..link.profile import TIMINGS
from ..ofdm.waveform import ROLES
from ..slots.profile import CYCLE_KEYS, SlotProfile
from .slot_parts import BurstSource, Feeder, FrameSource, Listener, Shared


class SlotClock:
    """The place of node "a", "b" or "relay" in the cycle, for one `slot_transmitter` and one
    `slot_receiver`. All three nodes need the same lengths and settings.

    In each cycle both ends send `uplink_length` symbols at once, and the relay broadcasts
    `downlink_length`. `timing` and `real_time` are those of a `radio_node`. The other arguments
    are a `Profile`'s rate, carriers, prefix, guard, lead and max_offset.
    """

    def __init__(
        self,
        role: str,
        uplink_length: int,
        downlink_length: int,
        timing: str = "auto",
        real_time: bool | None = None,
        **settings: Any,
    ) -> None:
        self.role = checks.choice("role", role, ROLES)
        self.timing = checks.choice("timing", timing, TIMINGS)
        self.real_time = real_time
        self.profile = SlotProfile(
            uplink_length=uplink_length,
            downlink_length=downlink_length,
            **check_keys(settings, CYCLE_KEYS),
        )
        self.rate = self.profile.rate
        self._users: set[str] = set()

    def __repr__(self) -> str:
        return f"SlotClock({self.role})"

    # Companion makes a clock at every edit, and only a block needs the node.
    @cached_property
    def _shared(self) -> Shared:
        return Shared(self.profile, self.role)

    def _share_with(self, block: str) -> Shared:
        if block in self._users:
            raise ValueError(f"this Slot Clock has a {block} already; each node needs its own")
        self._users.add(block)
        return self._shared


class slot_transmitter(Hierarchy):
    """From a chain's symbols to a radio's sink, one frame in each cycle.

    An end's frames are numbered from 0. It holds them back until the relay has heard both ends.
    At the relay, the chain must give one frame for each that it got, in order.
    """

    def __init__(self, clock: SlotClock) -> None:
        shared = checks.instance("clock", clock, SlotClock)._share_with("Slot Transmitter")
        super().__init__("pnc_slot_transmitter", [COMPLEX], [COMPLEX])
        self._feeder, self._bursts = Feeder(shared), BurstSource(shared)
        self.connect(self, self._feeder)
        self.connect(self._bursts, self)


class slot_receiver(Hierarchy):
    """From a radio's source to y and h at an end, or y, h_a and h_b at the relay, with N0 = 1.

    An end gets one frame for each that it sent, in order, and a lost one as erasures. Frames are
    tagged pnc_frame_a, pnc_frame_b and pnc_frame_relay with the numbers of the parts that they
    hold. The message ports "status", "progress" and "async_msgs" are those of a `radio_node`.
    """

    def __init__(self, clock: SlotClock, length_key: str = LENGTH_KEY) -> None:
        shared = checks.instance("clock", clock, SlotClock)._share_with("Slot Receiver")
        outputs = 3 if clock.role == "relay" else 2
        super().__init__("pnc_slot_receiver", [COMPLEX], [COMPLEX] * outputs)
        self._listener = Listener(shared, clock.timing, clock.real_time)
        self._frames = FrameSource(shared, outputs, length_key)
        self.connect(self, self._listener, blocks.null_sink(gr.sizeof_gr_complex))
        for port in range(outputs):
            self.connect((self._frames, port), (self, port))
        self.message_port_register_hier_in("async_msgs")
        self.msg_connect(self, "async_msgs", self._listener, "async_msgs")
        for name in ("status", "progress"):
            self.message_port_register_hier_out(name)
            self.msg_connect(self._listener, name, self, name)

    def status(self) -> dict[str, Any]:
        """The node's readings and counters."""
        return self._listener.status()

    @property
    def failure(self) -> Exception | None:
        """What stopped the node, if anything did."""
        return self._listener.failure
