"""Bursts that begin with a head: a preamble, and then a header that tells what follows.

A head is robust, for channels down to -4 dB, or light. The two have different preambles, so a
receiver needs no warning of which comes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...support.checks import Samples
from .detection import History, Peak
from .receivers import Reception, receive
from .waveform import ROLES, Layout, Segment, Training, Waveform, layout_of

_ROBUST_TRAINING = 512
"""Carriers times symbols. A light head has half."""


@dataclass(frozen=True)
class Head:
    waveform: Waveform
    role: str
    is_robust: bool
    cells: int

    @cached_property
    def training(self) -> Training:
        symbols = _ROBUST_TRAINING // self.waveform.carriers // (1 if self.is_robust else 2)
        return Training(self.role, 10 + 2 * ROLES.index(self.role) + self.is_robust, symbols)

    @cached_property
    def length(self) -> int:
        rows = self.training.symbols + self.waveform.rows_for(self.cells)
        return rows * self.waveform.symbol_length

    def preamble(self) -> Samples:
        return layout_of(self.waveform, (self.training,)).modulate(self.role, np.zeros(0, "F"))


def headed_layout(
    heads: Sequence[Head], lengths: Sequence[int] = (), is_lean: bool = False
) -> Layout:
    """The heads in turn, and then segments in which all their senders transmit at once."""
    parts = [part for h in heads for part in (h.training, Segment((h.role,), h.cells))]
    roles = tuple(head.role for head in heads)
    segments = (Segment(roles, size, is_lean) for size in lengths)
    return layout_of(heads[0].waveform, (*parts, *segments))


@dataclass(frozen=True)
class FoundHead:
    head: Head
    start: int
    offset: float

    def receive(self, history: History) -> Reception:
        return receive(
            headed_layout([self.head]), history, {self.head.role: self.start}, self.offset
        )


class HeadQueue:
    """Holds a correlator's peaks until their whole heads have arrived."""

    def __init__(self, heads: Sequence[Head]) -> None:
        self._heads, self._waiting = heads, list[FoundHead]()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def complete(self, peaks: Sequence[Peak], now: int) -> list[FoundHead]:
        if not peaks and not self._waiting:
            return []
        self._waiting += [FoundHead(self._heads[p.reference], p.position, p.offset) for p in peaks]
        ready = [each for each in self._waiting if each.start + each.head.length <= now]
        self._waiting = [each for each in self._waiting if each not in ready]
        return sorted(ready, key=lambda each: each.start)
