"""After stop and start, lock and unlock, or a second run, a block begins a new frame."""

import contextlib
import time
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr, pnc
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from helpers import noise, run_block, run_graph, run_python, source_of, tag, tags_of, wait_until
from robustness.cases import ANALOG, each_case, stream

pytestmark = pytest.mark.slow
WAYS = ["second run", "stop and start", "lock and unlock"]


def inputs_of(case, frames, seed):
    random = np.random.default_rng(seed)
    if not case.name.endswith("_receiver"):
        return [stream(kind, int(frames * items), random, 0) for kind, items in case.inputs]
    role, items = "a" if case.name.startswith("up") else "relay", case.inputs[0][1]
    if case.name == "multiuser_receiver":
        burst = run_block(pnc.multiuser_modulator(0, 3, 50, 0), [noise(random, 50)], "c")[0].data
    else:
        burst = pnc.Profile().waveform.modulate(role, [noise(random, 50)])
    signal = np.tile(np.pad(burst, (100, items - burst.size - 100)), 9)[: int(frames * items)]
    return [signal + noise(random, signal.size, 1e-4)]


class Bench:
    """The block, between sources and sinks that can be loaded anew."""

    def __init__(self, case, block):
        self.case, self.block, self.graph = case, block, gr.top_block()
        self.sources = [source_of(np.zeros(1, kind.replace("c", "F"))) for kind, _ in case.inputs]
        self.sinks = [getattr(blocks, f"vector_sink_{kind}")() for kind, _ in case.outputs]
        for port, source in enumerate(self.sources):
            self.graph.connect(source, (block, port))
        for port, sink in enumerate(self.sinks):
            self.graph.connect((block, port), sink)

    def load(self, frames, seed, is_long=False):
        # The stock source overruns its buffer if it repeats tags. The radio's blocks need none.
        repeats = is_long and self.case.outputs[0][1] is None
        frames += 200 * (is_long and not repeats)
        for source, items, (_, size) in zip(
            self.sources, inputs_of(self.case, frames, seed), self.case.inputs, strict=True
        ):
            maps = [tag(first, "pnc_map", 1) for first in range(0, len(items), size)]
            source.set_data(items.tolist(), [] if repeats else maps)
            source.set_repeat(repeats)
        for sink in self.sinks:
            sink.reset()

    def outputs(self):
        return [(sink.data(), tags_of(sink)) for sink in self.sinks]


@each_case
@settings(max_examples=6, phases=[Phase.generate])
@given(
    restarts=st.lists(st.tuples(st.sampled_from(WAYS), st.floats(0.2, 4)), min_size=1, max_size=3),
    seed=st.integers(0, 1000),
)
def test_after_restarts_at_random_places_a_block_is_as_new(case, restarts, seed):
    used, new = Bench(case, case.make()), Bench(case, case.make())
    is_locked = False
    for way, frames in restarts:
        used.load(frames, seed + 1, is_long=way != "second run")
        used.graph.unlock() if is_locked else used.graph.start()
        if way != "second run":
            time.sleep(frames / 1000)
        if is_locked := way == "lock and unlock":
            used.graph.lock()
            wait_for_the_threads_to_end()
            continue
        if way == "stop and start":
            used.graph.stop()
        used.graph.wait()
    for bench in (used, new):
        bench.load(3, seed)
    if case.name == "error_counter":
        used.block.reset()
    used.graph.unlock() if is_locked else used.graph.start()
    used.graph.wait()
    run_graph(new.graph)

    if case.name.endswith("_channel"):
        # The noise goes on, so only where the frames lie can be the same.
        assert [(len(d), t) for d, t in used.outputs()] == [(len(d), t) for d, t in new.outputs()]
    elif case.name == "radio_node":
        # So does the cycle's number, in the beacon's header.
        used_slots, new_slots = (np.reshape(b.outputs()[0][0], (-1, 64)) for b in (used, new))
        assert np.array_equal(used_slots.any(axis=1), new_slots.any(axis=1))
    elif case.name in ANALOG:
        for (one, _), (other, _) in zip(used.outputs(), new.outputs(), strict=True):
            np.testing.assert_allclose(one, other, atol=1e-5)
    else:
        assert used.outputs() == new.outputs()
    assert len(new.outputs()[0][0]) > 0


def wait_for_the_threads_to_end():
    """lock() asks them to, and returns before they have."""

    def is_running(thread):
        with contextlib.suppress(OSError):
            return (thread / "comm").read_text().startswith(("vector_s", "pnc_"))

    wait_until(lambda: not any(map(is_running, Path("/proc/self/task").iterdir())))


@pytest.mark.parametrize("way", WAYS[1:])
def test_a_whole_exchange_stays_free_of_errors(way):
    code, random, graph = pnc.RaCode(500), np.random.default_rng(0), gr.top_block()
    a, b = (blocks.vector_source_b(random.integers(0, 2, 7001).tolist(), True) for _ in "ab")
    uplink, relay = pnc.superposition_channel(code.n, 20, 14), pnc.relay_node(code, threads=2)
    downlink = pnc.link_channel(pnc.Broadcast(code).length, pnc.Channel([20]))
    end, counter = pnc.end_node(code, "b"), pnc.error_counter(2 * code.k)
    graph.connect(a, pnc.source_node(code, "qpsk"), uplink, relay, downlink, end, counter)
    graph.connect(b, pnc.source_node(code, "bpsk"), (uplink, 1), (relay, 1))
    for source, sink in (
        ((uplink, 2), (relay, 2)),
        ((downlink, 1), (end, 1)),
        (b, (end, 2)),
        (a, (counter, 1)),
    ):
        graph.connect(source, sink)
    graph.start()
    for turn in range(1, 6):
        wait_until(lambda turn=turn: counter.counts().frames > 40 * turn)
        if way == "stop and start":
            graph.stop(), graph.wait(), graph.start()
        else:
            graph.lock(), graph.unlock()
    frames = counter.counts().frames
    wait_until(lambda: counter.counts().frames > frames + 40)
    graph.stop(), graph.wait()
    assert counter.counts().bit_errors == 0


# Restarts a whole link and both monitors, which must show something new after each restart.
RESTART_WINDOWS = """
import os, time
os.environ["QT_QPA_PLATFORM"] = "offscreen"
import numpy as np
from PyQt5 import Qt
from gnuradio import analog, blocks, gr, pnc
from helpers import put_on_air, wait_until
app, air, graph = Qt.QApplication([]), pnc.VirtualAir(paced=False), gr.top_block()
link, errors = pnc.link_monitor(), pnc.error_monitor(["rate"])
rate = analog.sig_source_f(0, analog.GR_CONST_WAVE, 0, 0, 0)
graph.connect(rate, blocks.throttle(gr.sizeof_float, 1e5), errors)
for role in ("a", "b", "relay"):
    node = pnc.radio_node(pnc.Profile(k=1024), role)
    put_on_air(graph, air, node, role)
    if role == "a":
        graph.msg_connect(node, "frames", link, "frames")
def shows(monitor, text):
    monitor.redraw()
    return text in monitor.widget.headline.text()
graph.start()
random = np.random.default_rng(0)
for turn, locks in enumerate(random.permutation([True, False] * 3), 1):
    time.sleep(random.uniform(0, 0.3))
    graph.lock() if locks else (graph.stop(), graph.wait())
    link.redraw()
    before = link._latest
    rate.set_offset(turn / 10)
    graph.unlock() if locks else graph.start()
    wait_until(lambda: shows(errors, f"rate: {turn}.0e-01"), 60)
    wait_until(lambda: shows(link, "Downlink") and link._latest is not before, 60)
graph.stop(), graph.wait()
print(turn)
"""


def test_virtual_radios_and_monitors_go_on_after_restarts_at_random_places():
    # GNU Radio would also print a warning if a block lost its large buffer.
    assert run_python(RESTART_WINDOWS) == "6\n"


def test_a_second_run_meets_new_noise():
    channel = pnc.Channel([0], theta=0)
    graph, source, sink = gr.top_block(), source_of(np.ones(13, complex)), blocks.vector_sink_c()
    graph.connect(source, pnc.link_channel(9, channel), sink)
    graph.run()
    source.rewind()
    graph.run()
    assert np.array_equal(sink.data(), np.ravel([channel.apply(np.ones(9), n)[0] for n in (0, 1)]))
