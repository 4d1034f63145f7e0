"""The unit of work of a sweep, and what runs it."""

import pickle
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from importlib.machinery import PathFinder
from typing import Any

import cloudpickle

from .scheme import Frame, Scheme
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


def _is_importable(name: str) -> bool:
    """Whether another process would find this module by its name."""
    package = name.partition(".")[0]
    spec = PathFinder.find_spec(package)
    return spec is not None and spec.origin == getattr(sys.modules.get(package), "__file__", None)


def pickled(scheme: Scheme) -> bytes:
    """With the classes themselves, where their modules were loaded from a path, as a test's is."""
    names = {kind.__module__ for kind in type(scheme).__mro__ if issubclass(kind, Scheme)}
    names = (names & sys.modules.keys()) - cloudpickle.cloudpickle.list_registry_pickle_by_value()
    by_value = [sys.modules[name] for name in names if not _is_importable(name)]
    for module in by_value:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(scheme)
    finally:
        for module in by_value:
            cloudpickle.unregister_pickle_by_value(module)


def run_task(task: Task) -> Point:
    if getattr(_built, "scheme", None) != task.scheme:
        _built.trials = pickle.loads(task.scheme).trials()
        _built.scheme = task.scheme
    point = Point(task.snr_a, task.snr_b)
    for counts in _built.trials([Frame(task.snr_a, task.snr_b, task.seed, n) for n in task.frames]):
        point.add(counts)
    return point


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Task], Any]
    """Returns a future."""
    tasks_ahead: int
    wait: Callable[[Any], Point] = lambda future: future.result()
    more_ahead: Callable[[], int] = lambda: 0
    """For workers whose number changes during a run."""
