"""What three nodes on slots must agree on."""

import math
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...support import checks
from ...support.settings import derived
from ..link.cycle import Cycle
from ..link.phy.coded_header import CodedHeader
from ..link.profile import Profile
from ..ofdm.waveform import Layout
from .headers import Beacon, UplinkHeader
from .trailer import TRAILER_SYMBOLS

MAX_LENGTH = 2**20
CYCLE_KEYS = ("rate", "carriers", "prefix", "guard", "lead", "max_offset")
"""The settings that slots share with a `Profile`."""
_QUEUED_SECONDS = 0.2
"""For so long a chain may pause without a loss."""


@dataclass(frozen=True, kw_only=True)
class SlotProfile(Cycle):
    """The lengths count symbols. `agreed` is any text that the three nodes must also share."""

    uplink_length: int
    downlink_length: int
    rate: float = Profile.rate
    carriers: int = 64
    prefix: int = Profile.prefix
    guard: float = Profile.guard
    lead: float = Profile.lead
    max_offset: float = derived("In Hz; by default rate / 8.")
    agreed: str = ""

    def __post_init__(self) -> None:
        for name in ("uplink_length", "downlink_length"):
            object.__setattr__(self, name, checks.whole(name, getattr(self, name), 1, MAX_LENGTH))
        self._check_cycle()

    def settings(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in CYCLE_KEYS}

    @cached_property
    def uplink_layout(self) -> Layout:
        header = CodedHeader(UplinkHeader).symbols
        return self.waveform.layout("a", [self.uplink_length], header, TRAILER_SYMBOLS)

    @cached_property
    def downlink_segments(self) -> list[int]:
        return [CodedHeader(Beacon).symbols, self.downlink_length, TRAILER_SYMBOLS]

    @property
    def downlink_samples(self) -> int:
        return self.waveform.burst_length("relay", self.downlink_segments)

    @property
    def uplink_samples(self) -> int:
        return self.uplink_layout.length

    @cached_property
    def fingerprint(self) -> int:
        agreed = f"{self.uplink_length} {self.downlink_length} {self.cycle} {self.agreed}"
        return zlib.crc32(agreed.encode()) & 0xFFFF

    @property
    def queued_frames(self) -> int:
        """The most that wait on either side of a chain."""
        return max(4, math.ceil(_QUEUED_SECONDS * self.rate / self.cycle))

    @property
    def longest_stay(self) -> int:
        """The cycles for which a frame may be at the relay: in both queues, and in the chain."""
        return 3 * self.queued_frames
