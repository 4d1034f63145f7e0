"""What the simulator needs to know of a scheme."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..codes import Code
from ..signals.channel import FADINGS, Channel
from ..support import checks
from ..support.settings import check_choices, setting
from .snrs import Snrs, snr_points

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


def throughput(flows: Sequence[tuple[int, int]], symbols: int) -> tuple[int, int]:
    """The bits of the frames without an error, given each flow's `errors`, over the symbols."""
    return sum(bits for wrong, bits in flows if not wrong), symbols


Trial = Callable[[Frame], Counts]
Trials = Callable[[Sequence[Frame]], list[Counts]]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A scheme's settings. A subclass adds its own and says how to run one frame."""

    name: ClassVar[str] = "custom"
    frames_per_task: ClassVar[int] = 16
    stop_metric: ClassVar[str] = "fer"
    """A point ends when enough frames have had an error of this kind."""
    averages: ClassVar[tuple[str, ...]] = ("iterations",)
    """The metrics that are no rates of errors."""

    channel: str = setting("awgn", "Fixed gains, or Rayleigh per symbol or per frame.", FADINGS)

    def __post_init__(self) -> None:
        check_choices(self)

    def trial(self) -> Trial:
        """Builds the decoders, once per process, and returns the function that runs a frame."""
        raise NotImplementedError

    def trials(self) -> Trials:
        """The same for the frames of one task, which a scheme may decode together."""
        run = self.trial()
        return lambda frames: list(map(run, frames))

    def settings(self) -> dict[str, Any]:
        """As a result keeps them. A code that was built in Python is only described."""
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {key: repr(v) if isinstance(v, Code) else v for key, v in values.items()}

    def check(self, frame: Frame) -> list[str]:
        """Runs a frame to find what is wrong, and returns the names of the metrics."""
        counts = self.trial()(frame)
        if not isinstance(counts, Mapping) or self.stop_metric not in counts:
            raise ValueError(f"a trial must return a dictionary that has {self.stop_metric!r}")
        for metric, pair in counts.items():
            is_pair = np.shape(pair) == (2,) and np.isfinite(pair).all() and pair[1] >= 1
            if not is_pair or not (metric in self.averages or 0 <= pair[0] <= pair[1]):
                raise ValueError(f"{metric} must be (errors, out of how many), not {pair!r:.40}")
        return list(counts)

    @classmethod
    def snr_points(
        cls, snr: Snrs | None, snr_a: Snrs | None, snr_b: Snrs | None, paired: bool
    ) -> list[tuple[float, float]]:
        return snr_points(snr, snr_a, snr_b, paired)

    def code_record(self) -> dict[str, Any]:
        """What a result keeps of the channel code; see `record_of`."""
        return {}

    def theory(self, point: Mapping[str, float]) -> dict[str, float]:
        """Exact values of some metrics at a point of a result."""
        return {}

    def paper_theory(self, point: Mapping[str, float]) -> dict[str, float]:
        """The same by the paper's approximations."""
        return {}

    def constrained_rates(self, snr_a: float, snr_b: float) -> dict[str, float]:
        """The highest code rates, by kind of decoding."""
        return {}


def record_of(code: Code) -> dict[str, Any]:
    """Its sizes, and a digest that tells it from other codes, whatever file it came from."""
    probe = np.frombuffer(hashlib.shake_128().digest(16 * code.k), np.uint8) & 1
    words = code.encode(probe.reshape(16, code.k))
    return {"k": code.k, "n": code.n, "digest": hashlib.sha256(words.tobytes()).hexdigest()[:16]}
