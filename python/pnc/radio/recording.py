"""Recordings of the relay's samples. We write SigMF, and read what `sample_files` knows."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .._native import version
from ..support import checks
from ..support.appending import GrowingFile
from ..support.checks import Samples
from ..support.files import check_new, write_whole
from .link.profile import Profile
from .ofdm.detection import Chunker
from .resampling import resampled, resampling_ratio
from .sample_files.detection import describe
from .sample_files.raw import FORMATS
from .sample_files.sample_file import SampleFile
from .sample_files.sigmf_metadata import FORMAT_VERSION, schema_fault, sigmf_paths
from .slots.profile import SlotProfile

__all__ = ["FORMAT_VERSION", "Recorder", "Recording"]


def metadata_of(settings: dict[str, Any], frequency: float | None, more: dict[str, Any]) -> bytes:
    """SigMF's, for samples at the rate of a profile with these settings."""
    description = {
        "core:datatype": "cf32_le",
        "core:version": "1.0.0",
        "core:sample_rate": settings["rate"],
        "core:recorder": f"gr-pnc {version}",
        "core:extensions": [{"name": "pnc", "version": f"{FORMAT_VERSION}.0.0", "optional": True}],
        "pnc:version": FORMAT_VERSION,
        # A recording is read without the key, and says nothing of it.
        "pnc:profile": {key: value for key, value in settings.items() if key != "key_file"},
    }
    capture = {"core:sample_start": 0} | ({"core:frequency": frequency} if frequency else {})
    document = {"global": description | more, "captures": [capture], "annotations": []}
    return json.dumps(document, indent=1).encode()


class Recorder:
    """The metadata are written first, so a recording that is cut short still opens."""

    def __init__(
        self,
        path: Path,
        profile: Profile | SlotProfile,
        frequency: float | None,
        force: bool,
        trial: dict[str, Any] | None = None,
    ) -> None:
        meta, data = sigmf_paths(path)
        check_new(meta, force)
        check_new(data, force)
        more = {"pnc:trial": trial} if trial else {}
        write_whole({meta: metadata_of(profile.settings(), frequency, more)})
        self._file = GrowingFile(data, afresh=True)

    def write(self, chunk: Samples) -> None:
        _write(self._file, chunk)

    def close(self) -> None:
        self._file.close()


def _write(file: GrowingFile, chunk: Samples) -> None:
    file.write(chunk.astype("<c8", copy=False).tobytes())


@contextmanager
def appending_to(path: Path) -> Iterator[Callable[[Samples], None]]:
    """Yields a function that adds samples to what a `Recorder` has begun."""
    with closing(GrowingFile(sigmf_paths(path)[1])) as file:
        yield lambda chunk: _write(file, chunk)


@dataclass(frozen=True)
class Recording(SampleFile):
    """What `is_swapped` has Q before I. `offset` is how far off its carrier it lies, in Hz."""

    is_swapped: bool = False
    offset: float = 0

    @classmethod
    def open(cls, path: Path, format: str | None = None, rate: float | None = None) -> "Recording":
        """`format` and `rate` replace what the file says of its samples, or fails to say."""
        opened = cls(**vars(describe(path)))
        if format is not None:
            opened = replace(opened, component=FORMATS[checks.any_case("format", format, FORMATS)])
        if rate is not None:
            opened = replace(opened, rate=checks.positive("the recording's rate", rate))
        return opened

    @property
    def states_link_rate(self) -> bool:
        return "rate" in self.metadata.get("global", {}).get("pnc:profile", {})

    @property
    def trial(self) -> Any:
        """What `pnc trial` wrote of its plan; None in any other recording."""
        return self.metadata.get("global", {}).get("pnc:trial")

    @property
    def report(self) -> Any:
        """What `--report` wrote beside the samples; None in any other recording."""
        return self.metadata.get("global", {}).get("pnc:report")

    def chunks(self, rate: float | None = None) -> Iterator[Samples]:
        """At `rate`, if both that and the recording's are known. The last is filled with zeros."""
        samples = self.samples()
        if self.is_swapped:
            samples = (1j * piece.conj() for piece in samples)
        if self.offset:
            samples = _retuned(samples, self.offset / (self.rate or rate or Profile.rate))
        return _in_chunks(resampled(samples, resampling_ratio(self.rate, rate)))

    def last_reading(self, rate: float) -> Iterator[Samples]:
        """The same, to the very end. Of a pipe, `chunks` gives only what can be read again."""
        if self.pipe:
            self.pipe.is_released = True
        return self.chunks(rate)

    def own_sample(self, sample: int, rate: float) -> int:
        """Where in the recording a sample of `chunks(rate)` lies."""
        return round(sample / resampling_ratio(self.rate, rate))

    def doubts(self) -> Iterator[str]:
        """What may be wrong with a recording that gave nothing."""
        if self.metadata and (fault := schema_fault(self.metadata)):
            yield f"the metadata are not valid SigMF: {fault}"


def _retuned(pieces: Iterable[Samples], offset: float) -> Iterator[Samples]:
    """By so many cycles a sample. The receiver's DC goes first, or it would become a tone."""
    done = 0
    for piece in filter(len, pieces):
        finite = np.nan_to_num(piece, posinf=0, neginf=0)
        phases = -2 * np.pi * offset * np.arange(done, done + piece.size)
        yield (finite - finite.mean()) * np.exp(1j * phases).astype(np.complex64)
        done += piece.size


def _in_chunks(pieces: Iterable[Samples]) -> Iterator[Samples]:
    chunker = Chunker()
    for piece in pieces:
        yield from chunker.cut(piece)
    yield from chunker.flush(0)
