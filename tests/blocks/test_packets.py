"""Length tags across changes of rate, and bytes that are not bits."""

import itertools

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pdu, pnc

from helpers import run_block, run_python, tag, wait_until
from robustness.cases import each_case, stream

CODE = pnc.RaCode(256)


def pdus_through(graph, key, sent, output, count):
    """`sent` gives each input its packets, and `output` is where `count` packets come out."""
    last, store = pdu.tagged_stream_to_pdu(gr.types.byte_t, key), blocks.message_debug()
    graph.connect(output, last)
    graph.msg_connect(last, "pdus", store, "store")
    graph.start()
    for source, packets in sent.items():
        for packet in packets:
            source._post(pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(packet)))
    wait_until(lambda: store.num_messages() >= count)
    graph.stop(), graph.wait()
    return [pmt.u8vector_elements(pmt.cdr(store.get_message(i))) for i in range(count)]


@pytest.mark.parametrize("key", ["packet_len", "length"])
def test_pdu_to_encoder_to_pdu(key):
    words = np.random.default_rng(0).integers(0, 2, (4, CODE.k), np.uint8)
    graph, first = gr.top_block(), pdu.pdu_to_tagged_stream(gr.types.byte_t, key)
    graph.connect(first, encoder := pnc.encoder(CODE, length_key=key))
    got = pdus_through(graph, key, {first: [words[0], words[1:3].ravel(), words[3]]}, encoder, 3)
    assert got == [CODE.encode(part).ravel().tolist() for part in np.split(words, [1, 3])]


@pytest.mark.parametrize(("end", "key"), [("a", "packet_len"), ("b", "length")])
def test_pdus_cross_the_relay(end, key):
    random, graph = np.random.default_rng(0), gr.top_block()
    data = {
        e: random.integers(0, 2, (3, words * CODE.k), np.uint8) for e, words in (("a", 2), ("b", 1))
    }
    first = {e: pdu.pdu_to_tagged_stream(gr.types.byte_t, key) for e in "ab"}
    uplink, relay = pnc.superposition_channel(CODE.n, 20, 14), pnc.relay_node(CODE, length_key=key)
    downlink = pnc.link_channel(pnc.Broadcast(CODE).length, pnc.Channel([20]))
    receiver = pnc.end_node(CODE, end, length_key=key)
    graph.connect(first["a"], pnc.source_node(CODE, "qpsk", key), uplink, relay, downlink, receiver)
    graph.connect(first["b"], pnc.source_node(CODE, "bpsk", key), (uplink, 1), (relay, 1))
    graph.connect((uplink, 2), (relay, 2))
    graph.connect((downlink, 1), (receiver, 1))
    graph.connect(first[end], (receiver, 2))
    got = pdus_through(graph, key, {first[e]: data[e] for e in "ab"}, receiver, 3)
    assert got == data["b" if end == "a" else "a"].tolist()


@each_case
def test_packets_of_any_length_still_fill_every_output(case):
    if case.outputs[0][1] is None:
        pytest.skip("the radio's blocks make packets of their own, and analog ones have no frames")
    random, size = np.random.default_rng(0), case.inputs[0][1]
    edges = sorted({0, 6 * size, *random.integers(0, 6 * size, 9).tolist()})
    tags = [tag(start, "packet_len", stop - start) for start, stop in itertools.pairwise(edges)]
    tags += [tag(frame * size, "pnc_map", 1) for frame in range(6)]
    inputs = [stream(kind, 6 * items, random, 0) for kind, items in case.inputs]
    for output in run_block(case.make(), inputs, [kind for kind, _ in case.outputs], tags=tags):
        starts, lengths = zip(*output.tags["packet_len"], strict=True)
        assert [*starts, len(output.data)] == [0, *np.cumsum(lengths)]
        assert min(lengths) > 0


def test_other_tags_keep_their_values():
    tags = [tag(0, "packet_len", 256), tag(0, "length", "no number"), tag(0, "weight", 256)]
    (out,) = run_block(pnc.encoder(CODE, "length"), [np.zeros(256, int)], tags=tags)
    assert out.tags == {
        "packet_len": [(0, 256)],
        "length": [(0, "no number")],
        "weight": [(0, 256)],
        "pnc_frame": [(0, 0)],
    }


def test_every_input_of_bits_warns_once_of_packed_bytes():
    printed = run_python(
        """
        import numpy as np
        from helpers import run_block, tag
        from robustness.cases import CASES, stream
        for case in CASES:
            for packed in [None, *(p for p, (kind, _) in enumerate(case.inputs) if kind == "b")]:
                random, size = np.random.default_rng(0), case.inputs[0][1]
                ports = enumerate(case.inputs)
                inputs = [stream(k, 3 * n, random, p == packed) for p, (k, n) in ports]
                print("CASE", case.name, packed, flush=True)
                maps = [tag(frame * size, "pnc_map", 1) for frame in range(3)]
                run_block(case.make(), inputs, [kind for kind, _ in case.outputs], tags=maps)
        """
    )
    runs = printed.split("CASE")[1:]
    assert len(runs) > 45
    for text in runs:
        assert text.count("Unpack K Bits") == (text.split()[1] != "None"), text
