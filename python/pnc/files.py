"""Reading and writing users' files."""

import os
from collections.abc import Mapping
from pathlib import Path

StrPath = str | os.PathLike[str]


def read_limited(path: StrPath, limit: int) -> bytes:
    """A file's bytes; ValueError if it cannot be read or has more than `limit`."""
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    if too_large or len(data) > limit:
        raise ValueError(f"{path} is larger than the limit of {limit / 2**20:g} MiB")
    return data


def make_folder(path: StrPath) -> Path:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise ValueError(f"cannot make the folder {path}: {error.strerror}") from None
    return Path(path)


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Writes files so that each is complete or untouched, and none changes before all are ready."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in contents}
    try:
        for path, data in contents.items():
            if path.is_dir():
                raise ValueError(f"cannot write {path}: it is a folder")
            with open(drafts[path], "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
