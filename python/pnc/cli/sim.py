"""pnc sim"""

from pathlib import Path
from typing import Any

import click

from ..sim import SCHEMES
from ..sim.experiment import Experiment, load_experiment, variations
from ..sim.runner import finish, prepare
from ..sim.scheme import Scheme
from ..sim.snrs import SNR_KEYS
from ..sim.sweep import STOPPING_KEYS, Sweep
from ..sim.workers import open_workers
from ..support import checks
from ..support.settings import check_keys, kinds_of
from .common import force_option, progress_bar, seed_option, worker_options
from .settings import flags_of
from .show import output_options, print_result


class _Schemes(click.Group):
    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name.lower().endswith(".toml"):
            return _file_command(name)
        return _scheme_command(SCHEMES[checks.any_case("scheme", name, SCHEMES)])

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SCHEMES)


@click.group("sim", cls=_Schemes, subcommand_metavar="SCHEME|EXPERIMENT.toml [ARGS]...")
def command() -> None:
    """Measure a scheme's error rates over SNRs, or run an experiment file."""


def _run_options(function: Any) -> Any:
    for option in (
        output_options,
        force_option,
        click.option("--resume", is_flag=True, help="Go on with the run in that file."),
        click.option("--out", type=Path, help="Keep the result in this JSON file as it grows."),
        worker_options,
    ):
        function = option(function)
    return function


def _run(experiment: Experiment, options: dict[str, Any]) -> None:
    result = prepare(experiment, options["out"], options["resume"], options["force"])
    with (
        open_workers(options["jobs"], options["scheduler"]) as workers,
        progress_bar("sim") as show,
    ):
        finish(experiment, result, workers, options["out"], show)
    print_result(result, options["as_json"], options["as_csv"])


def _file_command(path: str) -> click.Command:
    @click.command(path, help="Run an experiment file.")
    @click.option("--quick", is_flag=True, help="Stop points as its [quick] table says.")
    @_run_options
    def run(quick: bool, **options: Any) -> None:
        experiment = load_experiment(path, quick)
        if experiment.drawing:
            raise ValueError(f"{path} has nothing to simulate; pnc reproduce draws it")
        _run(experiment, options)

    return run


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


def _scheme_command(scheme: type[Scheme]) -> click.Command:
    @click.command(scheme.name, help=scheme.__doc__, params=flags_of(scheme))
    @click.option("--snr", metavar="X", help="Both ends: a number, a list 0,2,4 or 0:10:0.5.")
    @click.option("--snr-a", metavar="X", help="Between A and the relay.")
    @click.option("--snr-b", metavar="X", help="Between B and the relay.")
    @click.option("--paired", is_flag=True, help="Take two lists side by side, not as a grid.")
    @click.option("--vary", multiple=True, metavar="SETTING=A,B", help="A curve for each value.")
    @click.option("--frames", type=int, help="Run exactly this many frames a point.")
    @click.option("--errors", default=Sweep.errors, help="Else stop after this many bad frames,")
    @click.option("--max-frames", default=Sweep.max_frames, help="or after this many frames.")
    @seed_option
    @_run_options
    def run(vary: tuple[str, ...], **options: Any) -> None:
        snrs = scheme.snr_points(*(options[key] for key in SNR_KEYS))
        numbers = {key: options[key] for key in ("seed", *STOPPING_KEYS)}
        settings = {key: options[key] for key in kinds_of(scheme)}
        sweeps = [
            Sweep(scheme(**settings | variation), snrs, variation=variation, **numbers)
            for variation in variations(scheme, _values_to_vary(scheme, vary))
        ]
        _run(Experiment("", sweeps), options)

    return run
