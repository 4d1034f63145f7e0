"""pnc demo"""

import math
import time

import click
import numpy as np

from .. import simd_target
from ..bench.relay import RelayFrames
from ..codes import RaCode
from ..exchange.flowgraph import IdealLink
from ..exchange.ideal import exchange
from ..radio.air.conditions import Conditions
from ..radio.air.rig import Rig
from ..radio.link.profile import Profile
from ..sim import Cohepnc
from ..sim.scheme import Frame, pooled

_RISING_SNRS = ((3, -2), (7, 1), (10, 4), (15, 9), (20, 14), (26, 22), (30, 30))


@click.command("demo")
@click.option("--link", type=click.Choice(["ideal", "air"]), default="ideal")
def command(link: str) -> None:
    """Exchange data through a flowgraph, show why the map must adapt, and time the decoder.

    With --link air, watch the radio link follow a rising SNR instead.
    """
    if link == "air":
        _rising_snr()
        return
    _exchange()
    _singular_fade_state()
    _speed()


def _exchange() -> None:
    click.echo("1. A (QPSK, 6 dB) and B (BPSK, 0 dB) send at once through a GNU Radio flowgraph.")
    random = np.random.default_rng(0)
    data_a, data_b = random.bytes(200_000), random.bytes(100_000)
    started = time.perf_counter()
    result = exchange([data_a, data_b], IdealLink(6, 0))
    if (result.at_a, result.at_b) != (data_b, data_a):
        raise RuntimeError("the data that arrived are not the data that were sent")
    click.echo(
        f"   B has A's {len(data_a):,} bytes and A has B's {len(data_b):,}, verified byte for "
        f"byte, after {result.frames} frames and {time.perf_counter() - started:.1f} s.\n"
    )


def _singular_fade_state() -> None:
    click.echo("2. At a singular fade state (theta = 0, gamma = 0.707) points coincide at any SNR.")
    for mapping in ("xor", "adaptive"):
        run = Cohepnc(mapping=mapping, theta=0).trial()
        frames = [Frame(20 + 10 * math.log10(2), 20, 0, number) for number in range(20)]
        wrong, bits = pooled(*(run(frame)["rer"] for frame in frames))
        click.echo(f"   {mapping:8} map, 20 dB: {wrong:6,} of the relay's {bits:,} bits are wrong")
    click.echo()


def _speed() -> None:
    click.echo(f"3. The eight-state relay decoder at (4, -1) dB, on one core with {simd_target()}:")
    speed = RelayFrames(RaCode(), (4, -1)).time(seconds=1)
    click.echo(f"   {speed.symbols_per_second / 1e6:.1f} Msymbol/s")


def _rising_snr() -> None:
    click.echo("Three virtual radios at 1 MS/s, loaded both ways. The SNRs rise every 6 seconds.")
    click.echo("In the last row the radios share a 10 MHz reference.")
    click.echo("A rung is a constellation and a code rate. Goodput counts both directions.\n")
    row = "{:>9}  {:7}  {:28}  {:13}  {:>6}  {:>7}".format
    click.echo(row("SNR a, b", "mode", "uplink rung", "downlink rung", "kbit/s", "routing"))
    rigs = [Rig(Profile(adaptive=True, protocol=p), Conditions()) for p in ("pnc", "four-slot")]
    steps = [(*snrs, False) for snrs in _RISING_SNRS] + [(*_RISING_SNRS[-1], True)]
    for snr_a, snr_b, is_shared in steps:
        for rig in rigs:
            rig.medium.change(snr_a=snr_a, snr_b=snr_b, shared_reference=is_shared)
        # A lost cell holds back those behind it, so a short window would count them in lumps.
        goodputs = [round(rig.goodput(70, settling=50) / 1e3) for rig in rigs]
        shown = (rigs[0].relay.status()[key] for key in ("mode", "rung", "downlink"))
        click.echo(row(f"{snr_a}, {snr_b}", *shown, *goodputs))
