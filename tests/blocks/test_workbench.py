"""The blocks for antennas, soft values and baselines, against the same on arrays."""

import numpy as np
import pytest
from gnuradio import pnc

from helpers import noise, run_block, uplink

CODE, BPSK = pnc.RaCode(96), pnc.Mapper("bpsk")
A, B = np.random.default_rng(0).integers(0, 2, (2, CODE.k), np.uint8)
ONES = np.ones(CODE.n, complex)


def sent(bits):
    return BPSK.map(CODE.encode(bits))


def test_two_antennas_in_and_llrs_out():
    h_a, h_b = noise(np.random.default_rng(0), (2, 2, CODE.n))
    y = uplink(CODE, h_a, h_b).y
    relay = pnc.RelayDecoder(CODE)
    relay.decode(y, h_a, h_b, 1)
    ports = [stream[antenna] for antenna in range(2) for stream in (y, h_a, h_b)]
    (out,) = run_block(pnc.relay_decoder(CODE, antennas=2, soft=True), ports, "f", 100)
    assert np.allclose(out.data, relay.llrs().ravel(), atol=1e-3)
    assert out.data.std() > 1


def test_likelihoods_in_where_a_row_of_nan_is_an_erasure():
    frame = uplink(CODE, 4, 2j)
    logs = pnc.log_likelihoods("qpsk-bpsk", frame.y, 4, 2j, 1)
    logs[5] = np.nan
    (out,) = run_block(pnc.relay_decoder(CODE, mapping="xor", likelihoods=True), [logs])
    assert np.array_equal(out.data, (frame.a ^ frame.b).ravel())


@pytest.mark.parametrize("threads", [1, 2])
def test_the_relay_follows_the_sources_interleavers(threads):
    a, b = np.random.default_rng(1).integers(0, 2, (2, 6, CODE.k), np.uint8)
    x_a, x_b = (
        run_block(pnc.source_node(CODE, modulation, new_interleaver=True), [bits], "c")[0].data
        for modulation, bits in (("qpsk", a), ("bpsk", b[:3]))
    )
    assert np.allclose(x_b[-CODE.n :], BPSK.map(CODE.for_packet(2).encode(b[2])))
    relay = pnc.relay_decoder(CODE, mapping="xor", threads=threads, new_interleaver=True)
    ones = np.ones_like(x_a)
    (out,) = run_block(relay, [8 * x_a + 3j * x_b, 8 * ones, 3j * ones])
    assert np.array_equal(out.data, (a.reshape(3, 2, -1) ^ b[:3, None]).ravel())


def test_the_channel_takes_the_fading_settings():
    fading = {"rician_k": 2, "coherence": 6, "interleaving": 2, "csi_error": 0.1}
    block = pnc.superposition_channel(CODE.n, 3, 0, "fast", **fading)
    ports = run_block(block, [ONES, ONES], "ccc")
    y, gains = pnc.Channel([3, 0], "fast", **fading).apply([ONES, ONES])
    assert np.allclose([port.data for port in ports], [y, *gains])


@pytest.mark.parametrize(("network_coding", "words"), [(False, [A, B]), (True, [A ^ B])])
def test_routing_relay(network_coding, words):
    heard = [2j * sent(A), 2j * ONES, 3 * sent(B), 3 * ONES]
    ports = run_block(pnc.routing_relay(CODE, network_coding), heard, "c" * len(words))
    assert np.allclose([port.data for port in ports], [sent(word) for word in words])


def test_symbol_relay():
    heard = [3 * sent(A) + 3j * sent(B), 3 * ONES, 3j * ONES]
    assert np.allclose(run_block(pnc.symbol_relay(CODE.n), heard, "c")[0].data, sent(A ^ B))


def test_analog_relay_and_canceller():
    h_a, h_b, h = noise(np.random.default_rng(2), (3, CODE.n))
    y = h_a * sent(A) + h_b * sent(B)
    symbols, factor = (x.data for x in run_block(pnc.analog_relay(), [y, h_a, h_b], "cc"))
    assert np.allclose([symbols, factor], pnc.amplify(y, h_a, h_b), atol=1e-5)
    at_a = h * symbols, h, factor, h_a, h_b, sent(A)
    rest, gain = (x.data for x in run_block(pnc.analog_canceller(), at_a, "cc"))
    assert np.allclose([rest, gain], pnc.cancel_own(*at_a), atol=1e-5)
    assert np.allclose(rest, gain * sent(B), atol=1e-5)


def test_likelihoods_leave_no_room_for_antennas():
    with pytest.raises(ValueError, match="already hold"):
        pnc.relay_decoder(CODE, antennas=2, likelihoods=True)
