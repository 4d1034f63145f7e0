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
from ..support.processes import FOLLOW_STDIN

_GIVE_UP_CYCLES = 200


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
        for role, data in (("relay", None), *zip("ab", files, strict=True)):
            node = {"device": address, "timing": timing, "log": folder / f"{role}.log"}
            if data is not None:
                (folder / role).write_bytes(data)
                node |= {"send": folder / role, "receive": folder / f"at_{role}"}
                node["give_up"] = _GIVE_UP_CYCLES
            start(f"node {role}", ["node", role, "--quiet"], node | profile.settings())

        while any(running[f"node {end}"].poll() != 0 for end in "ab"):
            check()
            received = sum(_last_status(folder / f"{end}.log").get("bytes", 0) for end in "ab")
            on_progress(received / (sum(map(len, files)) + 1))
            time.sleep(0.1)
        ends = [_last_status(folder / f"{end}.log") for end in "ab"]
        return Exchanged(
            (folder / "at_a").read_bytes(),
            (folder / "at_b").read_bytes(),
            max(status["sent"] for status in ends),
            sum(status["resent"] for status in ends),
        )
