"""Letting libraries decode users' files, without their errors or the files' bytes getting out."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

_PLAIN = re.compile(r"[ -\[\]-~]+")


def quoted(word: str) -> str:
    """A piece of a file, fit for a message."""
    return repr(word[:20]) if _PLAIN.fullmatch(word[:20]) else "text that is not plain ASCII"


def one_line(text: str) -> str:
    """With a space for each line end and control character."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


@contextmanager
def damage_to(what: str) -> Iterator[None]:
    """Libraries answer a damaged file with exceptions of any type, and with warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        detail = f" ({str(error)[:100]})" if _PLAIN.fullmatch(str(error)) else ""
        raise ValueError(f"the {what} is damaged{detail}") from None


def open_zipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    """Only of these two methods does `read(size)` unpack no more than it was asked for."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("its members must be stored or deflated")
    return archive.open(member)
