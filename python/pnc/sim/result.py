"""What an experiment has counted, and how it is to be drawn."""

from dataclasses import dataclass, field
from typing import Any

from ..support import checks
from .intervals import mean_interval, rate_interval
from .tally import Point

Row = dict[str, Any]
OVERLAYS = ("theory", "paper", "limits")
MEASURED_SNRS = ("measured_snr_a", "measured_snr_b", "measured_snr_relay")
"""The means, in dB, that a trial adds to a scheme's metrics."""


@dataclass(frozen=True)
class Panel:
    """One plot of a figure. Without `metrics` it shows each curve's first."""

    title: str = ""
    metrics: list[str] = field(default_factory=list)
    where: dict[str, Any] = field(default_factory=dict)
    """Only points with these values of settings or SNRs."""
    overlays: list[str] = field(default_factory=lambda: ["theory", "limits"])

    def __post_init__(self) -> None:
        for overlay in self.overlays:
            checks.choice("overlay", overlay, OVERLAYS)
        if not all(isinstance(metric, str) for metric in self.metrics):
            raise ValueError("metrics must be a list of names in quotes")


@dataclass
class Curve:
    """One scheme at some SNRs, with all that is needed to run it again."""

    label: str
    variation: dict[str, Any]
    """The settings that tell it from other curves of this label."""
    scheme: str
    settings: dict[str, Any]
    code: dict[str, Any]
    """Its k and n, and a digest of its graph; empty without one."""
    sweep: dict[str, Any]
    """The seed and the rule for stopping."""
    averages: list[str]
    """The metrics that are no rates of errors."""
    points: list[Point]

    @property
    def name(self) -> str:
        return ", ".join([self.label, *(f"{key} {value}" for key, value in self.variation.items())])

    def rows(self) -> list[Row]:
        """For each point that has frames: the metrics, and the ends of their 95% intervals."""
        return [self._row(point) for point in self.points if point.frames]

    def _row(self, point: Point) -> Row:
        row = point.summary()
        for metric, tally in point.tallies.items():
            # A mean may leave out frames, as a measured SNR does those that were missed.
            frames = min(point.frames, tally.out_of)
            if metric not in self.averages:
                interval = rate_interval(tally, frames)
            elif frames > 1:
                interval = mean_interval(tally, frames, is_signed=metric in MEASURED_SNRS)
            else:
                continue
            row[f"{metric}_low"], row[f"{metric}_high"] = interval
        return row


@dataclass
class Result:
    """The curves of one experiment. `complete` is false while it runs or if it was cut short."""

    title: str
    curves: list[Curve]
    panels: list[Panel] = field(default_factory=list)
    software: list[dict[str, str]] = field(default_factory=list)
    complete: bool = False

    def rows(self) -> list[Row]:
        """One dictionary per point. With several curves, each also names its own."""
        if len(self.curves) == 1:
            return self.curves[0].rows()
        return [
            {"curve": curve.name, **curve.variation, **row}
            for curve in self.curves
            for row in curve.rows()
        ]
