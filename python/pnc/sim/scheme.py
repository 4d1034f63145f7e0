"""What the simulator needs to know of a scheme."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..channel import FADINGS, Channel
from ..settings import check_choices, setting

Counts = dict[str, tuple[float, int]]
"""For each metric of one frame: how many errors, out of how many."""


@dataclass(frozen=True)
class Frame:
    """One frame of one point. All its randomness follows from the seed and its number, so every
    scheme, decoder and SNR meets the same bits and the same noise."""

    snr_a: float
    snr_b: float
    seed: int
    number: int

    def random(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.number])

    def bits(self, words: int, k: int) -> checks.Bits:
        octets = np.frombuffer(self.random().bytes(-(-words * k // 8)), np.uint8)
        return np.unpackbits(octets, count=words * k).reshape(words, k)

    def send(
        self,
        signals: ArrayLike,
        snrs: Sequence[float],
        fading: str,
        theta: float | None = None,
        link: int = 0,
    ) -> tuple[checks.Samples, checks.Samples]:
        """y and the gains, with N0 = 1. Give each use of the channel in a frame its own `link`."""
        return Channel(snrs, fading, theta, self.seed, link).apply(signals, self.number)


def errors(received: ArrayLike, sent: ArrayLike) -> tuple[int, int]:
    wrong = np.not_equal(received, sent)
    return np.count_nonzero(wrong), wrong.size


def pooled(*counts: tuple[float, int]) -> tuple[float, int]:
    return sum(part for part, _ in counts), sum(whole for _, whole in counts)


Trial = Callable[[Frame], Counts]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A scheme's settings. A subclass adds its own and says how to run one frame."""

    name: ClassVar[str] = "custom"
    frames_per_task: ClassVar[int] = 16
    stop_metric: ClassVar[str] = "fer"
    """A point ends when enough frames have had an error of this kind."""

    channel: str = setting("awgn", "Fixed gains, or Rayleigh per symbol or per frame.", FADINGS)

    def __post_init__(self) -> None:
        check_choices(self)

    def trial(self) -> Trial:
        """Builds the decoders, once per process, and returns the function that runs a frame."""
        raise NotImplementedError

    def settings(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
