"""A scheme of two ends, cut at the places where a channel comes between."""

from typing import Any, Protocol

import numpy as np

from ..support.checks import Bits, Samples
from .scheme import Counts, Frame

Flows = dict[str, Bits]
"""Words of k bits by flow. A flow's name is its sender and its receiver: "ab", "ba", and for
H-PNC also "ar" and "ra"."""


class Stages(Protocol):
    """The simulator puts its channels between these, and a trial its radios. Each stage gets the
    `own` flows of one node; only `count` sees those of all. Samples are scaled so that N0 = 1."""

    k: int
    words: dict[str, int]
    """How many each flow has in a frame."""
    uplink_length: int
    downlink_length: int

    def transmit(self, end: str, own: Flows) -> Samples: ...

    def decode(self, y: Samples, h_a: Samples, h_b: Samples) -> Any:
        """What the relay makes of a frame."""

    def broadcast(self, heard: Any, own: Flows) -> Samples: ...

    def receive(self, end: str, y: Samples, h: Samples, own: Flows) -> Flows: ...

    def count(self, heard: Any, received: Flows, sent: Flows) -> Counts:
        """The metrics that follow from these. At an end, `heard` is None."""


def split_words(bits: Bits, words: dict[str, int]) -> Flows:
    """Gives each flow its number of rows."""
    return dict(zip(words, np.split(bits, np.cumsum(list(words.values()))[:-1]), strict=True))


def random_flows(stages: Stages, frame: Frame) -> Flows:
    return split_words(frame.bits(sum(stages.words.values()), stages.k), stages.words)


def flows_of(sender: str, flows: Flows) -> Flows:
    return {flow: bits for flow, bits in flows.items() if flow[0] == sender[0]}
