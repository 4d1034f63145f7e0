"""The flags that say what to measure, which `pnc sim` and `pnc trial` share."""

from pathlib import Path
from typing import Any

import click

from ..sim.experiment import variations
from ..sim.scheme import Scheme
from ..sim.snrs import SNR_KEYS
from ..sim.sweep import STOPPING_KEYS, Sweep
from ..support.settings import check_keys, kinds_of
from .common import force_option, seed_option, worker_options
from .show import output_options


def run_options(function: Any) -> Any:
    for option in (
        output_options,
        force_option,
        click.option("--resume", is_flag=True, help="Go on with the run in that file."),
        click.option("--out", type=Path, help="Keep the result in this JSON file as it grows."),
        worker_options,
    ):
        function = option(function)
    return function


def sweep_options(function: Any) -> Any:
    options = (
        click.option("--snr", metavar="X", help="Both ends: a number, a list 0,2,4 or 0:10:0.5."),
        click.option("--snr-a", metavar="X", help="Between A and the relay."),
        click.option("--snr-b", metavar="X", help="Between B and the relay."),
        click.option("--paired", is_flag=True, help="Take two lists side by side, not as a grid."),
        click.option(
            "--vary", multiple=True, metavar="SETTING=A,B", help="A curve for each value."
        ),
        click.option("--frames", type=int, help="Run exactly this many frames a point."),
        click.option(
            "--errors", default=Sweep.errors, help="Else stop after this many bad frames,"
        ),
        click.option("--max-frames", default=Sweep.max_frames, help="or after this many frames."),
        seed_option,
        run_options,
    )
    for option in reversed(options):
        function = option(function)
    return function


def _values_to_vary(scheme: type[Scheme], texts: tuple[str, ...]) -> dict[str, list[Any]]:
    if not all("=" in text for text in texts):
        raise ValueError("write --vary SETTING=VALUE,VALUE, such as --vary iterations=10,20")
    kinds = kinds_of(scheme)
    lists = check_keys(dict(text.split("=", 1) for text in texts), kinds)
    if len(lists) < len(texts):
        raise ValueError("--vary names one setting twice")
    return {
        key: [click.types.convert_type(kinds[key])(value) for value in values.split(",")]
        for key, values in lists.items()
    }


def varied_settings(scheme: type[Scheme], options: dict[str, Any]) -> list[dict[str, Any]]:
    """For each curve, the settings that --vary gives it."""
    return list(variations(scheme, _values_to_vary(scheme, options["vary"])))


def sweeps_from(scheme: type[Scheme], options: dict[str, Any]) -> list[Sweep]:
    snrs = scheme.snr_points(*(options[key] for key in SNR_KEYS))
    numbers = {key: options[key] for key in ("seed", *STOPPING_KEYS)}
    settings = {key: options[key] for key in kinds_of(scheme)}
    return [
        Sweep(scheme(**settings | variation), snrs, variation=variation, **numbers)
        for variation in varied_settings(scheme, options)
    ]
