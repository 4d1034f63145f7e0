"""Timing a job over prepared inputs."""

import itertools
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from ..support.checks import Floats

T = TypeVar("T")


def time_each(job: Callable[[T], Any], inputs: Sequence[T], seconds: float) -> Floats:
    """The CPU time of every call, going round the inputs in whole passes for about `seconds`."""
    job(inputs[0])
    durations: list[float] = []
    deadline = time.perf_counter() + seconds
    for item in itertools.cycle(inputs):
        if time.perf_counter() > deadline and durations and len(durations) % len(inputs) == 0:
            break
        started = time.thread_time()
        job(item)
        durations.append(time.thread_time() - started)
    return np.array(durations)


def undisturbed(durations: Floats, inputs: int) -> float:
    """The mean over the inputs of each one's shortest call, which flatters, so `pnc bench` does not
    report it. It stays for programs written against 1.1."""
    return float(durations.reshape(-1, inputs).min(axis=0).mean())


def time_job(job: Callable[[T], Any], inputs: Sequence[T], seconds: float) -> float:
    """The mean CPU time of a call."""
    return float(time_each(job, inputs, seconds).mean())
