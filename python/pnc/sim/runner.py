"""Runs an experiment, and keeps its result on disk as it grows."""

import contextlib
import dataclasses
import json
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import _native
from ..support import checks
from ..support.files import StrPath, check_new
from ..support.optional import gnuradio_version
from ..support.settings import check_keys, spelled_values
from .experiment import Experiment
from .result import Curve, Result
from .result_file import load_result, save_result
from .scheme import Scheme
from .snrs import Snrs
from .sweep import Sweep
from .tally import Point
from .tasks import Workers
from .workers import open_workers

SECONDS_BETWEEN_SAVES = 1


def _software() -> dict[str, str]:
    return {
        "gr-pnc": _native.version,
        "gnuradio": gnuradio_version(),
        "numpy": np.__version__,
        "simd": _native.simd_target(),
    }


def _with_defaults(stored: dict[str, Any], scheme: Scheme) -> dict[str, Any]:
    """A setting that is newer than a result had its default when that was run."""
    defaults = {}
    for field in dataclasses.fields(scheme):
        if field.name in stored or not field.init:
            continue
        if field.default is not dataclasses.MISSING:
            defaults[field.name] = field.default
        elif field.default_factory is not dataclasses.MISSING:
            defaults[field.name] = field.default_factory()
    # Only a scheme can fill in the defaults that follow from other settings.
    with contextlib.suppress(ValueError):
        filled = dataclasses.replace(scheme, **defaults).settings()
        defaults = {key: filled[key] for key in defaults if key in filled}
    return spelled_values(scheme, stored) | defaults


def _parameters(curve: Curve, scheme: Scheme) -> dict[str, Any]:
    settings = _with_defaults(curve.settings, scheme)
    # The code's digest stands for a matrix file, whose path may differ, and for its positions.
    settings.pop("code", None)
    settings.pop("positions", None)
    snrs = [[point.snr_a, point.snr_b] for point in curve.points]
    named = {"scheme": curve.scheme, **settings, **curve.sweep, "SNRs": snrs, "code": curve.code}
    return json.loads(json.dumps(named, default=repr))


def _differences(stored: Result, wanted: Result, sweeps: list[Sweep]) -> Iterator[str]:
    if len(stored.curves) != len(wanted.curves):
        yield f"{len(stored.curves)} curves, not {len(wanted.curves)}"
    for old, new, sweep in zip(stored.curves, wanted.curves, sweeps, strict=True):
        before, now = _parameters(old, sweep.scheme), _parameters(new, sweep.scheme)
        # Only a trial's result says where it was measured.
        for key in ("trial", *before):
            if before.get(key) != now.get(key):
                yield f"{key} = {before.get(key)!r:.60}, not {now.get(key)!r:.60}"


def _with_stored_positions(sweep: Sweep, stored: Curve) -> Sweep:
    """Releases before 3.0 put a matrix file's message elsewhere, and their runs go on so."""
    scheme: Any = sweep.scheme
    if getattr(scheme, "positions", None) != "auto" or scheme.code_record() == stored.code:
        return sweep
    if stored.settings.get("positions", "triangular") != "triangular":
        return sweep
    return dataclasses.replace(sweep, scheme=dataclasses.replace(scheme, positions="triangular"))


def prepare(
    experiment: Experiment, out: Path | None = None, resume: bool = False, force: bool = False
) -> Result:
    """The result to count on from: an empty one, or what `out` holds. Refuses what is wrong."""
    if resume and (out is None or force):
        raise ValueError("--resume needs --out, and cannot go with --force")
    if out:
        check_new(out, force or resume, "--resume to go on with it, or ")
    stored = load_result(out) if out and resume and out.exists() else None
    if stored and len(stored.curves) == len(experiment.sweeps):
        experiment.sweeps[:] = map(_with_stored_positions, experiment.sweeps, stored.curves)
    curves = [sweep.empty_curve() for sweep in experiment.sweeps]
    result = Result(experiment.title, curves, experiment.panels, [_software()])
    if stored:
        for difference in _differences(stored, result, experiment.sweeps):
            raise ValueError(f"cannot resume {out}: it was run with {difference}")
        for old, new in zip(stored.curves, curves, strict=True):
            new.points = old.points
        is_new = not stored.complete and _software() not in stored.software
        result.software, result.complete = stored.software + [_software()] * is_new, stored.complete
    if not result.complete:
        metrics = {metric for sweep in experiment.sweeps for metric in sweep.check()}
        for panel in experiment.panels:
            check_keys(dict.fromkeys(panel.metrics), metrics)
    return result


def follow(
    result: Result,
    steps: Generator[Callable[[], float], None, None],
    out: Path | None,
    show: Callable[[float], None],
) -> None:
    """Saves a result while `steps` add to it. Each gives a way to tell the share that is done."""

    def save() -> float:
        if out:
            save_result(result, out)
        return time.monotonic()

    saved = shown = save()
    with contextlib.closing(steps):
        for share_done in steps:
            if time.monotonic() > shown + 0.1:
                show(share_done())
                shown = time.monotonic()
            if time.monotonic() > saved + SECONDS_BETWEEN_SAVES:
                saved = save()
    result.complete = True
    save()


def share_done(sweep: Sweep, points: list[Point], sweeps_done: int, sweeps: int) -> float:
    return (sweeps_done + sweep.share_done(points)) / sweeps


def finish(
    experiment: Experiment,
    result: Result,
    workers: Workers,
    out: Path | None = None,
    show: Callable[[float], None] = lambda fraction: None,
) -> None:
    """Runs the frames that `result` lacks. `show` gets the share of the work that is done."""

    def steps() -> Generator[Callable[[], float], None, None]:
        for done, (sweep, curve) in enumerate(zip(experiment.sweeps, result.curves, strict=True)):
            for _ in sweep.advance(curve.points, workers):
                yield partial(share_done, sweep, curve.points, done, len(result.curves))

    if not result.complete:
        follow(result, steps(), out, show)


def sweeps_of(
    schemes: Sequence[Scheme], snrs: tuple[Any, ...], seed: int, stopping: dict[str, Any]
) -> list[Sweep]:
    """Each is named by the settings in which its scheme differs from others of its kind."""
    sweeps = []
    for scheme in schemes:
        checks.instance("a scheme", scheme, Scheme)
        variation = {
            key: value
            for key, value in scheme.settings().items()
            if any(
                type(s) is type(scheme) and getattr(s, key) != getattr(scheme, key) for s in schemes
            )
        }
        sweeps.append(
            Sweep(scheme, scheme.snr_points(*snrs), seed, variation=variation, **stopping)
        )
    return sweeps


def simulate(
    *schemes: Scheme,
    snr: Snrs | None = None,
    snr_a: Snrs | None = None,
    snr_b: Snrs | None = None,
    paired: bool = False,
    frames: int | None = None,
    errors: int = Sweep.errors,
    max_frames: int = Sweep.max_frames,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    resume: bool = False,
    force: bool = False,
) -> Result:
    """`pnc sim` as a function: a curve for each scheme, all on the same noise."""
    stopping = {"frames": frames, "errors": errors, "max_frames": max_frames}
    sweeps = sweeps_of(schemes, (snr, snr_a, snr_b, paired), seed, stopping)
    experiment, path = Experiment("", sweeps), None if out is None else Path(out)
    result = prepare(experiment, path, resume, force)
    with open_workers(jobs, scheduler) as workers:
        finish(experiment, result, workers, path)
    return result
