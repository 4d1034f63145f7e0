"""Runs a scheme over SNR points.

Frames are counted in order and in tasks of a fixed size, and a point ends only between two tasks.
So the counts are the same wherever, and however many at a time, the tasks run.
"""

import itertools
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..signals.channel import MAX_SNR, MIN_SNR
from ..support import checks
from .result import Curve
from .scheme import Frame, Scheme
from .snrs import MAX_POINTS
from .tally import Point
from .tasks import Task, Workers, pickled

MAX_FRAMES = 10**12
STOPPING_KEYS = ("frames", "errors", "max_frames")


@dataclass(frozen=True)
class Sweep:
    """`frames` runs exactly that many a point. Otherwise a point ends once `errors` frames have
    had an error, or after `max_frames`."""

    scheme: Scheme
    snrs: Sequence[tuple[float, float]]
    seed: int = 0
    frames: int | None = None
    errors: int = 100
    max_frames: int = 5000
    label: str = ""
    variation: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.seed(self.seed)
        checks.whole("the number of points", len(self.snrs), 1, MAX_POINTS)
        for pair in self.snrs:
            for snr in pair:
                checks.real("an SNR in dB", snr, MIN_SNR, MAX_SNR)
        checks.whole("errors", self.errors, 1, MAX_FRAMES)
        checks.whole("max_frames", self.max_frames, 1, MAX_FRAMES)
        if self.frames is not None:
            checks.whole("frames", self.frames, 1, MAX_FRAMES)

    @property
    def budget(self) -> int:
        return self.frames or self.max_frames

    def check(self) -> list[str]:
        """Runs one frame, so that a bad setting is refused before any worker starts. Returns the
        names of its metrics."""
        return self.scheme.check(Frame(*self.snrs[0], self.seed, 0))

    def empty_points(self) -> list[Point]:
        return [Point(snr_a, snr_b) for snr_a, snr_b in self.snrs]

    def empty_curve(self) -> Curve:
        scheme = self.scheme
        # A plot must not take a user's subclass for the scheme whose name it inherits.
        is_ours = type(scheme).__module__.startswith(f"{__package__}.")
        stopping = {key: getattr(self, key) for key in STOPPING_KEYS}
        rule = {"stop_metric": scheme.stop_metric, "frames_per_task": scheme.frames_per_task}
        return Curve(
            self.label or scheme.name,
            self.variation,
            scheme.name if is_ours else f"custom {scheme.name}",
            scheme.settings(),
            scheme.code_record(),
            {"seed": self.seed, **stopping, **rule},
            list(scheme.averages),
            self.empty_points(),
        )

    def share_done(self, points: list[Point]) -> float:
        """Of the frames that all points will need, as their errors so far foretell."""
        needed = (p.frames / self.progress(p) if p.frames else self.budget for p in points)
        return sum(point.frames for point in points) / sum(needed)

    def progress(self, point: Point) -> float:
        """From 0 to 1, which means that the point has ended."""
        tally = point.tallies.get(self.scheme.stop_metric)
        by_errors = tally.frames_hit / self.errors if tally and self.frames is None else 0
        return min(1, max(point.frames / self.budget, by_errors))

    def advance(self, points: list[Point], workers: Workers) -> Generator[Point, None, None]:
        """Brings `points` to their end, and yields each whenever it has grown."""
        if all(self.progress(point) == 1 for point in points):
            return
        tasks = self._tasks(points)
        # A result from an earlier release lacks the newer metrics, and goes on without them.
        counted = {metric for point in points for metric in point.tallies}
        newer = set(self.check()) - counted if counted else set()
        running: deque[tuple[Point, Any]] = deque()
        while True:
            room = workers.tasks_ahead + workers.more_ahead()
            while len(running) < room and (entry := next(tasks, None)):
                running.append((entry[0], workers.submit(entry[1])))
            if not running:
                return
            point, future = running.popleft()
            if self.progress(point) == 1:
                future.cancel()
                continue
            more = workers.wait(future)
            more.tallies = {key: tally for key, tally in more.tallies.items() if key not in newer}
            point.merge(more)
            yield point

    def _tasks(self, points: list[Point]) -> Iterator[tuple[Point, Task]]:
        """First one task of every point, which shows how long each will take; then the rest."""
        scheme, size = pickled(self.scheme), self.scheme.frames_per_task
        firsts = [range(point.frames, self.budget, size) for point in points]
        for part, (point, starts) in itertools.product(
            (slice(1), slice(1, None)), list(zip(points, firsts, strict=True))
        ):
            for first in starts[part]:
                if self.progress(point) == 1:
                    break
                frames = range(first, min(first + size, self.budget))
                yield point, Task(scheme, point.snr_a, point.snr_b, self.seed, frames)
