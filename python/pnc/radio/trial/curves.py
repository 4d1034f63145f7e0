"""The curves of one plan, counted together so that they rest on the same frames."""

from dataclasses import dataclass, replace
from typing import Any

from ...sim.result import MEASURED_SNRS, Curve
from ...sim.scheme import Counts
from ...sim.sweep import Sweep
from ...sim.tally import Point

THETA_ERROR = "theta_error"
"""The mean, in degrees, that a relay adds while it holds a theta by feedback."""
FRAMES_A_TASK = 50
"""Each task brings a link up anew, which takes about 15 cycles."""


@dataclass(frozen=True, kw_only=True)
class TrialSweep(Sweep):
    """One curve. `setup` says where and how it was measured, and is kept in the result."""

    setup: dict[str, Any]

    def empty_curve(self) -> Curve:
        curve = super().empty_curve()
        sweep = self.setup | curve.sweep | {"frames_per_task": FRAMES_A_TASK}
        return replace(curve, sweep=sweep, averages=[*curve.averages, *MEASURED_SNRS, THETA_ERROR])


def joined(by_curve: list[Counts]) -> Counts:
    return {
        f"{place}/{metric}": count
        for place, counts in enumerate(by_curve)
        for metric, count in counts.items()
    }


def joint_points(curves: list[Curve]) -> list[Point]:
    points = []
    for same in zip(*(curve.points for curve in curves), strict=True):
        if len({point.frames for point in same}) > 1:
            raise ValueError("these curves share their frames, but have different numbers of them")
        tallies = {
            f"{place}/{metric}": tally
            for place, point in enumerate(same)
            for metric, tally in point.tallies.items()
        }
        points.append(replace(same[0], tallies=tallies))
    return points


def part_of(joint: Point, place: int) -> Point:
    prefix = f"{place}/"
    tallies = {k.removeprefix(prefix): v for k, v in joint.tallies.items() if k.startswith(prefix)}
    return replace(joint, tallies=tallies)


@dataclass(frozen=True, kw_only=True)
class JointSweep(Sweep):
    """On joint points. One ends when it has ended for each of the `curves`."""

    curves: list[TrialSweep]

    def check(self) -> list[str]:
        """The curves have been checked by themselves."""
        return []

    def progress(self, point: Point) -> float:
        return min(each.progress(part_of(point, place)) for place, each in enumerate(self.curves))
