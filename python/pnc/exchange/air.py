"""Files over the virtual air, which runs with the three nodes as four processes."""

import dataclasses
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from ..radio.air.conditions import Conditions
from ..radio.envelope import Exchanged, ExchangeFailed
from ..radio.link.profile import Profile
from ..support.files import write_whole
from ..support.processes import FOLLOW_STDIN

_GIVE_UP_CYCLES = 200
_FLOWS = (("a", "b"), ("b", "a"), ("a", "relay"), ("relay", "a"))


def _suffix(peer: str) -> str:
    return "_relay" if peer == "relay" else ""


def _flags(settings: dict[str, Any]) -> list[str]:
    flags = []
    for key, value in settings.items():
        name = key.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{name}" if value else f"--no-{name}")
        elif value is not None:
            flags.append(f"--{name}={value}")
    return flags


def _last_status(log: Path) -> dict[str, Any]:
    with suppress(OSError, IndexError, ValueError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 4096))
        return json.loads(file.read().splitlines()[-1])
    return {}


def exchange_over_air(
    files: Sequence[bytes],
    profile: Profile,
    conditions: Conditions,
    timing: str = "timed",
    on_progress: Callable[[float], None] = lambda fraction: None,
) -> Exchanged:
    """The files are A's and B's, and then perhaps A's for the relay and the relay's for A."""
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="pnc-")))
        running: dict[str, subprocess.Popen[str]] = {}

        def start(name: str, command: list[str], settings: dict[str, Any]) -> None:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "pnc_launcher", *command, *_flags(settings)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=cleanup.enter_context(open(folder / f"{name}.errors", "w")),
                text=True,
                env=os.environ | {FOLLOW_STDIN: "1", "PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,
            )
            running[name] = cleanup.enter_context(process)
            cleanup.callback(process.kill)

        def check() -> None:
            for name, process in running.items():
                if process.poll():
                    lines = (folder / f"{name}.errors").read_text().splitlines() or ["it died"]
                    raise ExchangeFailed(f"{name} failed: {lines[-1].removeprefix('pnc: ')}")

        air = {"address": "tcp://127.0.0.1:*", "rate": profile.rate}
        start("the air", ["air"], air | dataclasses.asdict(conditions))
        announced = running["the air"].stdout
        assert announced is not None
        address = announced.readline().strip()
        nodes: dict[str, dict[str, Any]] = {role: {} for role in ("relay", "a", "b")}
        for (sender, receiver), data in zip(_FLOWS, files, strict=False):
            write_whole({folder / f"{sender}-{receiver}": data})
            nodes[sender]["send" + _suffix(receiver)] = folder / f"{sender}-{receiver}"
            nodes[receiver]["receive" + _suffix(sender)] = folder / f"{sender}-{receiver}.got"
        for role, node in nodes.items():
            node |= {"device": address, "timing": timing, "log": folder / f"{role}.log"}
            node["give_up"] = _GIVE_UP_CYCLES
            start(f"node {role}", ["node", role, "--quiet"], node | profile.settings())

        while any(running[f"node {end}"].poll() != 0 for end in "ab"):
            check()
            statuses = [_last_status(folder / f"{role}.log") for role in nodes]
            received = sum(s.get(key, 0) for s in statuses for key in ("bytes", "bytes_relay"))
            on_progress(received / (sum(map(len, files)) + 1))
            time.sleep(0.1)
        ends = [_last_status(folder / f"{end}.log") for end in "ab"]
        at_b, at_a, *more = (
            (folder / f"{s}-{r}.got").read_bytes() for s, r in _FLOWS[: len(files)]
        )
        frames = max(status["sent"] for status in ends)
        return Exchanged(at_a, at_b, frames, sum(status["resent"] for status in ends), *more)
