"""pnc sim"""

from typing import Any

import click

from ..sim import SCHEMES
from ..sim.experiment import Experiment, load_experiment
from ..sim.runner import finish, prepare
from ..sim.scheme import Scheme
from ..sim.workers import open_workers
from ..support import checks
from .common import progress_bar
from .settings import flags_of
from .show import print_result
from .sweeps import run_options, sweep_options, sweeps_from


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
    @run_options
    def run(quick: bool, **options: Any) -> None:
        experiment = load_experiment(path, quick)
        if experiment.drawing:
            raise ValueError(f"{path} has nothing to simulate; pnc reproduce draws it")
        _run(experiment, options)

    return run


def _scheme_command(scheme: type[Scheme]) -> click.Command:
    @click.command(scheme.name, help=scheme.__doc__, params=flags_of(scheme))
    @sweep_options
    def run(**options: Any) -> None:
        _run(Experiment("", sweeps_from(scheme, options)), options)

    return run
