"""Where frames are run: in this process, or on all cores."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ..processes import exit_after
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


def _run_here(task: Task) -> Future[Point]:
    future: Future[Point] = Future()
    future.set_result(run_task(task))
    return future


def _follow_parent() -> None:
    """Leaves Ctrl-C to the parent, and ends with it even if it is killed."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_after(parent.join)


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(jobs: int) -> Iterator[Workers]:
    if jobs == 1:
        yield Workers(_run_here, 1)
        return
    # Forking lets schemes that a script defines reach the workers.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _follow_parent)
    try:
        yield Workers(lambda task: pool.submit(run_task, task), 3 * jobs)
    finally:
        pool.shutdown(cancel_futures=True)
