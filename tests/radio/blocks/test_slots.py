"""The slot blocks in real flowgraphs, on the virtual air."""

import threading

import numpy as np
import pytest
from gnuradio import blocks, gr, pnc

from helpers import run_graph, source_of, tags_of, wait_until

CODE = pnc.RaCode(512)
LENGTHS = CODE.n, pnc.Broadcast(CODE).length
WORDS = {"a": 2, "b": 1}


class Gate(gr.sync_block):
    def __init__(self):
        super().__init__("gate", [np.complex64], [np.complex64])
        self.is_open = threading.Event()
        self.is_open.set()

    def work(self, inputs, outputs):
        if not self.is_open.wait(0.02):
            return 0
        outputs[0][:] = inputs[0]
        return len(inputs[0])


class Network:
    def __init__(self, timing="timed", frames=None, **conditions):
        self.air, self.graph = pnc.VirtualAir(**conditions), gr.top_block()
        self.receivers, self.counters, self.gates, self.gains = {}, {}, {}, {}
        for role in ("a", "b", "relay"):
            clock = pnc.SlotClock(role, *LENGTHS, timing)
            transmitter, receiver = pnc.slot_transmitter(clock), pnc.slot_receiver(clock)
            where = role, 1e6, timing, self.air.address
            sink = pnc.virtual_sink(*where)
            self.graph.connect(pnc.virtual_source(*where), receiver)
            self.graph.connect(transmitter, sink)
            self.graph.msg_connect(receiver, "progress", sink, "progress")
            self.graph.msg_connect(sink, "async_msgs", receiver, "async_msgs")
            self.receivers[role], self.gates[role] = receiver, Gate()
            self.graph.connect(receiver, self.gates[role])
            if role == "relay":
                self.add_relay(receiver, transmitter)
            else:
                self.add_end(role, receiver, transmitter, frames)

    def add_relay(self, receiver, transmitter):
        relay = pnc.relay_node(CODE, monitor=True)
        self.counters["relay"] = pnc.pattern_counter(2 * CODE.k, "both")
        self.graph.connect(self.gates["relay"], relay, transmitter)
        self.graph.connect((relay, 1), self.counters["relay"])
        for port in (1, 2):
            self.graph.connect((receiver, port), (relay, port))
            self.graph.connect((relay, port + 1), blocks.null_sink(gr.sizeof_float))

    def add_end(self, end, receiver, transmitter, frames):
        other = "b" if end == "a" else "a"
        bits = pnc.pattern_source(WORDS[end] * CODE.k, end)
        if frames:
            source, bits = bits, blocks.head(1, frames * WORDS[end] * CODE.k)
            self.graph.connect(source, bits)
            self.gains[end] = blocks.vector_sink_c()
            self.graph.connect((receiver, 1), self.gains[end])
        decoder = pnc.end_node(CODE, end)
        self.counters[end] = pnc.pattern_counter(WORDS[other] * CODE.k, other)
        self.graph.connect(
            bits, pnc.source_node(CODE, "qpsk" if end == "a" else "bpsk"), transmitter
        )
        self.graph.connect(self.gates[end], decoder, self.counters[end])
        self.graph.connect((receiver, 1), (decoder, 1))
        self.graph.connect(bits, (decoder, 2))

    def let_arrive(self, frames):
        goals = {role: each.counts().frames + frames for role, each in self.counters.items()}
        wait_until(lambda: all(self.counters[r].counts().frames >= goals[r] for r in goals), 100)
        assert [counter.counts().bit_errors for counter in self.counters.values()] == [0, 0, 0]

    def __enter__(self):
        self.graph.start()
        return self

    def __exit__(self, *_):
        self.graph.stop()
        self.graph.wait()
        self.air.close()


@pytest.mark.slow
@pytest.mark.parametrize("timing", ["timed", "stream"])
def test_every_node_counts_no_error_though_bursts_are_dropped(timing):
    with Network(timing, snr_a=14, snr_b=8, paths=1) as network:
        network.let_arrive(20)
        network.air.change(drop=0.1)
        network.let_arrive(100)
    assert all(counter.counts().missed > 10 for counter in network.counters.values())


@pytest.mark.slow
@pytest.mark.parametrize("stalled", ["a", "relay"])
def test_a_stalled_chain_costs_frames_and_never_the_cycle(stalled):
    with Network(snr_a=14, snr_b=8, paths=1) as network:
        network.let_arrive(10)
        network.gates[stalled].is_open.clear()
        status = network.receivers[stalled].status
        counter = "cycles" if stalled == "relay" else "beacons"
        goal = status()[counter] + 200
        wait_until(lambda: status()[counter] > goal, 100)
        network.gates[stalled].is_open.set()
        network.let_arrive(100)
    assert network.counters["b"].counts().missed > 50
    for receiver in network.receivers.values():
        assert (receiver.status()["late"], receiver.status()["frame_errors"]) == (0, 0)


@pytest.mark.slow
def test_an_end_gets_one_frame_for_each_that_it_sent_and_then_finishes():
    with Network(frames=60, drop=0.1) as network:
        wait_until(lambda: all(len(g.data()) == 60 * LENGTHS[1] for g in network.gains.values()))
        cycles = network.receivers["relay"].status()["cycles"]
        wait_until(lambda: network.receivers["relay"].status()["cycles"] > cycles + 100)
        # The ends have left the air, and the relay goes on.
        assert network.receivers["a"].status()["beacons"] < cycles + 20
    for end, sink in network.gains.items():
        tags, is_lost = tags_of(sink), ~np.reshape(sink.data(), (60, -1)).any(axis=1)
        assert tags["pnc_frame"] == [(number * LENGTHS[1], number) for number in range(60)]
        assert tags[f"pnc_frame_{end}"] == tags["pnc_frame"]
        assert [offset for offset, _ in tags["pnc_frame_relay"]] == list(
            np.flatnonzero(~is_lost) * LENGTHS[1]
        )
        assert 3 < is_lost.sum() < 30


@pytest.mark.slow
def test_after_stop_and_start_the_counts_are_right():
    with Network(snr_a=14, snr_b=8, paths=1) as network:
        network.let_arrive(10)
        network.graph.stop()
        network.graph.wait()
        network.graph.start()
        network.let_arrive(20)


def relay_on(samples, transmits=True):
    clock, graph, sink = pnc.SlotClock("relay", 100, 100, "stream"), gr.top_block(), None
    receiver = pnc.slot_receiver(clock)
    graph.connect(source_of(samples), receiver)
    for port in (1, 2):
        graph.connect((receiver, port), blocks.null_sink(gr.sizeof_gr_complex))
    if transmits:
        graph.connect(receiver, pnc.slot_transmitter(clock), sink := blocks.vector_sink_c())
    else:
        graph.connect(receiver, blocks.null_sink(gr.sizeof_gr_complex))
    run_graph(graph)
    return receiver, sink and np.array(sink.data())


def test_the_flowgraph_ends_with_the_radios_samples_however_wild():
    wild = np.random.default_rng(0).choice([np.nan, np.inf, 1e38, 0, 1], 20 * 4096).astype("F")
    receiver, sent = relay_on(wild)
    assert receiver.failure is None
    assert sent.size == 25 * 4096 and np.isfinite(sent).all() and sent.any()


def test_mistakes_are_named():
    receiver, _ = relay_on(np.zeros(50_000, "F"), transmits=False)
    assert "needs a Slot Transmitter" in str(receiver.failure)
    clock = pnc.SlotClock("a", 10, 10)
    pnc.slot_receiver(clock)
    with pytest.raises(ValueError, match="has a Slot Receiver already"):
        pnc.slot_receiver(clock)
    with pytest.raises(ValueError, match="downlink_length must be a whole number from 1 to"):
        pnc.SlotClock("a", 10, 2**20 + 1)
    with pytest.raises(ValueError, match="nearest valid key is 'prefix'"):
        pnc.SlotClock("a", 10, 10, prefx=8)
