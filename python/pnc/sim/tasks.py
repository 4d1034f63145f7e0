"""The unit of work of a sweep, and what runs it."""

import pickle
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .scheme import Frame
from .tally import Point

_built = threading.local()


@dataclass(frozen=True)
class Task:
    """Some consecutive frames of one point. The pickled scheme brings its code along."""

    scheme: bytes
    snr_a: float
    snr_b: float
    seed: int
    frames: range


def run_task(task: Task) -> Point:
    if getattr(_built, "scheme", None) != task.scheme:
        _built.trial = pickle.loads(task.scheme).trial()
        _built.scheme = task.scheme
    point = Point(task.snr_a, task.snr_b)
    for number in task.frames:
        point.add(_built.trial(Frame(task.snr_a, task.snr_b, task.seed, number)))
    return point


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Task], Any]
    """Returns a future."""
    tasks_ahead: int
    wait: Callable[[Any], Point] = lambda future: future.result()
