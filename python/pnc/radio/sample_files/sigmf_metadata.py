"""SigMF's metadata, read more leniently than its schema allows, since recorders stray from it."""

import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...support import checks
from ...support.settings import typed_values
from ..link.profile import Profile
from .sample_file import Extract, SampleFile, next_bytes

FORMAT_VERSION = 1
_DATATYPE = re.compile(r"[cr](f32|f64|i8|i16|i32|u8|u16|u32)(_le|_be)?", re.IGNORECASE | re.ASCII)
_MOST_BYTES = 2**56


def sigmf_paths(path: Path) -> tuple[Path, Path]:
    name = re.sub(r"\.sigmf(-meta|-data)?$", "", path.name)
    return path.parent / f"{name}.sigmf-meta", path.parent / f"{name}.sigmf-data"


def _count(table: dict[str, Any], key: str) -> int:
    return checks.whole(key, table.get(key, 0), 0, _MOST_BYTES)


def _headers(document: dict[str, Any]) -> list[tuple[int, int]]:
    """Before which sample each lies, and its bytes."""
    captures = document.get("captures")
    headers = [
        (_count(capture, "core:sample_start"), _count(capture, "core:header_bytes"))
        for capture in (captures if isinstance(captures, list) else [])
        if isinstance(capture, dict) and capture.get("core:header_bytes")
    ]
    if not headers:
        return []
    # Recorders differ in whether they count captures from the dataset's offset.
    offset = _count(document["global"], "core:offset")
    first = offset if offset <= min(headers)[0] else 0
    return [(start - first, size) for start, size in sorted(headers)]


def _without_headers(headers: list[tuple[int, int]], trailing: int, sample_size: int) -> Extract:
    def extract(file: IO[bytes]) -> Iterator[bytes]:
        end = max(file.seek(0, io.SEEK_END) - trailing, 0)
        place, done = file.seek(0), 0
        for start, size in headers:
            before = (start - done) * sample_size
            yield from next_bytes(file, min(before, end - place))
            place, done = file.seek(min(place + before + size, end)), start
        yield from next_bytes(file, end - place)

    return extract if headers or trailing else next_bytes


def describe_sigmf(data: Path, document: Any) -> SampleFile:
    description = document.get("global") if isinstance(document, dict) else None
    if not isinstance(description, dict):
        raise ValueError('this is not SigMF: it has no "global" object')
    datatype = description.get("core:datatype")
    match = _DATATYPE.fullmatch(str(datatype))
    channels = description.get("core:num_channels", 1)
    # The sigmf library describes a WAV file's I and Q as two real channels.
    is_real = match and match[0][0] in "rR"
    if not match or (is_real and channels != 2):
        raise ValueError(f"the datatype {datatype!r:.40} is not one of complex samples")
    if not is_real and channels != 1:
        raise ValueError("a recording must have one channel")
    if (stated := description.get("pnc:version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise ValueError(f"pnc:version is {stated!r:.40}; this release reads {FORMAT_VERSION}")
    kind, order = match[1].lower(), ">" if match[0].lower().endswith("_be") else "<"
    component = np.dtype(f"{order}{kind[0]}{int(kind[1:]) // 8}")
    recorded = typed_values(Profile, {"rate": description.get("core:sample_rate")})
    settings = recorded | typed_values(Profile, description.get("pnc:profile", {}))
    if isinstance(name := description.get("core:dataset"), str):
        data = data.with_name(Path(name).name)
    trailing = _count(description, "core:trailing_bytes")
    extract = _without_headers(_headers(document), trailing, 2 * component.itemsize)
    return SampleFile(data, component, settings, recorded.get("rate"), extract, document)


def schema_fault(document: dict[str, Any]) -> str | None:
    """What the `sigmf` library finds wrong. Not every distribution has it, and none needs it."""
    try:
        from jsonschema import ValidationError
        from sigmf.validate import validate
    except ImportError:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            validate(document)
    except ValidationError as error:
        return f"{'/'.join(map(str, error.path)):.60}: {error.message:.100}".removeprefix(": ")
    return None
