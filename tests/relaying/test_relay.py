from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import pnc

import reference
from helpers import noise, uplink

CODE = pnc.RaCode()
HALF = np.sqrt(0.5)
SINGULAR = [
    *((HALF, theta, "c1") for theta in (0, np.pi)),
    *((HALF, theta, "c2") for theta in (np.pi / 2, -np.pi / 2)),
    *((1, odd * np.pi / 4, "c3") for odd in (1, 3, 5, 7)),
]


def paper_map(name, a, b):
    return {"c1": [a[0], a[1] ^ b[0]], "c2": [a[0] ^ b[0], a[1]], "c3": a ^ b}[name]


@pytest.mark.parametrize("iterations", [1, 2, 6])
@pytest.mark.parametrize(("k", "q"), [(3, 2), (101, 3), (64, 5)])
def test_flooding_matches_the_papers_equations(simd, k, q, iterations):
    code, random = pnc.RaCode(k, q, seed=k), np.random.default_rng(k)
    h_a, h_b = 1.2 * noise(random, code.n), 0.7 * noise(random, code.n)
    y = uplink(code, h_a, h_b, 0.9).y
    relay = pnc.RelayDecoder(code, iterations=iterations, schedule="flooding", early_stop=False)
    relay.decode(y, h_a, h_b, 0.9)
    evidence = reference.evidence(y, h_a, h_b, 0.9)
    expected = reference.decode_ra(evidence, code.interleaver, q, iterations)
    assert np.allclose(relay.posteriors(), expected, atol=5e-4)
    assert expected.max() > 0.2


def test_sweep_and_flooding_reach_the_same_fixed_point(simd):
    code = pnc.RaCode(203)
    y = uplink(code, 0.8, 0.45j).y
    relay = pnc.RelayDecoder(code, iterations=60, early_stop=False)
    relay.decode(y, 0.8, 0.45j, 1)
    expected = reference.decode_ra(reference.evidence(y, 0.8, 0.45j, 1), code.interleaver, 3, 200)
    assert np.allclose(relay.posteriors(), expected, atol=1e-3)
    assert expected.max() > 0.5


@pytest.mark.parametrize("mapping", ["adaptive", "distance"])
@pytest.mark.parametrize("snr_b", [0, 20, 80])
def test_no_error_at_singular_fade_states(simd, mapping, snr_b):
    relay = pnc.RelayDecoder(CODE, mapping=mapping)
    noise_var = 10 ** (-snr_b / 10)
    for seed, (gamma, theta, needed) in enumerate(SINGULAR):
        h_a, h_b = np.exp(0.3j) / gamma, np.exp(1j * (theta + 0.3))
        frame = uplink(CODE, h_a, h_b, noise_var, seed=seed)
        out = relay.decode(frame.y, h_a, h_b, noise_var)
        assert (out.mapping, out.converged) == (needed, True)
        assert np.array_equal(out.bits, paper_map(needed, frame.a, frame.b))


def test_xor_fails_where_a2_and_b_coincide():
    relay = pnc.RelayDecoder(CODE, mapping="xor")
    frames = [uplink(CODE, 1, HALF, 0.01, seed=seed) for seed in range(20)]
    assert np.mean([relay.decode(f.y, 1, HALF, 0.01).bits != f.a ^ f.b for f in frames]) > 0.05


@pytest.mark.parametrize("mapping", ["c1", "c2", "c3"])
def test_fixed_maps(mapping):
    frame = uplink(CODE, 2, 1j)
    out = pnc.RelayDecoder(CODE, mapping=mapping).decode(frame.y, 2, 1j, 1)
    assert (out.mapping, out.bits.dtype, out.converged) == (mapping, np.uint8, True)
    assert out.iterations < 10
    assert np.array_equal(out.bits, paper_map(mapping, frame.a, frame.b))


def test_distance_rule_agrees_with_brute_force():
    code, random = pnc.RaCode(2), np.random.default_rng(3)
    relay = pnc.RelayDecoder(code, mapping="distance")
    labels = np.array([[s >> 2, s >> 1 & 1, s & 1] for s in range(8)]).T
    for h_b in random.uniform(0.1, 1.2, 200) * np.exp(2j * np.pi * random.random(200)):
        points = (reference.QPSK[:, None] + h_b * reference.BPSK).ravel()
        distances = abs(points[:, None] - points).round(5)

        def spectrum(name, distances=distances):
            streams = np.array(paper_map(name, labels[:2], labels[2:]))
            return sorted(distances[(streams[:, :, None] != streams[:, None]).any(0)])

        chosen = relay.decode(np.zeros(code.n), 1, h_b, 1).mapping
        assert spectrum(chosen) == max(map(spectrum, ["c1", "c2", "c3"]))


def test_erasures_and_zero_gains_harm_nothing(simd):
    relay, frame = pnc.RelayDecoder(CODE, mapping="c1"), uplink(CODE, 4, 2j)
    for y, h in [(np.full(CODE.n, np.nan), 1), (frame.y, 0), (frame.y, np.inf), (frame.y, 1e38)]:
        assert not relay.decode(y, h, h, 1).converged
    y, h_b = frame.y.copy(), np.full(CODE.n, 2j)
    y[::20], y[5::20], h_b[10::20] = np.nan, np.inf, np.nan
    assert np.array_equal(relay.decode(y, 4, h_b, 1).bits, paper_map("c1", frame.a, frame.b))


def test_threads_may_share_a_decoder():
    relay = pnc.RelayDecoder(CODE, mapping="xor")
    frames = [uplink(CODE, 3, 1j, seed=seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        outs = list(pool.map(lambda frame: relay.decode(frame.y, 3, 1j, 1), frames))
    for frame, out in zip(frames, outs, strict=True):
        assert np.array_equal(out.bits, frame.a ^ frame.b)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"mapping": "c4"}, "unknown mapping 'c4'"),
        ({"modulations": ("qpsk", "fsk")}, "unknown modulation 'fsk'"),
        ({"modulations": ("qpsk",)}, "pair"),
        ({"modulations": ("16qam", "8psk")}, "limit is 64"),
        ({"modulations": ([1, 1], "bpsk")}, "all different"),
        ({"modulations": ([1, 2, 3], "bpsk")}, "2, 4, 8"),
        ({"iterations": 0}, "iterations"),
        ({"schedule": "fast"}, "unknown schedule"),
    ],
)
def test_bad_settings_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.RelayDecoder(CODE, **arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((np.zeros(5), 1, 1, 1), "y has shape"),
        ((np.zeros((2, 3)), 1, 1, 1), "y has shape"),
        ((np.zeros(6), np.ones(2), 1, 1), "h_a has shape"),
        ((np.zeros(6), 1, "x", 1), "h_b"),
        *(((np.zeros(6), 1, 1, bad), "noise_var") for bad in (0, -1, np.nan, np.inf, None)),
    ],
)
def test_bad_frames_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.RelayDecoder(pnc.RaCode(2)).decode(*arguments)
