"""pnc design hpnc"""

import click

from ..hpnc.configuration import Hpnc
from ..hpnc.design import design_hpnc, select_hpnc, throughput, throughput_bound
from ..hpnc.theory import hpnc_theory
from ..hpnc.variants import VARIANT_HELP
from ..signals.channel import FADINGS
from .common import json_option, print_record


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise ValueError(f"{text!r} is not a list of numbers such as 1,1,2,2") from None


@click.command("hpnc")
@click.option("--snr-a", type=float, required=True)
@click.option("--snr-b", type=float, required=True)
@click.option("--channel", type=click.Choice(FADINGS), default="awgn")
@click.option("--variant", default="qpsk-bpsk", help=VARIANT_HELP)
@click.option("--relay-bits", type=int, help="Bits for A in a broadcast slot.")
@click.option(
    "--weights", metavar="AB,BA,AR,RA", help="Of the flows' errors; by default their bits."
)
@click.option("--traffic", metavar="AB,BA,AR,RA", default="1,1,1,1", help="The flows' ratio.")
@click.option("--target", type=float, help="Recommend a variant that meets this bit error rate.")
@json_option
def command(
    snr_a: float,
    snr_b: float,
    channel: str,
    variant: str,
    relay_bits: int | None,
    weights: str | None,
    traffic: str,
    target: float | None,
    as_json: bool,
) -> None:
    """Find H-PNC's best lambdas and their error rates, or with --target the best variant."""
    if target is not None:
        print_record(select_hpnc(snr_a, snr_b, _numbers(traffic), target, channel), as_json)
        return
    importance = _numbers(weights) if weights else None
    lambda1, lambda2 = design_hpnc(snr_a, snr_b, variant, relay_bits, channel, importance)
    link = Hpnc(variant, lambda1, lambda2, 1, relay_bits)
    rates, split = hpnc_theory(link, snr_a, snr_b, channel), link.variant
    record = {"lambda1": lambda1, "lambda2": lambda2} | rates
    if channel != "block":
        record["throughput"] = throughput(split, rates)
    hop_bits = split.ar + split.ab, split.ba
    print_record(
        record | {"throughput_bound": throughput_bound(split, _numbers(traffic), hop_bits)}, as_json
    )
