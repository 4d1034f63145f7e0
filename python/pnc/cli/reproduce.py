"""pnc reproduce"""

from dataclasses import replace
from pathlib import Path

import click

from ..sim.experiment import Experiment, load_experiment
from ..sim.experiments import find_experiments
from ..sim.figures.curves import draw_result
from ..sim.figures.drawings import draw
from ..sim.figures.output import FORMATS, save_figure
from ..sim.runner import finish, prepare
from ..sim.workers import open_workers
from ..support.files import make_folder
from .common import force_option, print_table, progress_bar, worker_options
from .show import load_and_warn


def _redraw(experiment: Experiment, path: Path, suffix: str) -> Path:
    """The counts are the stored ones, and the title and panels the experiment's."""
    image = path.with_suffix(f".{suffix}")
    if experiment.drawing:
        figure = draw(experiment)
    else:
        stored = load_and_warn(path.with_suffix(".json"))
        figure = draw_result(replace(stored, title=experiment.title, panels=experiment.panels))
    save_figure(figure, image)
    return image


@click.command("reproduce")
@click.argument("name", required=False)
@click.option("--size", default="quick", type=click.Choice(["quick", "full"]))
@click.option(
    "--out", type=Path, help="The folder for results and figures.  [default: results-SIZE]"
)
@click.option("--format", "suffix", default="png", type=click.Choice(FORMATS))
@click.option("--list", "only_list", is_flag=True, help="Print the names, titles and files.")
@click.option("--redraw", is_flag=True, help="Draw the folder's results again, and run nothing.")
@worker_options
@force_option
def command(
    name: str | None,
    size: str,
    out: Path | None,
    suffix: str,
    only_list: bool,
    jobs: int | None,
    scheduler: str | None,
    force: bool,
    redraw: bool,
) -> None:
    """Run and draw the papers' figures: all, a paper's such as udc, or one such as acnc-9.

    NAME may also be an experiment file. What the folder already holds is resumed, or kept.
    """
    experiments = {path: load_experiment(path, size == "quick") for path in find_experiments(name)}
    if only_list:
        print_table([[path.stem, each.title, str(path)] for path, each in experiments.items()], 3)
        return
    if redraw:
        for path, experiment in experiments.items():
            click.echo(_redraw(experiment, (out or Path(f"results-{size}")) / path.name, suffix))
        return
    with open_workers(jobs, scheduler) as workers:
        folder = make_folder(out or f"results-{size}")
        for number, (path, experiment) in enumerate(experiments.items(), 1):
            image, stored = folder / f"{path.stem}.{suffix}", folder / f"{path.stem}.json"
            is_drawn = image.exists() and not force
            if not experiment.drawing:
                result = prepare(experiment, stored, resume=not force, force=force)
                is_drawn = is_drawn and result.complete
                with progress_bar(f"{path.stem} ({number} of {len(experiments)})") as show:
                    finish(experiment, result, workers, stored, show)
            if not is_drawn:
                figure = draw(experiment) if experiment.drawing else draw_result(result)
                save_figure(figure, image)
            click.echo(image)
