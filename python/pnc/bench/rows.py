"""The rows of `pnc bench`. Rates are per second of mean CPU time on one core."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..codes import Code, LdpcCode, RaCode, make_code
from ..radio.air.conditions import Conditions
from ..radio.link.profile import Profile
from ..relaying.demapper import NetworkDemapper
from .ldpc import MATRIX, compare_with_gnuradio, time_fast, time_link
from .radio import time_nodes, time_search
from .relay import RelayFrames
from .timing import time_job
from .udc import time_udc_relay

FOUR_STATE_SNR = -0.9
"""1.5 dB above where the four-state relay's error rate is 1e-3."""
_QC_SNR = -1.05
"""1 dB above where qc-1/2 loses 1% of its frames."""


class Row(NamedTuple):
    """`ratio` is how many times better it is than `against`, which does the same work."""

    name: str
    value: float
    unit: str
    ratio: float | None = None
    against: str = "baseline"


def _symbols(name: str, per_second: float) -> Row:
    return Row(name, per_second / 1e6, "Msymbol/s")


def _bits(name: str, per_second: float) -> Row:
    return Row(name, per_second / 1e6, "Mbit/s")


def _ra_relay_rows(seconds: float) -> Iterator[Row]:
    frames = RelayFrames(RaCode(), (4, -1))
    speed = frames.time(seconds)
    rate = speed.symbols_per_second
    yield _symbols("eight-state RA relay, K = 4096, (4, -1) dB", rate)
    yield Row("the same, iterations", speed.iterations, "on average")
    yield Row("the same, one sweep", frames.time_sweep(seconds) * 1e9, "ns a symbol")
    yield Row("the same, latency of 99% of frames", speed.latency_99 * 1e3, "ms")
    baseline = frames.time_baseline(seconds)
    equal = frames.time(seconds, schedule="flooding", early_stop=False).symbols_per_second
    yield Row("the same, 20 flooding iterations", equal / 1e6, "Msymbol/s", equal / baseline)
    yield _symbols("baseline: those 20 in plain C++", baseline)
    one, two = frames.time_threads(seconds)
    yield _symbols("the relay as a block, by the wall clock", one)
    yield Row("the block with two threads", two / 1e6, "Msymbol/s", two / one, "one thread")
    long = RelayFrames(RaCode(40_960), (4, -1), count=8).time(seconds).symbols_per_second
    yield _symbols("K = 40,960", long)
    four = RelayFrames(frames.code, [FOUR_STATE_SNR] * 2, "bpsk-bpsk", theta=0).time(seconds)
    yield _symbols(f"four-state RA relay, {FOUR_STATE_SNR} dB", four.symbols_per_second)


def _ldpc_relay_rows(seconds: float) -> Iterator[Row]:
    code = make_code("ldpc-relay")
    for states, modulations, snrs in (
        (8, "qpsk-bpsk", (4, -1)),
        (16, "qpsk-qpsk", (6, 6)),
        (64, "16qam-qpsk", (16, 10)),
    ):
        speed = RelayFrames(code, snrs, modulations).time(seconds).symbols_per_second
        yield _symbols(f"{states} states, ldpc-relay, {snrs} dB", speed)
    demapper = NetworkDemapper("16qam-16qam")
    frames = RelayFrames(code, (30, 30), "16qam-16qam", count=8).frames
    duration = time_job(lambda frame: demapper.llrs(*frame, 1), frames, seconds)
    yield _symbols("16QAM-16QAM to XOR LLRs", code.n / duration)


def _fast_relay_rows(seconds: float) -> Iterator[Row]:
    for states, code, modulations, snrs, theta in (
        (8, "ra", "qpsk-bpsk", (4, -1), None),
        (4, "ra", "bpsk-bpsk", (FOUR_STATE_SNR, FOUR_STATE_SNR), 0),
        (8, "qc-1/3", "qpsk-bpsk", (4, -1), None),
        (16, "qc-1/2", "qpsk-qpsk", (7, 7), None),
    ):
        frames = RelayFrames(make_code(code), snrs, modulations, theta)
        exact, fast = frames.time_arithmetics(seconds)
        name = f"fast, {states} states, {code}, {snrs} dB"
        yield Row(name, fast / 1e6, "Msymbol/s", fast / exact, "exact")


def _link_rows(ldpc: Code, seconds: float) -> Iterator[Row]:
    yield _bits("binary RA, Es/N0 = -1 dB", time_link(RaCode(), -1, seconds))
    snr = 2 + 10 * math.log10(ldpc.k / ldpc.n)
    yield _bits(f"binary LDPC ({ldpc.n}, {ldpc.k}), Eb/N0 = 2 dB", time_link(ldpc, snr, seconds))
    fast = time_fast(ldpc, snr, seconds, 1024, batched=True)
    yield _bits(f"the same, fast, {fast.frames} frames a call", fast.bits_per_second)
    fast = time_fast(ldpc, snr - 0.4, 0, 2000, batched=True)
    yield Row("the same at 1.6 dB, frames lost", fast.frame_errors, f"of {fast.frames}")
    fast = time_fast(make_code("qc-1/2"), _QC_SNR, seconds, 64, batched=False)
    yield _bits(f"qc-1/2, fast, one frame a call, Es/N0 = {_QC_SNR:g} dB", fast.bits_per_second)
    if not MATRIX.exists():
        return
    ours, theirs = compare_with_gnuradio(int(300 * seconds) + 1, seconds)
    for name, speed in (("binary LDPC (1800, 902), 2 dB", ours), ("fec.ldpc_decoder", theirs)):
        yield _bits(name, speed.bits_per_second)
        yield Row(f"{name}, frame errors", speed.frame_errors, f"of {speed.frames}")


def _radio_rows(seconds: float) -> Iterator[Row]:
    for role, rate in time_nodes(Profile(), Conditions(), seconds).items():
        yield Row(f"fixed link at (10, 4) dB, node {role}", rate / 1e6, "MS/s")
    links = {
        f"adaptive link at {snrs} dB": Conditions(snr_a=snrs[0], snr_b=snrs[1])
        for snrs in ((3, -2), (10, 4), (4, 10), (20, 14), (30, 30))
    }
    links["aligned link at (20, 20) dB"] = Conditions(snr_a=20, snr_b=20, shared_reference=True)
    for name, conditions in links.items():
        rates = time_nodes(Profile(adaptive=True), conditions, seconds)
        yield Row(f"{name}, relay", rates.pop("relay") / 1e6, "MS/s")
        yield Row("the same, the slower end", min(rates.values()) / 1e6, "MS/s")
    yield Row("an end that searches", time_search(seconds) / 1e6, "MS/s")


def measure(seconds: float, ldpc: Code | None = None) -> Iterator[Row]:
    """Without `ldpc`, a regular (8000, 4000) code with three ones a column, as MacKay's has."""
    yield from _ra_relay_rows(seconds)
    yield from _ldpc_relay_rows(seconds)
    yield from _fast_relay_rows(seconds)
    yield from _link_rows(ldpc or LdpcCode.from_degrees(4000, 8000, {3: 1}), seconds)
    yield _symbols("UDC relay, 48 users, 10 dB", time_udc_relay(48, 10, seconds))
    yield from _radio_rows(seconds)
