"""Where frames are run: in this process, on all cores, or on a cluster."""

import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager

from ..support import checks
from ..support.processes import exit_after
from .cluster import cluster_workers
from .tally import Point
from .tasks import Task, Workers, run_task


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
    # Forked workers start at once, and do not run a user's script again.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _follow_parent)
    try:
        yield Workers(lambda task: pool.submit(run_task, task), 3 * jobs)
    finally:
        pool.shutdown(cancel_futures=True)


def open_workers(jobs: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is None:
        return local_workers(all_cores() if jobs is None else checks.whole("jobs", jobs, 1, 1024))
    if jobs is not None:
        raise ValueError("choose one of --jobs and --scheduler")
    return cluster_workers(scheduler)
