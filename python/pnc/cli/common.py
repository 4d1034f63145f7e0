"""What the commands share."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from ..support.decoding import one_line

# Eager, so that the callback of --csv sees it wherever it stands.
json_option = click.option("--json", "as_json", is_flag=True, is_eager=True, help="Print JSON.")
force_option = click.option("--force", is_flag=True, help="Replace existing output.")
report_option = click.option(
    "--report",
    type=Path,
    metavar="FILE",
    help="Write versions, settings, measurements and a second of samples, to send with a question.",
)
seed_option = click.option("--seed", default=0, help="Seed of all randomness.")


def worker_options(function: Any) -> Any:
    jobs = click.option("--jobs", type=int, help="Processes; by default one per core.")
    scheduler = click.option(
        "--scheduler", metavar="ADDRESS", help="Use this Dask cluster instead."
    )
    return jobs(scheduler(function))


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=1, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]], left_aligned: int = 0) -> None:
    rows = [[one_line(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell.ljust(width) if place < left_aligned else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        click.echo("  ".join(cells).rstrip())


def print_record(record: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(record)
    else:
        cells = (f"{v:.4g}" if isinstance(v, float) else str(v) for v in record.values())
        print_table(list(zip(record, cells, strict=True)), 2)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the fraction done. A log gets a line every half minute."""
    interval = 0.2 if sys.stderr.isatty() else 30
    layout = "{desc} {percentage:3.0f}% |{bar:30}| {elapsed} gone, about {remaining} left"
    with tqdm(
        total=1.0,
        desc=title,
        bar_format=layout,
        leave=False,
        mininterval=interval,
        maxinterval=2 * interval,
        miniters=0,
        delay=interval,
        smoothing=0.05,
    ) as bar:

        def show(fraction: float) -> None:
            bar.update(min(fraction, 1) - bar.n)

        yield show
