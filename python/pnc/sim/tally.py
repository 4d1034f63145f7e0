"""Counts added up over frames."""

from dataclasses import dataclass, field
from typing import Any

from .scheme import Counts


@dataclass
class Tally:
    """One metric. The squares of the frames' counts tell how much errors come in bursts."""

    total: float = 0
    out_of: int = 0
    squares: float = 0
    frames_hit: int = 0

    def merge(self, other: "Tally") -> None:
        self.total += other.total
        self.out_of += other.out_of
        self.squares += other.squares
        self.frames_hit += other.frames_hit

    @property
    def rate(self) -> float:
        return self.total / self.out_of


@dataclass
class Point:
    """What has been counted at one pair of SNRs."""

    snr_a: float
    snr_b: float
    frames: int = 0
    tallies: dict[str, Tally] = field(default_factory=dict)

    def add(self, counts: Counts) -> None:
        self.frames += 1
        for metric, (count, out_of) in counts.items():
            part = count if isinstance(count, float) else int(count)
            tally = Tally(part, int(out_of), part * part, int(part > 0))
            self.tallies.setdefault(metric, Tally()).merge(tally)

    def merge(self, other: "Point") -> None:
        self.frames += other.frames
        for metric, tally in other.tallies.items():
            self.tallies.setdefault(metric, Tally()).merge(tally)

    def summary(self) -> dict[str, Any]:
        rates = {metric: tally.rate for metric, tally in self.tallies.items()}
        return {"snr_a": self.snr_a, "snr_b": self.snr_b, "frames": self.frames, **rates}
