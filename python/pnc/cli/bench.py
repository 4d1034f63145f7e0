"""pnc bench"""

from collections.abc import Iterator

import click

from .. import checks, simd_target, use_simd_target
from ..bench.ldpc import MATRIX, compare_with_gnuradio
from ..bench.radio import time_relay_chain
from ..bench.relay import RelayFrames
from ..bench.udc import time_udc_relay
from ..codes import RaCode
from .common import json_option, print_json, print_table

Row = tuple[str, float, str]


def _relay_rows(seconds: float) -> Iterator[Row]:
    frames = RelayFrames(RaCode(), (4, -1))
    speed = frames.time(seconds)
    yield "eight-state RA relay, K = 4096, (4, -1) dB", speed.symbols_per_second / 1e6, "Msymbol/s"
    yield "the same, iterations", speed.iterations, "on average"
    yield "the same, latency of 99% of frames", speed.latency_99 * 1e3, "ms"
    yield "the same, as a block", frames.time_block(seconds) / 1e6, "Msymbol/s"


def _ldpc_rows(seconds: float) -> Iterator[Row]:
    if not MATRIX.exists():
        click.echo(f"no LDPC rows: GNU Radio's {MATRIX} is missing", err=True)
        return
    ours, theirs = compare_with_gnuradio(int(300 * seconds) + 1, seconds)
    for name, speed in (("binary LDPC (1800, 902), 2 dB", ours), ("fec.ldpc_decoder", theirs)):
        yield name, speed.bits_per_second / 1e6, "Mbit/s"
        yield f"{name}, frame errors", speed.frame_errors, f"of {speed.frames}"
    yield "ours against fec.ldpc_decoder", ours.bits_per_second / theirs.bits_per_second, "times"


def _udc_rows(seconds: float) -> Iterator[Row]:
    yield "UDC relay, 48 users, 10 dB", time_udc_relay(48, 10, seconds) / 1e6, "Msymbol/s"


def _radio_rows(seconds: float) -> Iterator[Row]:
    yield "over-the-air relay, whole chain", time_relay_chain(seconds) / 1e6, "MS/s"


@click.command("bench")
@click.option("--seconds", default=2.0, help="How long to time each row.")
@click.option("--simd", help="Another instruction set than the best, such as portable.")
@json_option
def command(seconds: float, simd: str | None, as_json: bool) -> None:
    """Time the decoders and the relay's radio chain on one core."""
    checks.real("seconds", seconds, 0.01, 60)
    if simd:
        use_simd_target(simd)
    rows = [
        row for group in (_relay_rows, _ldpc_rows, _udc_rows, _radio_rows) for row in group(seconds)
    ]
    if as_json:
        print_json([dict(zip(("name", "value", "unit"), row, strict=True)) for row in rows])
    else:
        click.echo(f"SIMD: {simd_target()}")
        print_table([[name, f"{value:.3g} {unit}"] for name, value, unit in rows], 2)
