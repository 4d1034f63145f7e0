"""pnc show"""

from pathlib import Path
from typing import Any

import click

from ..sim.result import Result
from ..sim.result_file import load_result, result_csv
from ..support.decoding import one_line
from .common import json_option, print_json, print_table


def output_options(function: Any) -> Any:
    def one_format(ctx: click.Context, option: click.Parameter, value: bool) -> bool:
        if value and ctx.params.get("as_json"):
            raise ValueError("choose one of --json and --csv")
        return value

    csv_option = click.option(
        "--csv", "as_csv", is_flag=True, callback=one_format, help="Print CSV."
    )
    return json_option(csv_option(function))


def load_and_warn(path: Path) -> Result:
    result = load_result(path)
    if not result.complete:
        click.echo(f"pnc: the run in {path} is not finished", err=True)
    return result


def print_result(result: Result, as_json: bool, as_csv: bool) -> None:
    if as_json:
        print_json(result.rows())
        return
    if as_csv:
        click.echo(result_csv(result), nl=False)
        return
    for curve in result.curves:
        if len(result.curves) > 1:
            click.echo(f"# {one_line(curve.name)}")
        if rows := curve.rows():
            metrics = [key for key in rows[0] if not key.endswith(("_low", "_high"))]
            columns = [*metrics, *(key for key in rows[0] if key not in metrics)][
                : len(metrics) + 2
            ]
            cells = ([_cell(row.get(key, "")) for key in columns] for row in rows)
            print_table([columns, *cells])


def _cell(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


@click.command("show")
@click.argument("result", type=Path)
@output_options
def command(result: Path, as_json: bool, as_csv: bool) -> None:
    """Print a stored result as a table, JSON or CSV."""
    print_result(load_and_warn(result), as_json, as_csv)
