"""Likelihoods in, soft values out, and several antennas."""

import numpy as np
import pytest
from gnuradio import pnc

import reference
from helpers import noise, uplink

CODE = pnc.RaCode(512)
TREE = np.array([[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]])


def at_antennas(code, h_a, h_b):
    """One frame, with noise of its own at each antenna."""
    frame = uplink(code, h_a, h_b, noise_var=0)
    frame.y = frame.y + noise(np.random.default_rng(1), frame.y.shape)
    return frame


@pytest.mark.parametrize("mapping", ["c1", "c2", "c3"])
def test_any_likelihoods_give_the_llrs_of_brute_force(simd, mapping):
    code, random = pnc.LdpcCode(TREE), np.random.default_rng(0)
    logs = 1.5 * random.normal(size=(code.n, 8))
    relay = pnc.RelayDecoder(code, mapping=mapping, iterations=6, early_stop=False)
    out = relay.decode_likelihoods(logs + 1e9 * random.normal(size=(code.n, 1)))
    exact = reference.brute_force(np.exp(logs), TREE, code.information_columns)
    a1, a2, b = np.arange(8) >> np.array([[2], [1], [0]]) & 1
    ones = (
        exact
        @ np.array({"c1": [a1, a2 ^ b], "c2": [a1 ^ b, a2], "c3": [a1 ^ b, a2 ^ b]}[mapping]).T
    )
    assert np.allclose(relay.llrs(), np.log((1 - ones) / ones).T, atol=2e-3)
    assert np.array_equal(out.bits, ones.T > 0.5)


@pytest.mark.parametrize("decoder", ["full", "joint-four-state", "separate", "cancel-a"])
def test_gaussian_likelihoods_decode_as_the_samples_do(decoder):
    frame = uplink(CODE, 1.5, 0.7j)
    relay = pnc.RelayDecoder(CODE, iterations=3, early_stop=False, decoder=decoder)
    out, soft = relay.decode(frame.y, 1.5, 0.7j, 1), relay.llrs()
    assert np.array_equal(soft < 0, out.bits)
    again = relay.decode_likelihoods(np.log(reference.evidence(frame.y, 1.5, 0.7j, 1)))
    assert again.mapping == out.mapping
    assert np.allclose(np.tanh(relay.llrs() / 2), np.tanh(soft / 2), atol=5e-3)


def test_a_model_of_impulses_decodes_what_the_gaussian_one_cannot():
    random, frame = np.random.default_rng(2), uplink(CODE, 3, 1.5j)
    y = frame.y + (random.random(CODE.n) < 0.15) * noise(random, CODE.n, 300)
    squares = pnc.log_likelihoods("qpsk-bpsk", y, 3, 1.5j, 1)
    mixture = np.logaddexp(np.log(0.85) + squares, np.log(0.15 / 301) + squares / 301)
    relay = pnc.RelayDecoder(CODE, mapping="xor")
    assert np.array_equal(relay.decode_likelihoods(mixture).bits, frame.a ^ frame.b)
    assert np.mean(relay.decode(y, 3, 1.5j, 1).bits != frame.a ^ frame.b) > 0.01


@pytest.mark.parametrize("antennas", [2, 4])
def test_the_likelihoods_of_antennas_multiply(antennas):
    code, random = pnc.LdpcCode(TREE), np.random.default_rng(antennas)
    h_a, h_b = 0.6 * noise(random, (antennas, code.n)), 0.4 * noise(random, (antennas, 1))
    y = at_antennas(code, h_a, h_b).y
    relay = pnc.RelayDecoder(code, iterations=6, early_stop=False)
    relay.decode(y, h_a, h_b, 1)
    each = map(reference.evidence, y, h_a, np.broadcast_to(h_b, y.shape), [1] * antennas)
    exact = reference.brute_force(np.prod(list(each), axis=0), TREE, code.information_columns)
    assert np.allclose(relay.posteriors(), exact, atol=1e-3)


def test_a_second_antenna_removes_a_singular_fade_state_and_may_be_dead():
    h_a, h_b = np.array([[10], [10]]), np.array([[10], [10j]]) * np.sqrt(0.5)
    frame, relay = at_antennas(CODE, h_a, h_b), pnc.RelayDecoder(CODE, mapping="c1")
    wanted = [frame.a[0], frame.a[1] ^ frame.b[0]]
    relay.decode(frame.y[1], 10, h_b[1, 0], 1)
    assert np.mean(abs(relay.llrs()[1]) < 1) > 0.2
    assert np.array_equal(relay.decode(frame.y, h_a, h_b, 1).bits, wanted)
    assert abs(relay.llrs()).min() > 10
    frame.y[1] = np.nan
    assert np.array_equal(relay.decode(frame.y, h_a, h_b, 1).bits, wanted)


def with_row(value):
    logs = np.zeros((CODE.n, 8))
    logs[7] = value
    return logs


@pytest.mark.parametrize(
    ("logs", "cause"),
    [
        (np.zeros((CODE.n, 4)), "shape"),
        (np.zeros(CODE.n * 8), "shape"),
        (np.zeros((CODE.n, 8), complex), "logs"),
        (with_row([0] * 7 + [np.nan]), "row 7 of logs holds NaN"),
        (with_row([np.inf] + [0] * 7), "row 7 of logs holds NaN or"),
        (with_row(-np.inf), "row 7 of logs rules every label out"),
    ],
)
def test_senseless_likelihoods_are_refused(logs, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.RelayDecoder(CODE).decode_likelihoods(logs)


def test_what_antennas_cannot_do_is_refused():
    relay, y = pnc.RelayDecoder(CODE), np.ones((5, CODE.n))
    with pytest.raises(ValueError, match="1 to 4 antennas"):
        relay.decode(y, 1, 1, 1)
    with pytest.raises(ValueError, match="h_b"):
        relay.decode(y[:2], 1, y[:3], 1)
    with pytest.raises(ValueError, match="distance needs the gains of one antenna"):
        pnc.RelayDecoder(CODE, mapping="distance").decode(y[:2], 1, 1, 1)
