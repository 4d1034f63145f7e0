"""What reaches a radio's sink, against gr-uhd's usrp_sink_impl.cc and gr-soapy's sink_impl.cc."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pnc

from helpers import put_on_air, run_graph, source_of

PROFILE = pnc.Profile(k=1024)


def rx_time(offset, seconds, fraction):
    time = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return gr.tag_utils.python_to_tag((offset, pmt.intern("rx_time"), time, pmt.PMT_F))


def transmit(timing, tags=(), count=120_000, piece=None):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    node = pnc.radio_node(PROFILE, "relay", timing)
    graph.connect(source_of(np.zeros(count, complex), tags), node, sink)
    run_graph(graph, piece)
    return node, np.array(sink.data()), sink.tags()


def bursts_of(samples, tags):
    """UHD drops what follows a burst without a new length tag, cuts a burst short at an early one,
    and reads the time with to_uint64 and to_double from a tuple on the same sample."""
    by_key = {
        key: {tag.offset: tag.value for tag in tags if str(tag.key) == key}
        for key in ("packet_len", "tx_time")
    }
    place, times = 0, []
    while place < samples.size:
        time = by_key["tx_time"][place]
        fraction = pmt.to_double(pmt.tuple_ref(time, 1))
        assert 0 <= fraction < 1
        times.append((pmt.to_uint64(pmt.tuple_ref(time, 0)) - 1_800_000_000) + fraction)
        place += pmt.to_long(by_key["packet_len"][place])
    assert (place, len(tags)) == (samples.size, 2 * len(times))
    return np.array(times)


@pytest.mark.parametrize("piece", [None, 700])
def test_a_usrp_gets_tagged_bursts_back_to_back(piece):
    _, samples, tags = transmit("timed", [rx_time(0, 1_800_000_000, 0.95)], piece=piece)
    times = bursts_of(samples, tags)
    assert len(times) > 4 and times[0] >= 0.95 + PROFILE.lead
    assert np.allclose(np.diff(times), PROFILE.cycle / 1e6, atol=1e-9)
    assert abs(samples).max() < 1


def test_an_overflow_keeps_the_cycle():
    tags = [rx_time(0, 1_800_000_000, 0), rx_time(50_000, 1_800_000_000, 0.0812)]
    node, samples, tags = transmit("timed", tags)
    times = bursts_of(samples, tags)
    assert np.allclose(np.diff(times), PROFILE.cycle / 1e6, atol=1e-9)
    assert times[-1] > 0.145
    assert node.status()["overflows"] == 1


def test_a_soapy_sink_gets_the_same_bursts_in_an_untagged_stream_without_gaps():
    _, stream, tags = transmit("stream")
    _, bursts, timed = transmit("timed", [rx_time(0, 1_800_000_000, 0)])
    assert not tags
    assert stream.size == 120_000 // 4096 * 4096 + PROFILE.lead_samples
    starts = np.rint(bursts_of(bursts, timed) * 1e6).astype(int)
    expected = np.zeros(2 * stream.size, complex)
    for start, burst in zip(starts, np.split(bursts, len(starts)), strict=True):
        expected[start : start + burst.size] = burst
    assert np.array_equal(stream, expected[: stream.size])


def test_timed_mode_sends_nothing_without_the_radios_time():
    node, samples, _ = transmit("timed")
    assert samples.size == 0
    assert "rx_time" in str(node.failure)


def test_a_late_burst_is_reported_as_uhd_does_and_counted():
    air = pnc.VirtualAir(paced=False)
    graph, nodes = gr.top_block(), {}
    for role in ("a", "b", "relay"):
        # This relay believes that time passes half as fast again as it does.
        nodes[role] = node = pnc.radio_node(pnc.Profile(k=1024, rate=1.5e6), role)
        sink = put_on_air(graph, air, node, role)
        graph.msg_connect(sink, "async_msgs", node, "async_msgs")
    graph.start()
    while nodes["relay"].node.now < 400_000:
        time.sleep(0.05)
    graph.stop()
    graph.wait()
    air.close()
    assert nodes["relay"].status()["late"] > 5


def test_what_is_no_pdu_is_named_and_not_counted_as_a_full_queue():
    node = pnc.radio_node(pnc.Profile(), "a", "stream")
    node.to_basic_block()._post(pmt.intern("send"), pmt.intern("TEST"))
    graph = gr.top_block()
    graph.connect(source_of(np.zeros(120_000, np.complex64)), node, blocks.null_sink(8))
    run_graph(graph)
    status = node.status()
    assert (status["unsendable"], status["drops"]) == (1, 0)
    assert "PDU of bytes" in status["problem"]
