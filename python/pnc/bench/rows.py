"""The rows of `pnc bench`."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..codes import Code, LdpcCode, RaCode
from ..radio.air.conditions import Conditions
from ..radio.link.profile import Profile
from .ldpc import MATRIX, compare_with_gnuradio, time_link
from .radio import time_nodes, time_search
from .relay import RelayFrames
from .udc import time_udc_relay

FOUR_STATE_SNR = -0.9
"""1.5 dB above where the four-state relay's error rate is 1e-3."""


class Row(NamedTuple):
    """`ratio` is how many times better than the baseline it is, unless `against` names another."""

    name: str
    value: float
    unit: str
    ratio: float | None = None
    against: str = "baseline"


def _rate(name: str, per_second: float, unit: str, baseline: float) -> Row:
    return Row(name, per_second / 1e6, unit, per_second / baseline)


def _relay_rows(frames: RelayFrames, baseline: float, seconds: float) -> Iterator[Row]:
    speed, n = frames.time(seconds), frames.code.n
    rate = speed.symbols_per_second
    yield _rate("eight-state RA relay, K = 4096, (4, -1) dB", rate, "Msymbol/s", baseline)
    yield Row("the same, iterations", speed.iterations, "on average")
    sweep = frames.time_sweep(seconds)
    yield Row("the same, one sweep", sweep * 1e9, "ns a symbol", 1 / baseline / 20 / sweep)
    latency = speed.latency_99
    yield Row("the same, latency of 99% of frames", latency * 1e3, "ms", n / baseline / latency)
    one, two = frames.time_threads(seconds)
    yield _rate("the same, as a block", one, "Msymbol/s", baseline)
    yield Row("the block with two threads", two / 1e6, "Msymbol/s", two / one, "one thread")
    one, two = RelayFrames(frames.code, (4, -4), count=8).time_threads(seconds)
    yield Row("the same at (4, -4) dB", two / 1e6, "Msymbol/s", two / one, "one thread")
    long = RelayFrames(RaCode(40_960), (4, -1), count=8).time(seconds).symbols_per_second
    yield Row("K = 40,960, cost", 1e9 / long, "ns a symbol", rate / long, "the cost at K = 4096")
    four = RelayFrames(frames.code, [FOUR_STATE_SNR] * 2, "bpsk-bpsk", theta=0).time(seconds)
    name = f"four-state RA relay, {FOUR_STATE_SNR} dB"
    yield _rate(name, four.symbols_per_second, "Msymbol/s", baseline)


def _link_rows(ldpc: Code, baseline: float, seconds: float) -> Iterator[Row]:
    yield _rate("binary RA, Es/N0 = -1 dB", time_link(RaCode(), -1, seconds), "Mbit/s", baseline)
    snr = 2 + 10 * math.log10(ldpc.k / ldpc.n)
    name = f"binary LDPC ({ldpc.n}, {ldpc.k}), Eb/N0 = 2 dB"
    yield _rate(name, time_link(ldpc, snr, seconds), "Mbit/s", baseline)
    if not MATRIX.exists():
        return
    ours, theirs = compare_with_gnuradio(int(300 * seconds) + 1, seconds)
    for name, speed in (("binary LDPC (1800, 902), 2 dB", ours), ("fec.ldpc_decoder", theirs)):
        yield _rate(name, speed.bits_per_second, "Mbit/s", baseline)
        yield Row(f"{name}, frame errors", speed.frame_errors, f"of {speed.frames}")
    yield Row(
        "ours against fec.ldpc_decoder", ours.bits_per_second / theirs.bits_per_second, "times"
    )


def measure(seconds: float, ldpc: Code | None = None) -> Iterator[Row]:
    """Without `ldpc`, a regular (8000, 4000) code with three ones a column, as MacKay's has."""
    frames = RelayFrames(RaCode(), (4, -1))
    baseline = frames.time_baseline(seconds)
    yield _rate("baseline: plain eight-state flooding", baseline, "Msymbol/s", baseline)
    yield from _relay_rows(frames, baseline, seconds)
    yield from _link_rows(ldpc or LdpcCode.from_degrees(4000, 8000, {3: 1}), baseline, seconds)
    yield _rate(
        "UDC relay, 48 users, 10 dB", time_udc_relay(48, 10, seconds), "Msymbol/s", baseline
    )
    for role, rate in time_nodes(Profile(), Conditions(), seconds).items():
        yield Row(f"over the air, whole chain: {role}", rate / 1e6, "MS/s")
    yield Row("over the air, an end that searches", time_search(seconds) / 1e6, "MS/s")
