import os
import time

import numpy as np
import pytest
from gnuradio import blocks, gr, pnc

from helpers import run_block, tag, uplink

CODE = pnc.RaCode()
GAINS = [(4, 8**0.5), (4, 8**0.5 * 1j), (4, 4 * np.exp(0.25j * np.pi))] * 2
FRAMES = [uplink(CODE, *gains, seed=seed) for seed, gains in enumerate(GAINS)]
NAMES = ["c1", "c2", "c3"] * 2
WORDS = [pnc.NetworkMaps().apply(n, f.a, f.b) for n, f in zip(NAMES, FRAMES, strict=True)]
MAP_TAGS = [(2 * CODE.k * i, i % 3 + 1) for i in range(6)]


def inputs():
    return [np.array([f.y for f in FRAMES]), *np.repeat(np.array(GAINS).T, CODE.n, axis=1)]


@pytest.mark.parametrize(("piece", "threads"), [(None, 1), (101, 1), (None, 2), (997, 3)])
def test_relay_decoder_however_the_stream_is_cut(piece, threads):
    bits, maps, iterations = run_block(
        pnc.relay_decoder(CODE, threads=threads), inputs(), "bff", piece
    )
    assert np.array_equal(bits.data, np.ravel(WORDS))
    assert bits.tags["pnc_map"] == MAP_TAGS
    assert bits.tags["pnc_converged"] == [(offset, True) for offset, _ in MAP_TAGS]
    assert maps.data.tolist() == [1, 2, 3] * 2
    assert iterations.data.tolist() == [value for _, value in bits.tags["pnc_iterations"]]


def test_spoilt_frames_do_not_harm_later_ones():
    y, h_a, h_b = inputs()
    y[0], y[2] = np.nan, np.inf
    h_a[CODE.n : 2 * CODE.n] = h_b[CODE.n : 2 * CODE.n] = 0
    (out,) = run_block(pnc.relay_decoder(CODE), [y, h_a, h_b])
    assert [value for _, value in out.tags["pnc_converged"]] == [False] * 3 + [True] * 3
    assert np.array_equal(out.data[6 * CODE.k :], np.ravel(WORDS[3:]))


def test_relay_decoder_setters():
    block = pnc.relay_decoder(CODE)
    block.set_mapping("c2")
    block.set_iterations(3)
    with pytest.raises(ValueError, match="noise_var"):
        block.set_noise_var(0)
    _, maps, iterations = run_block(block, inputs(), "bff")
    assert (set(maps.data), iterations.data.max()) == ({2}, 3)


def test_the_map_crosses_in_the_signal_and_not_as_a_tag():
    tags = [tag(offset, "pnc_map", number) for offset, number in MAP_TAGS]
    (symbols,) = run_block(pnc.broadcast_mapper(CODE), [WORDS], "c", tags=tags)
    assert set(symbols.tags) == {"pnc_frame"}
    gain = np.full(symbols.data.size, 1j)
    (llrs,) = run_block(pnc.broadcast_demapper(CODE, noise_var=2), [gain * symbols.data, gain], "f")
    assert llrs.tags["pnc_map"] == [(3 * offset, number) for offset, number in MAP_TAGS]
    assert np.array_equal(llrs.data, (2 - 4.0 * CODE.encode(WORDS)).ravel())


@pytest.mark.parametrize(("end", "other"), ["ab", "ba"])
def test_recovery_and_end_decoder(end, other):
    own, wanted = (np.ravel([getattr(f, name) for f in FRAMES]) for name in (end, other))
    for block, stream, scale in [
        (pnc.recovery(CODE, end), WORDS, 1),
        (pnc.end_decoder(CODE, end), 4 - 8.0 * CODE.encode(WORDS), 3),
    ]:
        tags = [tag(scale * offset, "pnc_map", number) for offset, number in MAP_TAGS]
        (out,) = run_block(block, [stream, own], tags=tags)
        assert np.array_equal(out.data, wanted)


def test_an_untagged_frame_ends_the_stream_instead_of_guessing():
    (out,) = run_block(pnc.broadcast_mapper(CODE), [WORDS], "c")
    assert out.data.size == 0


def resident_bytes():
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")


@pytest.mark.slow
def test_memory_is_flat_over_a_long_run():
    code = pnc.RaCode(16)
    graph, relay = gr.top_block(), pnc.relay_decoder(code)
    for port, items in enumerate([uplink(code, 4, 1j).y, [4], [1j]]):
        graph.connect(blocks.vector_source_c(np.tile(items, 100).tolist(), True), (relay, port))
    graph.connect(relay, pnc.broadcast_mapper(code), blocks.null_sink(gr.sizeof_gr_complex))
    graph.start()
    sizes = []
    for frames in (10_000, 110_000):
        while relay.nitems_read(0) < frames * code.n:
            time.sleep(0.02)
        sizes.append(resident_bytes())
    graph.stop()
    graph.wait()
    assert sizes[1] - sizes[0] < 2e6
