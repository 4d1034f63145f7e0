"""The probe ports of a radio node, against a channel that the test knows."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pnc
from gnuradio.pnc.radio.blocks import probes

from helpers import noise, run_graph, run_python, source_of

TAPS = {"a": [1, 0.3], "b": [0.4j]}
NOISE = 1.2e-3


@pytest.fixture(autouse=True)
def one_relay_session(monkeypatch):
    """A relay hears only the ends that answer its own run."""
    monkeypatch.setattr("gnuradio.pnc.radio.link.relay.new_session", lambda: 7)


def uplink_of(profile):
    """What the relay hears of a loaded link on TAPS."""
    nodes = {role: pnc.make_node(profile, role) for role in ("a", "b", "relay")}
    sent, heard = {role: np.zeros(10**6, np.complex64) for role in nodes}, []
    for end in "ab":
        assert all(nodes[end].send(bytes(60_000)) for _ in range(3))
    random = np.random.default_rng(0)
    for now in range(4000, 700_000, 4000):
        up = sum(np.convolve(sent[e][now - 1 : now + 4000], TAPS[e])[1:4001] for e in "ab")
        heard.append(up + noise(random, 4000, NOISE))
        down = sent["relay"][now : now + 4000] + noise(random, 4000, NOISE)
        for role, node in nodes.items():
            for burst in node.process(heard[-1] if role == "relay" else down):
                sent[role][4000 + burst.start :][: burst.samples.size] = burst.samples
    return np.concatenate(heard)


def probed(profile, ports):
    graph, node = gr.top_block(), pnc.radio_node(profile, "relay", "stream")
    graph.connect(source_of(uplink_of(profile)), node, blocks.null_sink(8))
    stores = {port: blocks.message_debug() for port in ports}
    for port, store in stores.items():
        graph.msg_connect(node, port, store, "store")
    run_graph(graph)
    return {
        port: [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]
        for port, store in stores.items()
    }


@pytest.mark.parametrize("profile", [pnc.Profile(), pnc.Profile(rung="qpsk-qpsk 3/4")])
def test_the_probes_show_the_channel(profile):
    got = probed(profile, probes.PORTS)
    record, waveform = got["frames"][-1], profile.waveform
    assert (record["node"], record["lost"]) == ("relay", 0) and record["bits"] > 10_000
    response_a, response_b, noises = (got[port][-1][1] for port in probes.PORTS[1:4])
    true_a = np.fft.fft(TAPS["a"], waveform.carriers)[waveform.frequencies]
    assert np.allclose(abs(response_b / response_a), abs(0.4 / true_a), rtol=0.1)
    assert noises.mean() == pytest.approx(NOISE, rel=0.3)

    a, b = map(pnc.constellation, record["modulations"].split("-"))
    symbols = got["symbols"][-1][1]

    def miss(state):
        return np.mean(abs(symbols[:, None] - (a[:, None] + state * b).ravel()).min(axis=1) ** 2)

    assert symbols.size > 200
    assert miss(record["fade_state"]) < 0.7 * miss(record["fade_state"] * np.exp(0.7j))


def test_an_unconnected_probe_does_no_work(monkeypatch):
    monkeypatch.setattr(probes, "equalised", None)
    assert len(probed(pnc.Profile(), ["frames"])["frames"]) > 3


@pytest.mark.slow
def test_the_monitor_names_what_it_is_told_and_ignores_the_rest():
    script = """
        import os
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        import pmt
        from PyQt5 import Qt
        from gnuradio import pnc
        app, monitor = Qt.QApplication([]), pnc.link_monitor()
        frame = {"node": "relay", "time": 1.0, "rung": "qpsk-bpsk", "cells": 1, "lost": 0}
        frame |= {"bits": 9, "map": "c2", "modulations": "qpsk-bpsk", "fade_state": 0.7j}
        for message in (frame, 5, {"time": "x"}, {"node": "relay"}, frame | {"time": 2.0}):
            monitor._keep_frame(pmt.to_pmt(message))
        monitor._keep_status(pmt.to_pmt({"node": "a", "time": 2.0, "warning": "<b>a tone"}))
        monitor.redraw()
        print(monitor.widget.headline.text(), monitor.widget.warning.text(), sep="; ")
    """
    assert run_python(script) == "Uplink qpsk-bpsk, map c2; At A: <b>a tone\n"
