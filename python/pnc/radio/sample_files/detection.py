"""Which kind of file a recording is: SigMF by its name, the others by their first bytes."""

from pathlib import Path

from ...support.files import read_json
from ...support.npy import NPY_MAGIC
from .meta_sink import META_HEADER, describe_meta_sink, is_meta_header
from .npy import describe_npy
from .raw import describe_raw
from .sample_file import SampleFile, reading
from .sigmf_archive import ARCHIVE_ENDINGS, TAR_HEADER, describe_archive, is_tar
from .sigmf_metadata import describe_sigmf, sigmf_paths
from .wav import describe_wav, is_wav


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
    # A look into a pipe would use up its first samples.
    if not path.is_file():
        return describe_raw(path)
    return _by_header(path, path) or _by_header(Path(f"{path}.hdr"), path) or describe_raw(path)


def _by_header(path: Path, data: Path) -> SampleFile | None:
    if not path.is_file():
        return None
    with reading(path) as file:
        head = file.read(max(META_HEADER, TAR_HEADER))
        file.seek(0)
        if is_meta_header(head[:META_HEADER]):
            is_inline = path.suffix != ".hdr"
            return describe_meta_sink(path if is_inline else path.with_suffix(""), file, is_inline)
        if path == data and is_tar(head):
            return describe_archive(path, file)
        if path == data and is_wav(head):
            return describe_wav(path, file)
        if path == data and head.startswith(NPY_MAGIC):
            return describe_npy(path, file)
    return None
