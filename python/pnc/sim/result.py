"""What an experiment has counted, and how it is to be drawn."""

import math
from dataclasses import dataclass, field
from typing import Any

import scipy

from ..support import checks
from .intervals import burst_size, mean_interval, rate_interval
from .tally import Point

Row = dict[str, Any]
OVERLAYS = ("theory", "paper", "limits")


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
        points = [point for point in self.points if point.frames]
        rows = [point.summary() for point in points]
        for metric in dict.fromkeys(metric for point in points for metric in point.tallies):
            own = [(p, row) for p, row in zip(points, rows, strict=True) if metric in p.tallies]
            bursts = _nearest_bursts([point for point, _ in own], metric)
            for (point, row), burst in zip(own, bursts, strict=True):
                if metric not in self.averages:
                    interval = rate_interval(point.tallies[metric], point.frames, burst)
                elif point.frames > 1:
                    interval = mean_interval(point.tallies[metric], point.frames)
                else:
                    continue
                row[f"{metric}_low"], row[f"{metric}_high"] = interval
        return rows


def _nearest_bursts(points: list[Point], metric: str) -> list[float]:
    """For each point, the size of a burst at the nearest one that has errors."""
    seen = [point for point in points if point.tallies[metric].total]
    if not seen:
        return [math.inf] * len(points)
    places, wanted = ([(p.snr_a, p.snr_b) for p in some] for some in (seen, points))
    nearest = (seen[index] for index in scipy.spatial.cKDTree(places).query(wanted, p=1)[1])
    return [burst_size(point.tallies[metric], point.frames) for point in nearest]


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
