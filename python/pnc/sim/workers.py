"""Where frames are run: in this process, on all cores, or on a cluster."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

from .. import _native
from ..support import checks
from ..support.processes import exit_after
from .cluster import cluster_workers
from .tally import Point
from .tasks import Task, Workers, run_task


def _run_here(task: Task) -> Future[Point]:
    future: Future[Point] = Future()
    future.set_result(run_task(task))
    return future


class _Worker(SpawnProcess):
    """A new interpreter, since a fork of a process with threads may deadlock."""

    def start(self) -> None:
        # Hidden, a user's script is not run again; its schemes travel by value.
        script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        # The worker inherits the mask, and so leaves Ctrl-C to us from its first moment.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        # The worker would be told of a start method, such as joblib's, that it does not know.
        method = multiprocessing.get_start_method(allow_none=True)
        multiprocessing.set_start_method("spawn", force=True)
        try:
            super().start()
        finally:
            multiprocessing.set_start_method(method, force=True)
            sys.modules["__main__"] = script
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class _WorkerContext(SpawnContext):
    def __init__(self) -> None:
        self.workers: list[_Worker] = []

    def Process(self, **arguments: Any) -> _Worker:  # type: ignore[override]
        self.workers.append(_Worker(**arguments))
        return self.workers[-1]

    def kill(self) -> None:
        for worker in self.workers:
            if worker.is_alive():
                worker.kill()


def _follow_parent(simd_target: str) -> None:
    """Computes as the parent does, and ends with it even if it is killed."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    _native.use_simd_target(simd_target)
    exit_after(parent.join)


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(jobs: int) -> Iterator[Workers]:
    # A worker of a multiprocessing.Pool may have no children.
    if jobs == 1 or multiprocessing.current_process().daemon:
        yield Workers(_run_here, 1)
        return
    context = _WorkerContext()
    pool = ProcessPoolExecutor(jobs, context, _follow_parent, (_native.simd_target(),))
    try:
        yield Workers(lambda task: pool.submit(run_task, task), 3 * jobs)
    except BaseException:
        # Their tasks may take minutes, and nobody waits for the counts.
        context.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def open_workers(jobs: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is None:
        return local_workers(all_cores() if jobs is None else checks.whole("jobs", jobs, 1, 1024))
    if jobs is not None:
        raise ValueError("choose one of --jobs and --scheduler")
    return cluster_workers(scheduler)
