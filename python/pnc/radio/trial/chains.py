"""A plan's schemes on slot frames: what each node sends, makes of a frame, and counts."""

from typing import Any

import numpy as np

from ...signals.pattern import pattern_bits
from ...sim.scheme import Counts
from ...sim.stages import Flows, Stages, split_words
from ...support.checks import Samples
from ..ofdm.waveform import ROLES
from ..slots.frames import SlotFrame, erasures
from ..slots.headers import Order
from ..slots.profile import MAX_LENGTH, SlotProfile
from .plan import Plan


class Chains:
    """The stages of every curve at one point. The curves' broadcasts go out one after another."""

    def __init__(self, plan: Plan, point: int) -> None:
        self._plan = plan
        self._curves: list[Stages] = [scheme.stages(*plan.snrs[point]) for scheme in plan.schemes]
        self._lengths = [stages.downlink_length for stages in self._curves]

    def profile(self) -> SlotProfile:
        if sum(self._lengths) > MAX_LENGTH:
            raise ValueError(
                f"the broadcasts of {len(self._lengths)} curves have {sum(self._lengths)} symbols, "
                f"and a burst holds {MAX_LENGTH}; take fewer curves, or a shorter code"
            )
        return SlotProfile(
            uplink_length=self._curves[0].uplink_length,
            downlink_length=sum(self._lengths),
            agreed=self._plan.agreed,
            **self._plan.link,
        )

    def _pattern(self, sender: str, number: int) -> Flows:
        stages = self._curves[0]
        words = {flow: count for flow, count in stages.words.items() if flow[0] == sender[0]}
        if not words:
            return {}
        bits = pattern_bits(sum(words.values()) * stages.k, sender, number, self._plan.seed)
        return split_words(bits.reshape(-1, stages.k), words)

    def transmit(self, end: str, number: int, order: Order) -> Samples:
        return self._curves[0].transmit(end, self._pattern(end, number))

    def decode(self, frame: SlotFrame) -> list[Any]:
        return [stages.decode(frame.y, *frame.gains) for stages in self._curves]

    def broadcast(self, heard: list[Any], number: int) -> Samples:
        own = self._pattern("relay", number)
        pairs = zip(self._curves, heard, strict=True)
        return np.concatenate([stages.broadcast(each, own) for stages, each in pairs])

    def receive(self, end: str, frame: SlotFrame) -> list[Flows]:
        own, cuts = self._pattern(end, frame.numbers[end]), np.cumsum(self._lengths)[:-1]
        parts = zip(
            self._curves, np.split(frame.y, cuts), np.split(frame.gains[0], cuts), strict=True
        )
        return [stages.receive(end, y, h, own) for stages, y, h in parts]

    def count(
        self, frame: SlotFrame, heard: list[Any] | None, received: list[Flows] | None, more: Counts
    ) -> list[Counts]:
        """The error counter, which alone knows every node's pattern. `more` goes to each curve."""
        sent: Flows = {}
        for sender, number in frame.numbers.items():
            sent |= self._pattern(sender, number)
        return [
            stages.count(heard and heard[place], received[place] if received else {}, sent) | more
            for place, stages in enumerate(self._curves)
        ]

    def missed_uplink(self, number: int) -> SlotFrame:
        """A missed frame is decoded as erasures, so about half of its bits count as wrong."""
        zeros = erasures(self._curves[0].uplink_length)
        return SlotFrame(zeros, [zeros, zeros], dict.fromkeys(ROLES, number))

    def missed_downlink(self, numbers: dict[str, int]) -> SlotFrame:
        zeros = erasures(sum(self._lengths))
        return SlotFrame(zeros, [zeros], dict.fromkeys(ROLES, 0) | numbers)


def measured(frame: SlotFrame) -> Counts:
    return {f"measured_snr_{sender}": (snr, 1) for sender, snr in frame.snrs.items()}


def is_counted(frame: SlotFrame) -> bool:
    """Whether both ends sent it for the same point's count."""
    if not frame.has_both_ends:
        return False
    a, b = frame.orders["a"], frame.orders["b"]
    return a.is_counted and b.is_counted and a.point == b.point
