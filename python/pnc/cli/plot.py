"""pnc plot"""

import dataclasses
from pathlib import Path

import click

from ..sim.figures.curves import draw_result
from ..sim.figures.output import figure_format, save_figure
from ..sim.result import OVERLAYS, Panel, Result
from ..support.files import check_new
from .common import force_option
from .show import load_and_warn


@click.command("plot")
@click.argument("results", nargs=-1, required=True, type=Path)
@click.option("--out", type=Path, help="A .png, .svg or .pdf file.  [default: RESULT.png]")
@click.option(
    "--metric", help="Such as rer, or a list rer,ber; by default the experiment's choice."
)
@click.option("--overlays", help=f"Any of {','.join(OVERLAYS)}, or none.  [default: theory,limits]")
@click.option("--title")
@force_option
def command(
    results: tuple[Path, ...],
    out: Path | None,
    metric: str | None,
    overlays: str | None,
    title: str | None,
    force: bool,
) -> None:
    """Draw stored results, with their intervals, theory and information-theoretic limits."""
    result, *others = map(load_and_warn, results)
    out = out or results[0].with_suffix(".png")
    figure_format(out)
    check_new(out, force)
    if others:
        curves = [
            dataclasses.replace(curve, label=f"{path.stem}: {curve.label}")
            for path, each in zip(results, [result, *others], strict=True)
            for curve in each.curves
        ]
        result = Result("", curves)
    panels = [Panel(metrics=metric.split(","))] if metric else result.panels or [Panel()]
    if overlays is not None:
        chosen = [name for name in overlays.split(",") if name not in ("none", "")]
        panels = [dataclasses.replace(panel, overlays=chosen) for panel in panels]
    result.title, result.panels = result.title if title is None else title, panels
    save_figure(draw_result(result), out)
    click.echo(out)
