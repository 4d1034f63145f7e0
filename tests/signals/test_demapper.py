import pickle

import numpy as np
import pytest
from gnuradio import blocks, fec, gr, pnc
from scipy.special import logsumexp

from helpers import noise, run_block, run_graph, source_of

RANDOM = np.random.default_rng(0)


def brute_force(y, clean, masks, noise_var):
    metrics = -(abs(y[:, None] - clean) ** 2) / noise_var
    bits = np.array(
        [[(label & m).bit_count() % 2 for label in range(clean.shape[1])] for m in masks]
    )
    return np.array(
        [logsumexp(metrics[:, b == 0], 1) - logsumexp(metrics[:, b == 1], 1) for b in bits]
    )


@pytest.mark.parametrize("noise_var", [2, 0.02, 1e-8])
@pytest.mark.parametrize(
    ("pair", "mapping"),
    [("qpsk-bpsk", "c1"), ("bpsk-8psk", "xor"), ("16qam-16qam", "xor"), ("64qam-qpsk", [129, 2])],
)
def test_network_llrs_are_exact(pair, mapping, noise_var, simd):
    a, b = map(pnc.constellation, pair.split("-"))
    h_a, h_b = noise(RANDOM, 203), 0.8j
    clean = (h_a[:, None, None] * a[:, None] + h_b * b).reshape(203, -1)
    y = clean[np.arange(203), RANDOM.integers(0, a.size * b.size, 203)] + noise(
        RANDOM, 203, noise_var
    )
    demapper = pickle.loads(pickle.dumps(pnc.NetworkDemapper(pair, mapping)))
    expected = brute_force(y, clean, demapper.masks, noise_var).clip(-30, 30)
    assert np.allclose(demapper.llrs(y, h_a, h_b, noise_var).clip(-30, 30), expected, atol=0.02)


@pytest.mark.parametrize("name", ["bpsk", "qpsk", "16qam", "64qam"])
def test_one_qam_comes_back_as_arrays_and_through_the_blocks(name):
    bits = RANDOM.integers(0, 2, (pnc.bits_per_symbol(name), 50))
    y = 3j * pnc.Mapper(name).map(bits)
    llrs = pnc.Demapper(name).llrs(y, 3j, 0.1)
    assert np.array_equal(llrs < 0, bits)
    (out,) = run_block(pnc.demapper(name, 50, 0.1), [y, np.full(50, 3j)], "f")
    assert np.array_equal(out.data, llrs.ravel())


@pytest.mark.parametrize("pair", ["qpsk-bpsk", "16qam-qpsk"])
def test_what_is_not_finite_is_an_erasure(pair, simd):
    llrs = pnc.NetworkDemapper(pair).llrs([np.nan, 1, 1e30, 1, 1], [1, np.inf, 1, 1, 0], 0.5, 1)
    assert (llrs[:, :3] == 0).all() and np.isfinite(llrs).all() and llrs[:, 3].any()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("64qam-16qam",), "the limit is 256"),
        (("16qam-16qam", "c1"), "the limit is 64"),
        (("qpsk-bpsk", [5, 3, 6]), "follow from the others"),
        (("qpsk-bpsk", [8]), "bits of the joint label"),
    ],
)
def test_impossible_maps_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.NetworkDemapper(*arguments)


def test_gnu_radios_convolutional_decoder_can_follow():
    code, k = (200, 7, 2, [109, 79], 0), 200
    bits, n = RANDOM.integers(0, 2, (2, 5 * k)), 2 * (k + 6)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    channel, demapper = pnc.superposition_channel(n, 6, 6), pnc.network_demapper(n, "bpsk-bpsk")
    decoder = fec.extended_decoder(
        fec.cc_decoder.make(*code, -1, fec.CC_TERMINATED), None, puncpat="11"
    )
    for port, own in enumerate(bits):
        encoder = fec.extended_encoder(fec.cc_encoder_make(*code, fec.CC_TERMINATED), None, "11")
        graph.connect(source_of(own), encoder, pnc.mapper("bpsk", n), (channel, port))
    for port in range(3):
        graph.connect((channel, port), (demapper, port))
    graph.connect(demapper, blocks.multiply_const_ff(-0.1), decoder, sink)
    run_graph(graph)
    assert len(sink.data()) >= 4 * k
    assert np.array_equal(sink.data(), (bits[0] ^ bits[1])[: len(sink.data())])
