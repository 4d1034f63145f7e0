"""pnc sim"""

from typing import Any

import click

from .. import checks
from ..sim import SCHEMES, P2p
from ..sim.scheme import Scheme
from ..sim.snrs import snr_points
from ..sim.sweep import Sweep
from ..sim.workers import all_cores, local_workers
from .common import json_option, print_json, print_table, progress_bar, seed_option
from .settings import flags_of


@click.group("sim", subcommand_metavar="SCHEME [ARGS]...")
def command() -> None:
    """Measure a scheme's error rates over SNRs."""


def _scheme_command(scheme: type[Scheme]) -> click.Command:
    @click.command(scheme.name, help=scheme.__doc__, params=flags_of(scheme))
    @click.option("--snr", metavar="X", help="Both ends: a number, a list 0,2,4 or 0:10:0.5.")
    @click.option("--snr-a", metavar="X", help="Between A and the relay.")
    @click.option("--snr-b", metavar="X", help="Between B and the relay.")
    @click.option("--paired", is_flag=True, help="Take two lists side by side, not as a grid.")
    @click.option("--frames", type=int, help="Run exactly this many frames a point.")
    @click.option("--errors", default=Sweep.errors, help="Else stop after this many bad frames,")
    @click.option("--max-frames", default=Sweep.max_frames, help="or after this many frames.")
    @seed_option
    @click.option("--jobs", type=int, help="Processes; by default one per core.")
    @json_option
    def run(as_json: bool, jobs: int | None, **options: Any) -> None:
        if scheme is P2p and options["snr_b"] is None and options["snr"] is None:
            options["snr"], options["snr_a"] = options["snr_a"], None
        snrs = snr_points(*(options.pop(key) for key in ("snr", "snr_a", "snr_b", "paired")))
        limits = {key: options.pop(key) for key in ("seed", "frames", "errors", "max_frames")}
        sweep = Sweep(scheme(**options), snrs, **limits)
        sweep.check()
        points = sweep.empty_points()
        jobs = all_cores() if jobs is None else checks.whole("jobs", jobs, 1, 1024)
        with local_workers(jobs) as workers, progress_bar(scheme.name) as show:
            for _ in sweep.advance(points, workers):
                show(sum(map(sweep.progress, points)) / len(points))
        rows = [point.summary() for point in points]
        if as_json:
            print_json(rows)
        else:
            print_table(
                [list(rows[0]), *([f"{value:.4g}" for value in row.values()] for row in rows)]
            )

    return run


for _scheme in SCHEMES.values():
    command.add_command(_scheme_command(_scheme))
