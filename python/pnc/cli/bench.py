"""pnc bench"""

import click

from .. import checks, simd_target, use_simd_target
from ..bench.ldpc import compare_with_gnuradio
from ..bench.relay import RelayFrames
from ..codes import RaCode
from .common import json_option, print_json, print_table


@click.command("bench")
@click.option("--seconds", default=2.0, help="How long to time each row.")
@click.option("--simd", help="Another instruction set than the best, such as portable.")
@json_option
def command(seconds: float, simd: str | None, as_json: bool) -> None:
    """Time the decoders on this machine."""
    checks.real("seconds", seconds, 0.01, 3600)
    if simd:
        use_simd_target(simd)
    frames = RelayFrames(RaCode(), (4, -1))
    rows = {
        "eight-state RA relay, (4, -1) dB": frames.time(seconds).symbols_per_second / 1e6,
        "the same, as a block": frames.time_block(seconds) / 1e6,
    }
    click.echo(compare_with_gnuradio(int(150 * seconds) + 1, seconds))
    if as_json:
        print_json(rows)
    else:
        click.echo(f"SIMD: {simd_target()}")
        print_table([[name, f"{value:.1f} Msymbol/s"] for name, value in rows.items()], 1)
