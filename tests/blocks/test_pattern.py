import numpy as np
import pytest
from gnuradio import blocks, gr, pnc

from helpers import run_block, run_graph, tag


def split_mix(state):
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state = (state ^ state >> shift) * factor % 2**64
    return state ^ state >> 31


def test_the_pattern_is_the_one_that_the_manual_gives():
    step, seed, sender, number = 0x9E3779B97F4A7C15, 7, 2, 2**32 - 1
    state = split_mix((split_mix(seed + step) + (sender << 32 | number)) % 2**64)
    words = [split_mix((state + place * step) % 2**64) for place in (1, 2)]
    bits = [word >> bit & 1 for word in words for bit in range(64)]
    assert pnc.pattern_bits(100, "relay", number, seed).tolist() == bits[:100]


@pytest.mark.parametrize("length", [1, 77, 100_000])
def test_the_source_sends_frame_after_frame_from_every_start(length):
    graph, head, sink = gr.top_block(), blocks.head(1, 3 * length), blocks.vector_sink_b()
    graph.connect(pnc.pattern_source(length, "b", 5), head, sink)
    frames = np.concatenate([pnc.pattern_bits(length, "b", number, 5) for number in range(3)])
    for _ in range(2):
        head.reset()
        sink.reset()
        run_graph(graph)
        assert np.array_equal(sink.data(), frames)


def test_the_counter_goes_by_number_and_tells_missed_frames_from_wrong_ones():
    numbers = [5, None, 7, 10, 0, None]
    frames = np.array([pnc.pattern_bits(64, "a", number or 0, 3) for number in numbers])
    frames[2, :4] ^= 1
    tags = [tag(64 * i, "pnc_frame_a", n) for i, n in enumerate(numbers) if n is not None]
    counter = pnc.pattern_counter(64, "a", seed=3, window=1)
    rates, _ = run_block(counter, [frames], "ff", tags=tags)
    assert rates.data.tolist() == [0, 4 / 64, 0, 0]
    # Frames 6, 8 and 9, and the last.
    assert repr(counter.counts()) == (
        "ErrorCounts(bits=256, bit_errors=4, frames=4, frame_errors=1, missed=4)"
    )


@pytest.mark.parametrize("modulations", ["qpsk-bpsk", "bpsk-bpsk", "bpsk-8psk"])
def test_the_counter_knows_every_network_map(modulations):
    maps, frames, tags = pnc.NetworkMaps(modulations), [], []
    for place, name in enumerate(maps.names):
        a = pnc.pattern_bits(maps.bits_a * 50, "a", place).reshape(-1, 50)
        b = pnc.pattern_bits(maps.bits_b * 50, "b", 9 + place).reshape(-1, 50)
        frames.append(maps.apply(name, a, b))
        values = {"pnc_frame_a": place, "pnc_frame_b": 9 + place, "pnc_map": place + 1}
        tags += [tag(place * frames[0].size, key, value) for key, value in values.items()]
    frames[-1][-1, -1] ^= 1
    counter = pnc.pattern_counter(frames[0].size, "both", modulations=modulations)
    run_block(counter, [frames], "", tags=tags)
    assert (counter.counts().frames, counter.counts().bit_errors) == (len(frames), 1)


def test_refusals():
    with pytest.raises(ValueError, match="unknown sender 'both'"):
        pnc.pattern_source(8, "both")
    with pytest.raises(ValueError, match="2 whole words"):
        pnc.pattern_counter(9, "both")
