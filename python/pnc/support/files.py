"""Reading and writing users' files."""

import codecs
import json
import os
import secrets
import shutil
import stat
from collections.abc import Mapping
from pathlib import Path
from typing import Any

StrPath = str | os.PathLike[str]

MAX_JSON = 64 * 2**20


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


def read_text(path: StrPath, limit: int) -> str:
    return decode_text(read_limited(path, limit))


def decode_text(data: bytes) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Bytes of any other encoding become U+FFFD, which is harmless in a comment.
    """
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8"
    return data.decode(encoding, "replace").lstrip("\ufeff")


def read_json(path: StrPath, limit: int = MAX_JSON) -> Any:
    return parse_json(read_text(path, limit), path)


def parse_json(text: str, source: StrPath) -> Any:
    try:
        return json.loads(text.rstrip("\x1a"))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{source} is not valid JSON: {error}") from None


def _writable(path: Path) -> Path:
    """The file itself, behind any symbolic links."""
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        mode = stat.S_IFREG
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from None
    if not stat.S_ISREG(mode):
        kind = {stat.S_IFDIR: "a folder", stat.S_IFIFO: "a named pipe"}.get(
            stat.S_IFMT(mode), "no ordinary file"
        )
        raise ValueError(f"cannot write {path}: it is {kind}")
    target = path.resolve() if path.is_symlink() else path
    if not target.parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {target.parent}")
    return target


def _draft_for(target: Path) -> Path:
    """Its name is short, since the target's may be as long as a name can be."""
    return target.with_name(f".{secrets.token_hex(8)}.part")


def check_new(path: Path, force: bool, other_cure: str = "") -> None:
    """Refuses, before any work is done, a file that cannot or should not be written."""
    draft = _draft_for(_writable(path))
    if path.exists() and not force:
        raise ValueError(
            f"{path} exists; choose another name, or add {other_cure}--force to replace it"
        )
    try:
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from None


def make_folder(path: StrPath) -> Path:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise ValueError(f"cannot make the folder {path}: {error.strerror}") from None
    return Path(path)


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Writes files so that each is complete or untouched, and none changes before all are ready."""
    targets = {path: _writable(path) for path in contents}
    drafts = {path: _draft_for(target) for path, target in targets.items()}
    try:
        for path, data in contents.items():
            with open(drafts[path], "wb") as file:
                if path.exists():
                    shutil.copymode(path, drafts[path])
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(targets[path])
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
