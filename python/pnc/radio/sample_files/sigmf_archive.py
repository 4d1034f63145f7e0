"""SigMF archives: tar, compressed or not, and zip. Nothing is unpacked to disk.

The `sigmf` library's reader loads a compressed archive whole, and metadata of any size.
"""

import io
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ...support.decoding import damage_to, open_zipped
from ...support.files import MAX_JSON, decode_text, parse_json
from .sample_file import SampleFile, next_bytes
from .sigmf_metadata import describe_sigmf, sigmf_paths

ARCHIVE_ENDINGS = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
TAR_HEADER = tarfile.BLOCKSIZE
_WHAT = "SigMF archive"
_MOST_MEMBERS = 1000
_LONGEST_TAR_HEADER = 2**16


def is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar"


class _BoundedTarInfo(tarfile.TarInfo):
    """tarfile reads long names and extended headers whole, at the size that they state."""

    def _proc_member(self, archive: tarfile.TarFile) -> tarfile.TarInfo:
        if not self.isreg() and self.size > _LONGEST_TAR_HEADER:
            raise ValueError("a header is too long")
        return super()._proc_member(archive)  # type: ignore[misc]


def _members(file: IO[bytes]) -> dict[PurePosixPath, Callable[[], Any]]:
    """A function that opens each."""
    is_zip = file.read(2) == b"PK"
    file.seek(0)
    if is_zip:
        zipped = zipfile.ZipFile(file)
        return {
            PurePosixPath(each.filename): partial(open_zipped, zipped, each)
            for each in zipped.infolist()
        }
    tar = tarfile.TarFile.open(fileobj=file, tarinfo=_BoundedTarInfo)
    return {
        PurePosixPath(each.name): partial(tar.extractfile, each)
        for each in islice(tar, _MOST_MEMBERS)
        if each.isfile()
    }


def describe_archive(path: Path, file: IO[bytes]) -> SampleFile:
    with damage_to(_WHAT):
        members = _members(file)
    # macOS adds a hidden twin of every file.
    metas = [each for each in members if each.suffix == ".sigmf-meta" and each.name[:2] != "._"]
    if len(metas) != 1:
        raise ValueError(f"the archive must hold one recording, not {len(metas)}")
    text = io.BytesIO()
    with damage_to(_WHAT):
        text.writelines(next_bytes(members[metas[0]](), MAX_JSON + 1))
    if text.tell() > MAX_JSON:
        raise ValueError(f"its metadata are larger than the limit of {MAX_JSON >> 20} MiB")
    document = parse_json(decode_text(text.getvalue()), "its .sigmf-meta")
    inner = describe_sigmf(sigmf_paths(Path(metas[0]))[1], document)
    names = (PurePosixPath(inner.data), metas[0].with_suffix(".sigmf-data"))
    if not (name := next((each for each in names if each in members), None)):
        raise ValueError("the archive holds no samples beside its metadata")

    def extract(file: IO[bytes]) -> Iterator[bytes]:
        with damage_to(_WHAT):
            blocks = inner.extract(_members(file)[name]())
        while True:
            with damage_to(_WHAT):
                block = next(blocks, None)
            if block is None:
                return
            yield block

    return replace(inner, data=path, extract=extract)
