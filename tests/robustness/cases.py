"""Every stream block, with its ports, its setters, and input for it."""

from typing import Any, NamedTuple

import numpy as np
import pytest
from gnuradio import pnc

from helpers import noise

CODE, LDPC = pnc.RaCode(24), pnc.LdpcCode.from_degrees(24, 72, {2: 0.5, 3: 0.3, 8: 0.2})
K, N, SENT = CODE.k, CODE.n, pnc.Broadcast(CODE).length
HPNC, CODED = pnc.Hpnc("8qam-case2", 0.6, 0.4, 20), pnc.Hpnc("qpsk-bpsk", 1.2, 1.5, code=CODE)
PAIR, MANY = pnc.Udc(2, "df", "hard", k=12), pnc.Udc(20, "af", k=5, detector="recursion")
LATTICE = pnc.Lattice(CODE, 6)
WILD = [np.nan, np.inf, -np.inf, 0, 1e38, -1e38, 1e19, 1e-20, 1e-44]

ITERATIONS = {"set_iterations": [1, 7]}
NOISE = {"set_noise_var": [1e-300, 1e300, 1]}
SNRS = {
    "set_snr_a": [-300, 120],
    "set_snr_b": [-np.inf, 3],
    "set_fading": ["fast", "block", "awgn"],
}
RELAY = ITERATIONS | NOISE | {"set_mapping": ["xor", "distance", "adaptive"]}
LAMBDAS = {"set_link": [pnc.Hpnc("8qam-case2", 3, 0.1, 20), HPNC]}


class Case(NamedTuple):
    """Ports are (kind, items a frame). Outputs without a size are not counted."""

    name: str
    arguments: tuple[Any, ...]
    inputs: list[tuple[str, int]]
    outputs: list[tuple[str, int | None]]
    setters: dict[str, list[Any]] = {}  # noqa: RUF012
    options: dict[str, Any] = {}  # noqa: RUF012

    def make(self):
        return getattr(pnc, self.name)(*self.arguments, **self.options)


def samples(items, ports=1):
    return [("c", items)] * ports


def bits(*items):
    return [("b", count) for count in items]


CASES = [
    Case("encoder", (LDPC,), bits(K), bits(N)),
    Case("decoder", (CODE,), [("f", N)], bits(K), ITERATIONS),
    Case("decoder", (LDPC,), [("f", N)], bits(K), ITERATIONS),
    Case("decoder", (LDPC, 20, "sweep", "packet_len", "fast"), [("f", N)], bits(K), ITERATIONS),
    Case("demapper", ("64qam", 9), samples(9, 2), [("f", 54)], NOISE),
    Case("network_demapper", (9, "16qam-16qam"), samples(9, 3), [("f", 36)], NOISE),
    Case("mapper", ("qpsk", 9), bits(18), samples(9), {"set_modulation": [[3, 1, -3, -1], "qpsk"]}),
    Case("error_counter", (7, 3), bits(7, 7), [("f", 1)] * 2, {"reset": [None]}),
    Case(
        "superposition_channel",
        (9, 3, 0),
        samples(9, 2),
        samples(9, 3),
        SNRS | {"set_theta": [1e9]},
    ),
    Case("broadcast_channel", (9, 3, 0), samples(9), samples(9, 4), SNRS),
    Case(
        "link_channel",
        (9, pnc.Channel([0] * 3, "fast", coherence=2, precoding=True)),
        samples(9, 3),
        samples(9, 4),
        {"set_snrs": [[120, 0, -300]]},
    ),
    Case("relay_decoder", (CODE,), samples(N, 3), [("b", 2 * K), ("f", 1), ("f", 1)], RELAY),
    Case(
        "relay_decoder",
        (LDPC, "qpsk-bpsk", "xor", 5, "flooding", 1, 3),
        samples(N, 3),
        bits(2 * K),
        RELAY,
    ),
    Case(
        "relay_decoder", (CODE,), samples(N, 6), [("f", 2 * K)], {}, {"antennas": 2, "soft": True}
    ),
    Case("relay_decoder", (LDPC,), [("f", 8 * N)], bits(2 * K), ITERATIONS, {"likelihoods": True}),
    Case("routing_relay", (CODE, True), samples(N, 4), samples(N)),
    Case("symbol_relay", (9,), samples(9, 3), samples(9)),
    Case("analog_relay", (), samples(10, 3), [("c", None)] * 2),
    Case("analog_canceller", (), samples(10, 6), [("c", None)] * 2),
    Case("broadcast_mapper", (CODE,), bits(2 * K), samples(SENT)),
    Case("broadcast_demapper", (CODE,), samples(SENT, 2), [("f", 2 * N)], NOISE),
    Case("recovery", (CODE, "a"), bits(2 * K, 2 * K), bits(K)),
    Case("end_decoder", (CODE, "b"), [("f", 2 * N), ("b", K)], bits(2 * K), ITERATIONS),
    Case("lattice_mapper", (LATTICE,), bits(LATTICE.bits), samples(N)),
    Case("lattice_relay", (LATTICE,), samples(N, 3), samples(N), NOISE),
    Case("lattice_end", (LATTICE,), samples(N, 2) + bits(LATTICE.bits), bits(LATTICE.bits), NOISE),
    Case("source_node", (CODE, "8psk"), bits(3 * K), samples(N)),
    Case("relay_node", (CODE,), samples(N, 3), samples(SENT), RELAY),
    Case("end_node", (CODE, "a"), samples(SENT, 2) + bits(2 * K), bits(K), ITERATIONS | NOISE),
    Case("hierarchical_mapper", (HPNC, "a"), bits(40, 20), samples(20), LAMBDAS),
    Case(
        "hpnc_relay", (HPNC,), samples(20, 3) + bits(80), samples(HPNC.length) + bits(20), LAMBDAS
    ),
    Case("hpnc_relay", (CODED,), samples(N, 3) + bits(K), samples(CODED.length) + bits(K)),
    Case(
        "hpnc_demapper",
        (HPNC, "a", True),
        samples(HPNC.length, 2) + bits(40),
        [("f", 20), ("f", 80)],
        LAMBDAS,
    ),
    Case("hpnc_demapper", (CODED, "b"), samples(CODED.length, 2) + bits(K), bits(K)),
    Case("udc_mapper", (PAIR, 1), bits(19), samples(24)),
    Case("udc_relay", (PAIR,), samples(24, 3), samples(36)),
    Case("udc_relay", (MANY,), samples(40, 21), samples(40)),
    Case("udc_end", (PAIR, 0), samples(36, 2) + bits(12), bits(19)),
    Case("udc_end", (MANY, 3, [0, 19]), samples(40, 2) + bits(5), bits(5, 5)),
    Case("burst_modulator", ("a", 50, 10), samples(50), [("c", None)]),
    Case("uplink_receiver", (50,), samples(6000), [("c", None)] * 3),
    Case("downlink_receiver", (50,), samples(6000), [("c", None)] * 2),
    Case("multiuser_modulator", (2, 3, 50, 10), samples(50), [("c", None)]),
    Case("multiuser_receiver", (3, 50), samples(6000), [("c", None)] * 4),
    Case("radio_node", (pnc.Profile(k=512), "relay", "stream"), samples(6000), [("c", None)]),
    Case("radio_node", (pnc.Profile(k=512), "a", "stream"), samples(6000), [("c", None)]),
]
# These hold only stock blocks, whose rounding depends on how a stream is cut.
ANALOG = ("analog_relay", "analog_canceller")
# These hand on what they get; the others must put out only bits and finite numbers.
LINEAR = (
    "superposition_channel",
    "broadcast_channel",
    "link_channel",
    *ANALOG,
    "burst_modulator",
    "multiuser_modulator",
)
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def stream(kind, size, random, wildness):
    if kind == "b":
        return random.integers(0, 256 if wildness else 2, size)
    parts = np.where(
        random.random(2 * size) < wildness,
        random.choice(WILD, 2 * size),
        noise(random, 2 * size).real,
    )
    return parts.view(complex) if kind == "c" else parts[:size]
