"""Frames on a Dask cluster. Dask runs a lost worker's tasks again, with the same counts."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import _native
from .tally import Point
from .tasks import Task, Workers, run_task

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[\w:.%]+\]):(?P<port>\d{1,5})", re.ASCII)
PATIENCE = 30
"""Seconds without a worker before a run gives up."""


def _run_if_same_version(version: str, task: Task) -> Point:
    if _native.version != version:
        raise RuntimeError(f"a Dask worker has gr-pnc {_native.version}, not {version}")
    return run_task(task)


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    if not (match := _ADDRESS.fullmatch(address)) or int(match["port"]) > 65535:
        raise ValueError(f"{address!r:.60} is no scheduler's address, such as tcp://HOST:8786")
    try:
        import distributed
    except ImportError:
        raise ValueError("--scheduler needs Dask. Type: pip install 'dask[distributed]'") from None
    if (
        address.startswith("tls:")
        and not distributed.Security().get_tls_config_for_role("client")["ca_file"]
    ):
        raise ValueError("a tls:// address needs certificates in Dask's own configuration")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except OSError:
        raise RuntimeError(f"no Dask scheduler answers at {address}") from None

    threads = 0

    def wait(future: Any) -> Point:
        nonlocal threads
        idle = 0
        while idle < PATIENCE:
            try:
                threads = sum(client.nthreads().values())
                return future.result(timeout=1)
            except TimeoutError:
                idle = 0 if threads else idle + 1
            except ValueError:
                raise
            except Exception as error:
                raise RuntimeError(
                    f"the cluster at {address} failed: {error!r:.200}. Its scheduler and workers "
                    "must stay up, and import this gr-pnc."
                ) from None
        raise RuntimeError(f"the scheduler at {address} had no worker for {PATIENCE} s")

    def submit(task: Task) -> Any:
        return client.submit(_run_if_same_version, _native.version, task, pure=False)

    with client:
        # Larger and more tasks than for local workers, to hide the round trip to the scheduler.
        yield Workers(submit, 16, wait, lambda: 4 * threads)
