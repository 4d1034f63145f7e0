"""Every stream block, given random cuts, no input, wild values, and setter calls as it runs."""

import itertools
import threading

import numpy as np
import pytest
from gnuradio import blocks, gr, pnc
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from helpers import run_graph, source_of, tag
from robustness.cases import ANALOG, CASES, LINEAR, each_case, stream


def run(case, frames, seed, wildness, cuts=None, while_running=None):
    """With `cuts`, every source hands over pieces of its own size."""
    random, graph, block = np.random.default_rng(seed), gr.top_block(), case.make()
    for port, (kind, items) in enumerate(case.inputs):
        maps = [tag(frame * items, "pnc_map", 1 + frame % 3) for frame in range(int(frames) + 1)]
        source = source_of(
            stream(kind, int(frames * items), random, wildness),
            [m for m in maps if m.offset < int(frames * items)],
        )
        cutter = blocks.copy(source.output_signature().sizeof_stream_item(0))
        if cuts:
            cutter.set_max_noutput_items(cuts[port % len(cuts)] * (1 + items // 500))
        graph.connect(source, cutter, (block, port))
    sinks = [getattr(blocks, f"vector_sink_{kind}")() for kind, _ in case.outputs]
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    if cuts and not isinstance(block, gr.hier_block2):
        block.set_max_noutput_items(16 * cuts[-1])
    if while_running:
        while_running(block, lambda: run_graph(graph))
    else:
        run_graph(graph)
    outputs = [np.array(sink.data()) for sink in sinks]
    for (kind, items), output in zip(case.outputs, outputs, strict=True):
        assert items is None or len(output) == int(frames) * items
        assert (
            case.name in LINEAR
            or (np.isin(output, [0, 1]) if kind == "b" else np.isfinite(output)).all()
        )
    assert getattr(block, "failure", None) is None
    return outputs


def test_no_stream_block_is_left_out():
    names = {
        name for name in pnc.__all__ if name.islower() and isinstance(getattr(pnc, name), type)
    }
    # These talk to the air or draw a window, and have tests of their own.
    others = {"virtual_source", "virtual_sink", "error_monitor", "link_monitor"}
    # These need a partner, or make or read the frames' numbers, and have tests of their own too.
    others |= {"slot_transmitter", "slot_receiver", "pattern_source", "pattern_counter"}
    assert names - {case.name for case in CASES} == others


@each_case
@settings(max_examples=8, phases=[Phase.generate])
@given(
    frames=st.sampled_from([0.5, 1, 3, 4.7]),
    seed=st.integers(0, 1000),
    wildness=st.sampled_from([0.02, 0.5, 1, 0]),
    cuts=st.lists(st.integers(1, 90), min_size=1, max_size=4),
)
def test_wild_values_however_the_streams_are_cut(case, frames, seed, wildness, cuts):
    whole, cut = (run(case, frames, seed, wildness, pieces) for pieces in (None, cuts))
    for one, other in zip(whole, cut, strict=True):
        if case.name not in ANALOG:
            np.testing.assert_array_equal(one, other)
        elif not wildness:
            np.testing.assert_allclose(one, other, atol=1e-5)


@each_case
def test_no_input_gives_no_output(case):
    assert not any(map(len, run(case, 0, 0, 0)))


@pytest.mark.parametrize("case", [case for case in CASES if case.setters], ids=lambda c: c.name)
def test_setters_while_running_lose_no_frame(case):
    calls = [(name, value) for name, values in case.setters.items() for value in values]

    def turn_knobs(block, run_to_the_end):
        runner = threading.Thread(target=run_to_the_end)
        runner.start()
        for name, value in itertools.takewhile(lambda _: runner.is_alive(), itertools.cycle(calls)):
            getattr(block, name)(*([] if value is None else [value]))
            if value is not None:
                with pytest.raises(ValueError, match=r"\w"):
                    getattr(block, name)(np.nan)

    assert all(map(len, run(case, 400, 0, 0.01, [50], turn_knobs)))
