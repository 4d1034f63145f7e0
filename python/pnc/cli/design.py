"""pnc design"""

from pathlib import Path
from typing import Any

import click

from ..codes import LdpcCode
from ..codes.design import design_degrees
from ..codes.protograph_design import design_protograph, threshold
from ..relaying.exit_chart import exit_chart
from ..sim.figures.exit_chart import draw_exit_chart
from ..sim.figures.map_regions import draw_map_regions
from ..sim.figures.output import figure_format, save_figure
from ..support import checks
from ..support.files import check_new
from . import design_hpnc, design_udc
from .common import force_option, json_option, print_record, progress_bar, seed_option


@click.group("design")
def command() -> None:
    """Design maps, codes and constellations, and chart the decoder."""


@command.command("map")
@click.option("--modulations", default="qpsk-bpsk", help="A's and B's.")
@click.option("--max-gamma", default=1.5, help="The largest abs(h_b / h_a) shown.")
@click.option("--out", type=Path, help="A .png, .svg or .pdf file.  [default: map-MODULATIONS.png]")
@force_option
def design_map(modulations: str, max_gamma: float, out: Path | None, force: bool) -> None:
    """Draw the best network map over (gamma, theta), with the singular fade states."""
    out = out or Path(f"map-{modulations}.png")
    figure_format(out)
    check_new(out, force)
    save_figure(draw_map_regions(modulations, checks.real("max-gamma", max_gamma, 0.01, 100)), out)
    click.echo(out)


@command.command("exit")
@click.option("--snr-a", type=float, required=True, help="Es/N0 in dB.")
@click.option("--snr-b", type=float, required=True, help="Es/N0 in dB.")
@click.option("--modulations", default="qpsk-bpsk", help="A's and B's.")
@click.option("--theta", default=0.0, help="Phase of h_b / h_a.")
@click.option("--mapping", default="distance", help="distance, xor, or c1, c2, ...")
@click.option("-q", "--q", default=3, help="Repetitions of the RA code.")
@click.option("--iterations", default=50, help="The most that the trajectory may take.")
@click.option("--out", type=Path, default="exit.png", help="A .png, .svg or .pdf file.")
@seed_option
@force_option
@json_option
def design_exit(out: Path, force: bool, as_json: bool, **options: Any) -> None:
    """Measure and draw the EXIT chart of the relay's decoder for an RA code."""
    figure_format(out)
    check_new(out, force)
    chart = exit_chart(**options)
    title = "{modulations} at {snr_a:g} and {snr_b:g} dB, theta {theta:g}".format(**options)
    save_figure(draw_exit_chart(chart, title), out)
    record = {"map": chart.mapping, "converges": chart.converges}
    record |= {"iterations": len(chart.trajectory), "figure": str(out)}
    for name in ("accumulator", "repetition", "trajectory") if as_json else ():
        record[name] = getattr(chart, name).round(4).tolist()
    print_record(record, as_json)


@command.command("code")
@click.option("--rate", type=float, required=True)
@click.option("--max-degree", default=12, help="Of a column.")
@click.option("--gap", default=0.01, help="Width of the EXIT tunnel; wider converges sooner.")
@click.option("--out", type=Path, help="Also build the code, and write it as an alist file.")
@click.option("-k", default=4096, help="Information bits of that code.")
@seed_option
@force_option
@json_option
def design_code(
    rate: float,
    max_degree: int,
    gap: float,
    out: Path | None,
    k: int,
    seed: int,
    force: bool,
    as_json: bool,
) -> None:
    """Find an LDPC degree distribution from EXIT charts."""
    if out:
        check_new(out, force)
    degrees, snr = design_degrees(rate, max_degree, gap)
    if out:
        LdpcCode.from_degrees(k, round(k / rate), degrees, seed).write_alist(out)
    print_record({"degrees": degrees, "snr": round(snr, 2)}, as_json)


@command.command("protograph")
@click.option("-k", default=8, help="Columns of information.")
@click.option("-n", default=24, help="Columns that are transmitted.")
@click.option("--punctured", default=1, help="Columns that are not.")
@click.option("--sweeps", default=18, help="That the decoder may take.")
@click.option("--generations", default=400, help="Of the search.")
@click.option("--encodable", is_flag=True, help="For pnc.QcCode, which encodes in linear time.")
@seed_option
@json_option
def design_graph(as_json: bool, **options: Any) -> None:
    """Find a protograph by density evolution, for pnc.LdpcCode.from_protograph."""
    with progress_bar("design") as show:
        found = design_protograph(**options, show=show)
    snr = round(threshold(found, options["sweeps"]), 2)
    print_record({"rows": list(found.rows), "punctured": found.punctured, "snr": snr}, as_json)


command.add_command(design_hpnc.command)
command.add_command(design_udc.command)
