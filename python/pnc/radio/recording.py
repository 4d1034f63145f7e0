"""Recordings of the relay's samples: SigMF, or raw complex64."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .._native import version
from ..support.checks import Samples
from ..support.files import check_new, read_json, write_whole
from ..support.settings import typed_values
from .link.profile import Profile
from .ofdm.detection import CHUNK

FORMAT_VERSION = 1
_DATATYPE = re.compile(r"c(f32|f64|i16|i32|u16|u32)_(le|be)|c(i8|u8)(_le|_be)?")


def _sigmf_paths(path: Path) -> tuple[Path, Path]:
    name = re.sub(r"\.sigmf(-meta|-data)?$", "", path.name)
    return path.parent / f"{name}.sigmf-meta", path.parent / f"{name}.sigmf-data"


class Recorder:
    """The metadata are written first, so a recording that is cut short still opens."""

    def __init__(self, path: Path, profile: Profile, frequency: float | None, force: bool) -> None:
        meta, data = _sigmf_paths(path)
        check_new(meta, force)
        check_new(data, force)
        description = {
            "core:datatype": "cf32_le",
            "core:version": "1.0.0",
            "core:sample_rate": profile.rate,
            "core:recorder": f"gr-pnc {version}",
            "core:extensions": [
                {"name": "pnc", "version": f"{FORMAT_VERSION}.0.0", "optional": True}
            ],
            "pnc:version": FORMAT_VERSION,
            "pnc:profile": profile.settings(),
        }
        capture = {"core:sample_start": 0} | ({"core:frequency": frequency} if frequency else {})
        document = {"global": description, "captures": [capture], "annotations": []}
        write_whole({meta: json.dumps(document, indent=1).encode()})
        self._file = data.open("wb", buffering=0)

    def write(self, chunk: Samples) -> None:
        self._file.write(chunk.astype("<c8", copy=False).tobytes())


@dataclass(frozen=True)
class Recording:
    """`settings` holds what the recording says of the profile."""

    data: Path
    component: np.dtype = field(default_factory=lambda: np.dtype("<f4"))
    settings: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def open(cls, path: Path) -> "Recording":
        meta, data = _sigmf_paths(path)
        if path.suffix == ".sigmf" and path.is_file():
            raise ValueError(f"{path} is a SigMF archive; unpack it first, with tar -xf")
        if not path.suffix.startswith(".sigmf") and (path.exists() or not meta.exists()):
            return cls(path)
        document = read_json(meta)
        try:
            return cls._described(data, document)
        except ValueError as error:
            raise ValueError(f"{meta}: {error}") from None

    @classmethod
    def _described(cls, data: Path, document: Any) -> "Recording":
        description = document.get("global") if isinstance(document, dict) else None
        if not isinstance(description, dict):
            raise ValueError('this is not SigMF: it has no "global" object')
        datatype = description.get("core:datatype")
        if not (match := _DATATYPE.fullmatch(str(datatype))):
            raise ValueError(f"the datatype {datatype!r:.40} is not one of complex samples")
        if description.get("core:num_channels", 1) != 1:
            raise ValueError("a recording must have one channel")
        if (stated := description.get("pnc:version", FORMAT_VERSION)) != FORMAT_VERSION:
            raise ValueError(f"pnc:version is {stated!r:.40}; this release reads {FORMAT_VERSION}")
        kind = match[1] or match[3]
        component = np.dtype(f"{'>' if match[2] == 'be' else '<'}{kind[0]}{int(kind[1:]) // 8}")
        settings = typed_values(Profile, {"rate": description.get("core:sample_rate")})
        settings |= typed_values(Profile, description.get("pnc:profile", {}))
        if isinstance(name := description.get("core:dataset"), str):
            data = data.with_name(Path(name).name)
        return cls(data, component, settings)

    def chunks(self) -> Iterator[Samples]:
        """The last is filled up with zeros. The receiver does not mind the scale."""
        size = 2 * self.component.itemsize
        middle = 2.0 ** (4 * size - 1) if self.component.kind == "u" else 0
        try:
            with self.data.open("rb") as file:
                while block := file.read(CHUNK * size):
                    values = np.frombuffer(block, self.component, len(block) // size * 2)
                    chunk = np.zeros(2 * CHUNK, np.float32)
                    with np.errstate(over="ignore", invalid="ignore"):
                        chunk[: values.size] = values - middle
                    yield chunk.view(np.complex64)
        except OSError as error:
            raise ValueError(f"cannot read {self.data}: {error.strerror}") from None
