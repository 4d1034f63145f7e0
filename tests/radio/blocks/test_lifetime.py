"""The radio's blocks are Python: they must outlive their names, restart, and drain."""

import gc

import numpy as np
import pmt
import pytest
from gnuradio import blocks, channels, gr, pnc

from helpers import ROOT, put_on_air, run_block, run_graph, run_python, source_of, wait_until


def test_blocks_made_inside_connect_run():
    printed = run_python(
        """
        import gc
        from gnuradio import blocks, gr, pnc
        top, sink, air = gr.top_block(), blocks.vector_sink_c(), pnc.VirtualAir(paced=False)
        top.connect(blocks.vector_source_c([1] * 768), pnc.burst_modulator("a", 768), sink)
        node = lambda: pnc.radio_node(pnc.Profile(), "relay", "stream")
        top.connect(blocks.vector_source_c([0] * 9000), node(), blocks.null_sink(8))
        for role in ("a", "b", "relay"):
            where = role, 1e6, "stream", air.address
            top.connect(pnc.virtual_source(*where), blocks.head(8, 99), pnc.virtual_sink(*where))
        gc.collect()
        top.run()
        print(len(sink.data()))
        """
    )
    assert int(printed) == 32 * 80 + 8192


def test_such_a_block_is_freed_with_its_flowgraph():
    def alive():
        gc.collect(), gc.collect()
        return sum(type(each) is pnc.burst_modulator for each in gc.get_objects())

    before, graph = alive(), gr.top_block()
    graph.connect(source_of([1j]), pnc.burst_modulator("a", 1), blocks.null_sink(8))
    graph.run()
    assert alive() == before + 1
    del graph
    assert alive() == before


@pytest.mark.parametrize("gap", [0, 1000, 8192])
@pytest.mark.parametrize(
    ("role", "receiver", "outputs"),
    [("a", "uplink_receiver", 3), ("relay", "downlink_receiver", 2)],
)
def test_the_last_bursts_come_out(role, receiver, outputs, gap):
    sent = np.random.default_rng(0).choice([-1 + 0j, 1], 3 * 768)
    graph, block = gr.top_block(), getattr(pnc, receiver)(768)
    sinks = [blocks.vector_sink_c() for _ in range(outputs)]
    graph.connect(
        source_of(sent), pnc.burst_modulator(role, 768, gap), channels.channel_model(0.01), block
    )
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    run_graph(graph)
    assert np.array_equal(np.sign((np.array(sinks[0].data()) / sinks[1].data()).real), sent)


def test_a_recording_gives_its_whole_burst_and_reports_a_cut_one(capfd):
    samples = np.fromfile(ROOT / "tests/fixtures/relay.sigmf-data", "<c8")
    y, *_ = run_block(pnc.uplink_receiver(1536), [samples], "ccc")
    assert (len(y.data), y.tags["packet_len"]) == (1536, [(0, 1536)])
    assert "ended" not in capfd.readouterr().out
    y, *_ = run_block(pnc.uplink_receiver(1536), [samples[:3000]], "ccc")
    assert len(y.data) == 0
    assert "ended inside a burst" in capfd.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("timing", ["timed", "stream"])
def test_pdus_arrive_in_order_and_once_over_restarts(timing):
    air, graph, store = pnc.VirtualAir(paced=False), gr.top_block(), blocks.message_debug()
    nodes = {
        role: pnc.radio_node(pnc.Profile(k=1024), role, timing) for role in ("a", "b", "relay")
    }
    for role, node in nodes.items():
        put_on_air(graph, air, node, role, timing)
    graph.msg_connect(nodes["b"], "received", store, "store")
    sent = np.random.default_rng(0).integers(0, 256, (60, 200), np.uint8)
    graph.start()
    for packet in sent:
        nodes["a"]._post(pmt.intern("send"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(packet)))
    wait_until(lambda: store.num_messages() > 5)
    graph.stop(), graph.wait(), graph.start()
    wait_until(lambda: store.num_messages() > 30)
    graph.lock(), graph.unlock()
    wait_until(lambda: store.num_messages() >= 60)
    graph.stop(), graph.wait(), air.close()
    got = [pmt.cdr(store.get_message(i)) for i in range(store.num_messages())]
    assert list(map(pmt.u8vector_elements, got)) == sent.tolist()


@pytest.mark.slow
def test_an_air_that_nobody_closes_stops_before_the_interpreter():
    script = """
        import atexit, threading
        from gnuradio import pnc
        atexit.register(lambda: print(threading.active_count()))
        pnc.VirtualAir()
        print(threading.active_count())
        """
    assert run_python(script).split() == ["2", "1"]
