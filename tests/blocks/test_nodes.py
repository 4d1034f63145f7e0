import numpy as np
import pytest
from gnuradio import gr, pnc

from helpers import run_graph, source_of


@pytest.mark.parametrize(
    ("k", "frames", "side_information", "piece"),
    [(4096, 5, True, None), (4096, 3, False, 500), (100_000, 2, True, None), (33, 40, True, 7)],
)
def test_a_whole_experiment_loses_no_frame(k, frames, side_information, piece):
    code, graph, random = pnc.RaCode(k), gr.top_block(), np.random.default_rng(0)
    uplink = pnc.superposition_channel(code.n, 12, 6)
    relay = pnc.relay_node(code)
    downlink = pnc.broadcast_channel(pnc.Broadcast(code).length, 12, 6)
    for port in range(3):
        graph.connect((uplink, port), (relay, port))
    graph.connect(relay, downlink)
    bits = [source_of(random.integers(0, 2, words * k * frames)) for words in (2, 1)]
    counters = [pnc.error_counter(k), pnc.error_counter(2 * k)]
    for i, (end, modulation) in enumerate([("a", "qpsk"), ("b", "bpsk")]):
        receiver = pnc.end_node(code, end, side_information=side_information)
        graph.connect(bits[i], pnc.source_node(code, modulation), (uplink, i))
        graph.connect((downlink, 2 * i), receiver, counters[i])
        graph.connect((downlink, 2 * i + 1), (receiver, 1))
        graph.connect(bits[i], (receiver, 2))
        graph.connect(bits[1 - i], (counters[i], 1))
    run_graph(graph, piece)
    assert [(c.counts().frames, c.counts().bit_errors) for c in counters] == [(frames, 0)] * 2
