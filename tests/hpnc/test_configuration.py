import itertools

import numpy as np
import pytest
from gnuradio import blocks, gr, pnc
from gnuradio.pnc.hpnc.variants import VARIANTS, make_variant

from helpers import assert_refused, noise, run_block, run_graph, run_pnc, source_of

EVERY = [
    *((name, None) for name in (*VARIANTS, "4-1-3", "4-2-3")),
    ("8qam-case1", 1),
    ("8qam-case2", 1),
]


def scaled(points):
    return np.divide(points, np.sqrt(np.mean(np.abs(points) ** 2)))


def test_the_constellations_are_the_papers():
    link = pnc.Hpnc("qpsk-bpsk", 2, 3)
    assert np.allclose(link.points_a, scaled([1 + 2j, -1 + 2j, -1 - 2j, 1 - 2j]))
    assert np.allclose(link.points_relay, scaled([1 + 3j, -1 + 3j, 1 - 3j, -1 - 3j]))
    link = pnc.Hpnc("8qam-case1", 3, 2)
    first = [-3 + 3j, -1 + 3j, 3 + 3j, 3 + 1j, -3 - 3j, -3 - 1j, 3 - 3j, 1 - 3j]
    assert np.allclose(link.points_a, scaled(first))
    assert np.allclose(
        link.points_relay, scaled([x + y for x in (1, -1) for y in (3j, 1j, -3j, -1j)])
    )


@pytest.mark.parametrize("theta", [np.pi / 2, 3 * np.pi / 2])
def test_table_1_keeps_the_farther_points_apart(theta):
    link, h_b = pnc.Hpnc("8qam-case2", 0.6, k=1), 0.2 * np.exp(1j * theta)
    points = (link.points_a[:, None] + h_b * link.points_b).ravel()
    least = [
        abs(points[:, None] - points)[np.not_equal.outer(table * 2, table * 2)].min()
        for table in link.variant.tables
    ]
    assert link.receive([0], 1, h_b, 1).map == np.argmax(least) == (theta > np.pi)


@pytest.mark.parametrize("code", [None, pnc.RaCode(256), pnc.make_code("ldpc-0.4")])
@pytest.mark.parametrize(("variant", "relay_bits"), EVERY)
def test_four_byte_streams_cross_a_flowgraph(variant, relay_bits, code):
    link, graph = pnc.Hpnc(variant, 1.7, 1.5, 1000, relay_bits, code), gr.top_block()
    random, flows = np.random.default_rng(0), [flow for flow, words in link.words.items() if words]
    data = {flow: random.integers(0, 256, 6 * link.words[flow] * link.k // 8) for flow in flows}
    bits = {flow: blocks.unpack_k_bits_bb(8) for flow in flows}
    mappers = [pnc.hierarchical_mapper(link, end) for end in "ab"]
    ends, relay = [pnc.hpnc_demapper(link, end) for end in "ab"], pnc.hpnc_relay(link)
    uplink = pnc.superposition_channel(link.n, 50, 25)
    downlink = pnc.broadcast_channel(link.length, 50, 25)
    for port in range(3):
        graph.connect((uplink, port), (relay, port))
    graph.connect(relay, downlink)
    for i, flow in enumerate(("ab", "ba")):
        graph.connect(mappers[i], (uplink, i))
        graph.connect((downlink, 2 * i), ends[i])
        graph.connect((downlink, 2 * i + 1), (ends[i], 1))
        graph.connect(bits[flow], (ends[i], 2))
    entries = {"ab": mappers[0], "ba": mappers[1], "ar": (mappers[0], 1), "ra": (relay, 3)}
    exits = {"ab": ends[1], "ba": ends[0], "ar": (relay, 1), "ra": (ends[0], 1)}
    sinks = {flow: blocks.vector_sink_b() for flow in flows}
    for flow in flows:
        graph.connect(source_of(data[flow]), bits[flow], entries[flow])
        graph.connect(exits[flow], blocks.pack_k_bits_bb(8), sinks[flow])
    run_graph(graph)
    assert {f: sink.data() for f, sink in sinks.items()} == {f: d.tolist() for f, d in data.items()}


def test_soft_output_equals_brute_force():
    link, random = pnc.Hpnc("8qam-case2", 0.6, 0.7, k=20), np.random.default_rng(0)
    own = random.integers(0, 2, (2, 20))
    y = link.broadcast(link.receive(noise(random, 20), 1, -1j, 1), np.zeros((4, 20)))
    y[-40:] = noise(random, 40)
    likelihood = np.exp(-(abs(y[-40:].reshape(2, 20, 1) - link.points_relay) ** 2) / 0.8)
    odds = np.zeros((2, 20))
    for i, b, first, second in itertools.product(range(20), range(2), range(4), range(4)):
        s_n = link.variant.tables[1][4 * own[0, i] + 2 * own[1, i] + b]
        odds[b, i] += (
            likelihood[0, i, 4 * (s_n >> 1) + first] * likelihood[1, i, 4 * (s_n & 1) + second]
        )
    block = pnc.hpnc_demapper(link, "a", soft=True, noise_var=0.8)
    other, from_relay = run_block(block, [y, np.ones_like(y), own], "ff")
    assert np.allclose(other.data, np.log(odds[0] / odds[1]), atol=1e-3)
    last = np.log(likelihood[1, :, 0::2].sum(1) / likelihood[1, :, 1::2].sum(1))
    assert np.allclose(from_relay.data[-20:], last, atol=1e-3)
    assert np.array_equal(link.demap("a", y, 1, 0.8, own, soft=True)[0][0], other.data)


def test_set_link_changes_the_lambdas_only():
    mapper = pnc.hierarchical_mapper(pnc.Hpnc(k=1), "a")
    mapper.set_link(pnc.Hpnc(lambda1=3, k=1))
    (out,) = run_block(mapper, [[0], [0]], "c")
    assert np.allclose(out.data, scaled([1 + 3j]))
    with pytest.raises(ValueError, match="cannot change"):
        pnc.hpnc_relay(pnc.Hpnc()).set_link(pnc.Hpnc("8qam-case1"))


def test_a_users_own_map():
    link = pnc.Hpnc(k=1, maps=[[[1, 0], [0, 1], [1, 0], [0, 1]]])
    y = 9 * link.map_a([1], [0]) + link.map_b([0])
    assert link.receive(y, 9, 1, 1).network.tolist() == [[1]]
    with pytest.raises(ValueError, match="Latin square .* S_ba = 0"):
        make_variant("qpsk-bpsk", maps=[[[0, 1], [0, 1]]])
    with pytest.raises(ValueError, match="H-PNC constraint"):
        make_variant("qpsk-bpsk", maps=[[[0, 1], [1, 0], [1, 0], [0, 1]]])
    with pytest.raises(ValueError, match="linear"):
        pnc.Hpnc(code=pnc.RaCode(8), maps=[[[1, 0], [0, 1]]])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--lambda1 0", "lambda1 must be above 0"),
        ("--lambda2 -1", "lambda2 must be above 0"),
        ("--variant 2-2-1", "impossible"),
        ("--variant 3-1-3", "impossible"),
        ("--variant qam", "unknown variant"),
        ("--relay-bits 2", "relay_bits"),
        ("--variant 8qam-case1 --lambda1 1", "coincide"),
    ],
)
def test_bad_settings(flags, cause):
    assert_refused(run_pnc("sim", "hpnc", "--snr", 10, *flags.split()), cause)
