"""Every relay decoder against brute force, and the three-state one against the papers' rules."""

import numpy as np
import pytest
from gnuradio import pnc

import reference
from helpers import uplink

TREE = np.array([[1, 1, 1, 0, 0, 0], [0, 0, 1, 1, 1, 0], [0, 0, 0, 0, 1, 1]])
CODE = pnc.LdpcCode(TREE)
H_A, H_B = 1.1, 0.7 * np.exp(0.4j)


def decode(code, modulations, decoder, y, schedule="sweep", iterations=8, h_b=H_B):
    relay = pnc.RelayDecoder(code, modulations, "xor", iterations, schedule, False, decoder)
    return relay.decode(y, H_A, h_b, 1).bits, relay.posteriors()


def exact(evidence):
    return reference.brute_force(evidence, TREE, CODE.information_columns)


def fold(evidence, states):
    return np.array([np.bincount(states, row) for row in evidence])


@pytest.mark.parametrize("schedule", ["sweep", "flooding"])
@pytest.mark.parametrize(
    "pair", ["bpsk-bpsk", "qpsk-bpsk", "qpsk-qpsk", "8psk-bpsk", "8psk-qpsk", "16qam-qpsk"]
)
def test_full_state_posteriors_equal_brute_force(simd, schedule, pair):
    names = pair.split("-")
    y = uplink(CODE, H_A, H_B, modulations=names).y
    evidence = reference.evidence(y, H_A, H_B, 1, *map(pnc.constellation, names))
    assert np.allclose(decode(CODE, pair, "full", y, schedule)[1], exact(evidence), atol=1e-4)


A1, A2, B = np.arange(8) >> 2, np.arange(8) >> 1 & 1, np.arange(8) & 1


# For each stream: the folds whose decisions are XORed, with the states that count as a one.
@pytest.mark.parametrize(
    ("decoder", "streams"),
    [
        ("separate", [[(A1, [1]), (B, [1])], [(A2, [1]), (B, [1])]]),
        ("separate-two-state", [[(A1 ^ B, [1])], [(A2 ^ B, [1])]]),
        ("separate-four-state", [[(2 * A1 + B, [1, 2])], [(2 * A2 + B, [1, 2])]]),
        ("joint-four-state", [[(2 * (A1 ^ B) + (A2 ^ B), ones)] for ones in ([2, 3], [1, 3])]),
        ("full-xor", [[(np.arange(8), np.flatnonzero(a ^ B))] for a in (A1, A2)]),
    ],
)
def test_baselines_equal_brute_force(simd, decoder, streams):
    for seed in range(10):
        y = uplink(CODE, H_A, H_B, seed=seed).y
        evidence = reference.evidence(y, H_A, H_B, 1)
        bits, posteriors = decode(CODE, "qpsk-bpsk", decoder, y)
        assert np.allclose(posteriors, exact(fold(evidence, streams[-1][-1][0])), atol=1e-4)
        for stream, parts in zip(bits, streams, strict=True):
            decided = [exact(fold(evidence, f))[:, ones].sum(1) > 0.5 for f, ones in parts]
            assert np.array_equal(stream, np.sum(decided, axis=0) % 2)


@pytest.mark.parametrize("first", [0, 1])
def test_cancellation_equals_brute_force(first):
    for seed in range(10):
        y, gains = uplink(CODE, H_A, H_B, 1, ["bpsk"] * 2, seed).y, (H_A, H_B)
        evidence = reference.evidence(y, *gains, 1, reference.BPSK)
        word = exact(fold(evidence, np.arange(4) >> 1 - first & 1))[:, 1] > 0.5
        rest = y - gains[first] * (1 - 2.0 * CODE.encode(word))
        second = exact(reference.evidence(rest, gains[1 - first], 0, 1, reference.BPSK, [0]))
        bits, posteriors = decode(CODE, "bpsk-bpsk", "cancel-" + "ab"[first], y)
        assert np.allclose(posteriors, second, atol=1e-4)
        assert np.array_equal(bits[0], word ^ (second[:, 1] > 0.5))


def test_three_state_posteriors_equal_brute_force(simd):
    y = uplink(CODE, H_A, H_A, 1, ["bpsk"] * 2).y
    expected = exact(reference.evidence(y, H_A, H_A, 1, reference.BPSK))
    assert np.allclose(decode(CODE, "bpsk-bpsk", "three-state", y, h_b=H_A)[1], expected, atol=1e-4)


@pytest.mark.parametrize("h_b", [H_A, 0.8])
@pytest.mark.parametrize("kind", ["ra", "ldpc"])
def test_three_state_messages_follow_the_papers_rules(simd, kind, h_b):
    code = pnc.RaCode(40) if kind == "ra" else pnc.LdpcCode.from_degrees(12, 40, {2: 1, 3: 1})
    y = uplink(code, H_A, h_b, 1, ["bpsk"] * 2).y
    evidence = fold(reference.evidence(y, H_A, h_b, 1, reference.BPSK), [0, 1, 1, 2])
    rules = reference.var3, reference.chk3
    if kind == "ra":
        prior = np.array([1, 2, 1]) / 4
        expected = reference.decode_ra(evidence, code.interleaver, 3, 4, *rules, prior)
    else:
        every = reference.decode_ldpc(evidence, code.matrix.toarray(), 4, *rules)
        expected = every[code.information_columns]
    posteriors = decode(code, "bpsk-bpsk", "three-state", y, "flooding", 4, h_b)[1]
    assert np.array_equal(posteriors[:, 1], posteriors[:, 2])
    assert np.allclose(fold(posteriors, [0, 1, 1, 2]), expected, atol=3e-4)


@pytest.mark.parametrize("snr", [-3, 0, 12])
def test_power_split_is_the_equal_sinr_one(snr):
    variance = 10 ** (-snr / 10) / 2
    powers = 10 ** ((np.array(pnc.power_split(snr, snr)) - snr) / 10)
    assert powers[1] == pytest.approx(variance * (np.sqrt(1 + 2 / variance) - 1))
    assert powers.sum() == pytest.approx(2)
