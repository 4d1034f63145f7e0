"""The times that the three nodes agree on."""

import math
from functools import cached_property

from ...support import checks
from ...support.settings import derive
from ..ofdm.detection import CHUNK
from ..ofdm.waveform import Waveform

MAX_OFFSET = 0.125
"""In cycles per sample. At 1 MS/s it covers crystals 50 ppm apart at 2.45 GHz."""


class Cycle:
    """The relay's burst, a guard, the ends' slot and a guard, again and again. A subclass holds
    the settings, and says how long the bursts are."""

    rate: float
    carriers: int
    prefix: int
    guard: float
    lead: float
    max_offset: float

    def _check_cycle(self) -> None:
        checks.real("rate", self.rate, 1e4, 1e8)
        checks.real("guard", self.guard, 0, 1e5 / self.rate)
        checks.real("lead", self.lead, 0, 4e6 / self.rate)
        derive(self, max_offset=MAX_OFFSET * self.rate)
        checks.real("max_offset", self.max_offset, 0, self.rate / 2)
        Waveform(self.carriers, self.prefix)

    @property
    def downlink_samples(self) -> int:
        """Of the relay's longest burst."""
        raise NotImplementedError

    @property
    def uplink_samples(self) -> int:
        raise NotImplementedError

    @property
    def shares_slot(self) -> bool:
        """Whether the ends send at once. If not, B's slot follows A's."""
        return True

    @cached_property
    def fingerprint(self) -> int:
        """16 bits that differ between profiles that cannot work together."""
        raise NotImplementedError

    @cached_property
    def waveform(self) -> Waveform:
        return Waveform(self.carriers, self.prefix)

    @cached_property
    def uplink_starts(self) -> dict[str, int]:
        """In samples after the beacon's start."""
        first = self.downlink_samples + self.guard_samples
        return {"a": first, "b": first + (0 if self.shares_slot else self._uplink_slot)}

    @cached_property
    def cycle(self) -> int:
        """In samples."""
        return self.uplink_starts["b"] + self._uplink_slot

    @cached_property
    def step(self) -> int:
        """The samples that a node works on at a time. Few give a short latency."""
        return CHUNK

    @cached_property
    def lead_samples(self) -> int:
        return max(round(self.lead * self.rate), self._least_lead)

    @property
    def lead_cycles(self) -> int:
        """An end answers a beacon this many cycles later."""
        return math.ceil((self.lead_samples + CHUNK) / self.cycle)

    @property
    def guard_samples(self) -> int:
        return max(round(self.guard * self.rate), 2 * self.prefix)

    @property
    def _least_lead(self) -> int:
        return 5 * CHUNK

    @property
    def _uplink_slot(self) -> int:
        return self.uplink_samples + self.guard_samples
