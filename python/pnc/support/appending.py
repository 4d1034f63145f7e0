"""Files that grow while a job runs, and that a full disk leaves with whole records."""

import contextlib
import warnings
from pathlib import Path


class GrowingFile:
    """A failure ends the job, with a message that names the file."""

    def __init__(self, path: Path, afresh: bool = False) -> None:
        self._path = path
        try:
            self._file = path.open("wb" if afresh else "ab", buffering=0)
        except OSError as error:
            raise ValueError(f"cannot write {path}: {error.strerror}") from None

    def write(self, record: bytes) -> None:
        written = 0
        try:
            while written < len(record):
                written += self._file.write(record[written:])
        except OSError as error:
            # A pipe cannot take back what it was given.
            with contextlib.suppress(OSError):
                self._file.seek(self._file.truncate(self._file.tell() - written))
            raise RuntimeError(f"cannot write {self._path}: {error.strerror}") from None

    def close(self) -> None:
        self._file.close()


class Log(GrowingFile):
    """It only tells of a job, which goes on when it fails. What does not fit is left out."""

    _has_failed = False

    def write(self, record: bytes) -> None:
        try:
            super().write(record)
        except RuntimeError as error:
            if not self._has_failed:
                warnings.warn(f"{error}; going on without what does not fit", stacklevel=2)
            self._has_failed = True
