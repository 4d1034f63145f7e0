"""Which kind of file a recording is: SigMF by its name, the others by their first bytes."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO

from ...codes.matrix_forms.numpy_files import ZIP_MAGIC
from ...support.files import read_json
from ...support.npy import NPY_MAGIC
from .matlab import MATLAB_MAGIC, describe_matlab
from .meta_sink import META_HEADER, describe_meta_sink, is_meta_header
from .npy import describe_npy
from .raw import describe_raw
from .sample_file import SampleFile, reading
from .sigmf_archive import ARCHIVE_ENDINGS, TAR_HEADER, describe_archive, is_tar
from .sigmf_metadata import describe_sigmf, sigmf_paths
from .streams import Opener, Pipe, unpacker_for
from .wav import describe_wav, is_wav

_HEAD = max(META_HEADER, TAR_HEADER)


def describe(path: Path) -> SampleFile:
    if path.name.lower().endswith(ARCHIVE_ENDINGS) and path.is_file():
        with reading(path) as file:
            return describe_archive(path, file)
    meta, data = sigmf_paths(path)
    if path.suffix.startswith(".sigmf") or (not path.exists() and meta.exists()):
        document = read_json(meta)
        try:
            return describe_sigmf(data, document)
        except ValueError as error:
            raise ValueError(f"{meta}: {error}") from None
    if path.is_file():
        return _by_content(path, lambda: path.open("rb"))
    pipe = Pipe(Path("/dev/stdin") if str(path) == "-" else path)
    return replace(_by_content(path, pipe.open), pipe=pipe)


def _by_content(path: Path, opener: Opener) -> SampleFile:
    name = path
    with reading(path, opener) as file:
        unpack = unpacker_for(file.read(_HEAD))
    if unpack:
        name, opener = path.with_suffix(""), _unpacked(opener, unpack)
    with reading(path, opener) as file:
        found = _by_header(path, file)
    if found and path.suffix == ".hdr":
        return found
    found = found or _by_detached_header(path) or replace(describe_raw(name), data=path)
    return replace(found, opener=found.opener or opener)


def _unpacked(opener: Opener, unpack: Callable[[IO[bytes]], IO[bytes]]) -> Opener:
    return lambda: unpack(opener())


def _by_header(path: Path, file: IO[bytes]) -> SampleFile | None:
    head = file.read(_HEAD)
    file.seek(0)
    if is_meta_header(head[:META_HEADER]):
        is_inline = path.suffix != ".hdr"
        return describe_meta_sink(path if is_inline else path.with_suffix(""), file, is_inline)
    if is_tar(head) or head.startswith(ZIP_MAGIC):
        return describe_archive(path, file)
    if is_wav(head):
        return describe_wav(path, file)
    if head.startswith(NPY_MAGIC):
        return describe_npy(path, file)
    return describe_matlab(path, file) if head.startswith(MATLAB_MAGIC) else None


def _by_detached_header(data: Path) -> SampleFile | None:
    path = Path(f"{data}.hdr")
    if not os.path.isfile(path):
        return None
    with reading(path) as file:
        is_header = is_meta_header(file.read(META_HEADER))
        file.seek(0)
        return describe_meta_sink(data, file, is_inline=False) if is_header else None
