"""pnc bench"""

from pathlib import Path
from typing import Any

import click

from .. import simd_target, use_simd_target
from ..bench.rows import Row, measure
from ..codes import LdpcCode
from ..codes.matrix_settings import MatrixSettings
from ..support import checks
from .common import json_option, print_json, print_table
from .settings import flags_of


def _cells(row: Row) -> list[str]:
    ratio = "" if row.ratio is None else f"{row.ratio:.3g} x {row.against}"
    return [row.name, f"{row.value:.3g} {row.unit}", ratio]


@click.command("bench", params=flags_of(MatrixSettings))
@click.option("--seconds", default=2.0, help="How long to time each row.")
@click.option("--simd", help="Another instruction set than the best, such as portable.")
@click.option("--matrix", type=Path, help="A matrix file in place of the (8000, 4000) code.")
@json_option
def command(
    seconds: float, simd: str | None, matrix: Path | None, as_json: bool, **file: Any
) -> None:
    """Time the decoders and the radio's nodes, by mean CPU time on one core."""
    checks.real("seconds", seconds, 0.01, 60)
    if simd:
        use_simd_target(simd)
    rows = list(measure(seconds, LdpcCode.from_file(matrix, **file) if matrix else None))
    if as_json:
        print_json([row._asdict() for row in rows])
    else:
        click.echo(f"SIMD: {simd_target()}")
        print_table([_cells(row) for row in rows], 3)
