"""One file that a user can send us: a SigMF archive with a second of samples, and all that we know
of the radio. It holds no key, and names no host, user or folder."""

import contextlib
import getpass
import io
import os
import platform
import re
import tarfile
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr

from .. import _native
from ..support.checks import Samples
from ..support.files import check_new, write_whole
from .devices.hardware import driver_of
from .link.profile import Profile, Radio
from .recording import metadata_of

MOST_SAMPLES = 2**23
_HARMLESS_KEYS = ("driver", "type", "product")
"""Of device arguments. Of the others only numbers are kept, since any may name a host or a file."""
_LEFT_OUT = "..."


class Report:
    """`findings` are the caller's to fill."""

    def __init__(self, profile: Profile, radio: Radio) -> None:
        self.profile, self.radio = profile, radio
        self.findings: dict[str, Any] = {}
        self._chunks: deque[Samples] = deque()
        self._kept, self._wanted = 0, min(round(profile.rate), MOST_SAMPLES)

    def keep(self, chunk: Samples) -> None:
        """The last second stays."""
        self._chunks.append(chunk.copy())
        self._kept += chunk.size
        while self._kept - self._chunks[0].size >= self._wanted:
            self._kept -= self._chunks.popleft().size

    def archive(self) -> bytes:
        samples = np.concatenate([np.zeros(0, "<c8"), *self._chunks])[-self._wanted :]
        link = self.profile.settings() | {"name": ""}
        if os.path.isfile(link["code"]):
            link["code"] = Path(link["code"]).name
        radio = vars(self.radio) | {
            key: _harmless(getattr(self.radio, key)) for key in ("device", "stream_args")
        }
        report = {"versions": _versions(self.radio), "radio": radio, **self.findings}
        metadata = metadata_of(link, self.radio.frequency, {"pnc:report": report})
        file = io.BytesIO()
        with tarfile.open(fileobj=file, mode="w", format=tarfile.PAX_FORMAT) as tar:
            for ending, content in (("meta", metadata), ("data", samples.tobytes())):
                member = tarfile.TarInfo(f"report/report.sigmf-{ending}")
                member.size = len(content)
                tar.addfile(member, io.BytesIO(content))
        return file.getvalue()

    def add_status(self, status: dict[str, Any]) -> None:
        """A `problem` may quote an address, and the counters tell of it too."""
        self.findings["status"] = {key: value for key, value in status.items() if key != "problem"}

    def add_failure(self, error: BaseException) -> None:
        text = str(error).replace(repr(self.radio.device), repr(_harmless(self.radio.device)))
        private = [platform.node(), *self.radio.device_keys.values()]
        with contextlib.suppress(KeyError, OSError):
            private.append(getpass.getuser())
        kept = {self.radio.device_keys.get(key) for key in _HARMLESS_KEYS}
        text = re.sub(r"(?<![\w:/])(~|\.*)/[^\s'\"]+", _LEFT_OUT, text)
        for word in sorted(set(private) - kept, key=len, reverse=True):
            if len(word) > 2:
                text = re.sub(rf"(?<!\w){re.escape(word)}(?!\w)", _LEFT_OUT, text)
        self.findings["failure"] = text


@contextlib.contextmanager
def reporting(path: Path | None, profile: Profile, radio: Radio, force: bool) -> Iterator[Report]:
    """It is written however the work ends, for a failure is when it is needed most."""
    if path:
        check_new(path, force)
    report = Report(profile, radio)
    try:
        yield report
    except (ValueError, RuntimeError, OSError) as error:
        report.add_failure(error)
        raise
    finally:
        if path:
            write_whole({path: report.archive()})


def _harmless(arguments: str) -> str:
    pairs = []
    for key, _, value in (pair.strip().partition("=") for pair in arguments.split(",") if pair):
        is_number = key != "serial" and re.fullmatch(r"-?\d+(\.\d*)?(e[-+]?\d+)?", value)
        if value:
            pairs.append(f"{key}={value if is_number or key in _HARMLESS_KEYS else _LEFT_OUT}")
        else:
            pairs.append(_LEFT_OUT)
    return ",".join(pairs)


def _versions(radio: Radio) -> dict[str, Any]:
    versions = {
        "gr-pnc": _native.version,
        "gnuradio": gr.version(),
        "python": platform.python_version(),
        "numpy": np.__version__,
        "machine": f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores",
        "simd": _native.simd_target(),
    }
    with contextlib.suppress(OSError):
        versions["system"] = platform.freedesktop_os_release()["PRETTY_NAME"]
    if radio.radio != "virtual":
        with contextlib.suppress(ImportError):
            versions[radio.radio] = driver_of(radio).version()
    return versions
