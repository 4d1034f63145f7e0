"""The joint decoders in 8 bits, against what was sent and against the exact ones."""

import pickle

import numpy as np
import pytest
from gnuradio import pnc
from relaying.test_relay import SINGULAR, paper_map

import reference
from helpers import pnc_json, run_block, uplink

RA = pnc.RaCode(1021)
QC = pnc.make_code("qc-1/3", 1920)
both_codes = pytest.mark.parametrize("code", [RA, QC], ids=["ra", "qc"])


def fast(code, *arguments, **options):
    return pnc.RelayDecoder(code, *arguments, arithmetic="fast", **options)


def is_right(out, frame, modulations=("qpsk", "bpsk")):
    words = np.vstack([frame.a, frame.b])
    masks = pnc.NetworkMaps(modulations).masks(out.mapping)
    selected = np.array(masks)[:, None] >> np.arange(len(words))[::-1] & 1
    return np.array_equal(out.bits, selected @ words % 2)


@pytest.mark.parametrize(
    ("code", "modulations"),
    [
        (pnc.RaCode(k, q), modulations)
        for k, q in [(2, 3), (31, 2), (33, 8), (1021, 3), (5000, 4)]
        for modulations in [("bpsk", "bpsk"), ("qpsk", "bpsk")]
    ]
    + [
        (pnc.make_code(name, k), modulations)
        for name, k in [("qc-1/3", 240), ("qc-1/2", 1920), ("qc-3/4", 4080)]
        for modulations in [("bpsk", "bpsk"), ("qpsk", "bpsk"), ("qpsk", "qpsk")]
    ],
)
def test_every_size_and_number_of_states_decodes(simd, code, modulations):
    relay = fast(code, modulations)
    for seed in range(3):
        frame = uplink(code, 5, 2.6j, modulations=modulations, seed=seed)
        out = relay.decode(frame.y, 5, 2.6j, 1)
        assert out.converged
        assert is_right(out, frame, modulations)


@both_codes
@pytest.mark.parametrize("mapping", ["adaptive", "distance"])
@pytest.mark.parametrize("snr_b", [3, 80])
def test_no_error_at_singular_fade_states(code, mapping, snr_b):
    relay, noise_var = fast(code, mapping=mapping), 10 ** (-snr_b / 10)
    for seed, (gamma, theta, needed) in enumerate(SINGULAR):
        h_a, h_b = np.exp(0.3j) / gamma, np.exp(1j * (theta + 0.3))
        frame = uplink(code, h_a, h_b, noise_var, seed=seed)
        out = relay.decode(frame.y, h_a, h_b, noise_var)
        assert (out.mapping, out.converged) == (needed, True)
        assert np.array_equal(out.bits, paper_map(needed, frame.a, frame.b))


@both_codes
@pytest.mark.parametrize("mapping", ["c1", "c2", "c3"])
def test_erasures_and_zero_gains_harm_nothing(simd, code, mapping):
    relay, frame = fast(code, mapping=mapping), uplink(code, 4, 2j)
    for y, h in [(np.full(code.n, np.nan), 1), (frame.y, 0), (frame.y, np.inf), (frame.y, 1e38)]:
        assert not relay.decode(y, h, h, 1).converged
    y, h_b = frame.y.copy(), np.full(code.n, 2j)
    y[::20], y[5::20], h_b[10::20] = np.nan, np.inf, np.nan
    assert np.array_equal(relay.decode(y, 4, h_b, 1).bits, paper_map(mapping, frame.a, frame.b))


@both_codes
def test_soft_output_follows_the_exact_decoders_below_the_waterfall(simd, code):
    frame = uplink(code, 0.9, 0.5j)
    found = []
    for arithmetic in ("float", "fast"):
        relay = pnc.RelayDecoder(code, mapping="c1", arithmetic=arithmetic)
        out = relay.decode(frame.y, 0.9, 0.5j, 1)
        assert not out.converged
        assert np.allclose(relay.posteriors().sum(axis=1), 1, atol=1e-4)
        found.append(relay.llrs().ravel())
    assert np.corrcoef(found)[0, 1] > 0.9
    assert 0.7 < np.std(found[1]) / np.std(found[0]) < 1.4


@both_codes
def test_soft_output_has_the_signs_of_the_bits(code):
    relay, frame = fast(code), uplink(code, 2, 1.1j)
    out = relay.decode(frame.y, 2, 1.1j, 1)
    assert is_right(out, frame)
    assert np.array_equal(relay.llrs() < 0, out.bits)


@both_codes
def test_likelihoods_and_antennas(simd, code):
    relay, first = fast(code, mapping="c2"), uplink(code, 2, 1.1j)
    logs = np.log(reference.evidence(first.y, 2, 1.1j, 1) + 1e-300) + 500
    assert is_right(relay.decode_likelihoods(logs), first)
    # Each antenna hears one end alone.
    y = [uplink(code, 2, 0).y, uplink(code, 0, 1.3).y]
    assert not relay.decode(y[0], 2, 0, 1).converged
    assert is_right(relay.decode(y, [[2], [0]], [[0], [1.3]], 1), first)


# The blocks of these codes are below, at and above the widest register's 64 bytes.
@pytest.mark.parametrize(
    "code", [RA, QC, *(pnc.make_code("qc-1/3", 8 * size) for size in (48, 64, 65))], ids=repr
)
def test_all_instruction_sets_agree_and_a_frame_leaves_nothing_behind(simd, code):
    frame, other = uplink(code, 1.4, 0.7j), uplink(code, 1, 1, seed=1)
    logs = np.log(reference.evidence(frame.y, 1.4, 0.7j, 1) + 1e-300)
    used, fresh = fast(code), fast(code)
    used.decode(other.y, 1, 1, 1)
    used.decode_likelihoods(logs)
    pnc.use_simd_target(pnc.simd_targets()[0])
    fresh.decode_likelihoods(logs)
    assert np.array_equal(used.posteriors(), fresh.posteriors())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "snr_a", "snr_b", "loss"), [("ra", 3.2, -4.0, 0.1), ("qc-1/3", 0.6, -4.4, 0.15)]
)
def test_the_waterfall_is_near_the_exact_decoders(code, snr_a, snr_b, loss):
    def lost(arithmetic, less):
        scheme = pnc.sim.Cohepnc(code=code, arithmetic=arithmetic)
        result = pnc.simulate(scheme, snr_a=snr_a - less, snr_b=snr_b - less, frames=500, jobs=1)
        return result.rows()[0]["fer"] * 500

    exact = lost("float", loss)
    assert 50 < exact < 450
    assert lost("fast", 0) <= exact


@pytest.mark.parametrize(
    ("code", "options", "cause"),
    [
        (RA, {"modulations": "qpsk-qpsk"}, "up to 8 states"),
        (pnc.RaCode(64, 9), {}, "q"),
        (QC, {"modulations": "16qam-bpsk"}, "up to 16 states"),
        (pnc.LdpcCode.from_degrees(50, 100, {3: 1}), {}, "quasi-cyclic"),
        (RA, {"schedule": "flooding"}, "schedule"),
        (RA, {"modulations": "bpsk-bpsk", "decoder": "three-state"}, "three"),
    ],
)
def test_what_it_cannot_do_is_refused_by_name(code, options, cause):
    with pytest.raises(ValueError, match=f"fast.*{cause}|{cause}.*fast"):
        fast(code, **options)


def test_a_pickle_keeps_the_arithmetic():
    frame, relay = uplink(RA, 1.1, 0.6j), fast(RA)
    decoders = relay, pickle.loads(pickle.dumps(relay)), pnc.RelayDecoder(RA)
    own, copied, exact = (each.decode(frame.y, 1.1, 0.6j, 1).bits for each in decoders)
    assert np.array_equal(own, copied)
    assert not np.array_equal(own, exact)


@pytest.mark.parametrize("kind", ["relay_decoder", "relay_node"])
def test_the_blocks_give_the_same_bits(kind):
    frame = uplink(RA, 1.1, 0.6j)
    inputs = frame.y, np.full(RA.n, 1.1 + 0j), np.full(RA.n, 0.6j)
    if kind == "relay_node":
        block = pnc.relay_node(RA, monitor=True, arithmetic="fast")
        bits = run_block(block, inputs, "cbff")[1].data
    else:
        block = pnc.relay_decoder(RA, iterations=3, arithmetic="fast")
        block.set_iterations(20)
        bits = run_block(block, inputs)[0].data
    assert np.array_equal(bits, fast(RA).decode(*inputs, 1).bits.ravel())


@pytest.mark.parametrize("command", ["sim", "trial"])
def test_the_commands_take_it(command):
    line = f"{command} cohepnc -k 512 --snr-a 1 --snr-b -4 --frames 4 --arithmetic"
    exact, quick = (pnc_json(line, each)[0]["rer"] for each in ("float", "fast"))
    assert exact != quick
    assert quick == pytest.approx(exact, rel=0.2)
