"""Lattice-coded PNC, against brute force and closed forms."""

import itertools
import pickle

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.sim import Frame, LatticeScheme
from scipy.special import logsumexp
from scipy.stats import norm

from helpers import noise

CODE = pnc.RaCode(48)


def frames(lattice, seed=0):
    bits = np.random.default_rng(seed).integers(0, 2, (2, lattice.bits))
    return bits, [lattice.encode(each) for each in bits]


@pytest.mark.parametrize("levels", range(2, 33, 2))
def test_each_end_gets_the_others_bits_through_both_stages(levels):
    lattice = pickle.loads(pickle.dumps(pnc.Lattice(CODE, levels)))
    (bits, (a, b)), decoder, h = frames(lattice), pnc.LatticeDecoder(lattice), 3 - 4j
    assert np.array_equal(a % 2, CODE.encode(bits[0, : 2 * CODE.k].reshape(2, -1)))
    uncoded = 2 * CODE.n * np.log2(levels / 2)
    assert 0.96 * uncoded <= lattice.bits - 2 * CODE.k <= uncoded
    heard = decoder.decode(h * (lattice.modulate(a) + lattice.modulate(b)), h, h, 1e-3)
    assert heard.converged and np.array_equal(heard.integers, (a + b) % levels)
    sums = decoder.decode(1j * lattice.modulate(heard.integers), 1j, noise_var=1e-4)
    assert np.array_equal([lattice.subtract(sums, own) for own in bits], bits[::-1])


@pytest.mark.parametrize("levels", [2, 6, 32])
def test_the_points_have_a_mean_of_0_and_an_energy_of_1(levels):
    lattice = pnc.Lattice(CODE, levels)
    points = np.array([lattice.modulate(np.full((2, CODE.n), i))[0] for i in range(levels)])
    assert (points.mean(), np.mean(abs(points) ** 2)) == pytest.approx((0, 1), abs=1e-6)


@pytest.mark.parametrize("senders", [1, 2])
@pytest.mark.parametrize(("levels", "noise_var"), [(2, 1), (4, 0.2), (4, 30), (6, 0.03)])
def test_llrs_are_those_of_a_sum_over_all_labels(senders, levels, noise_var):
    lattice, random = pnc.Lattice(CODE, levels), np.random.default_rng(1)
    h, y = noise(random, CODE.n), noise(random, CODE.n, 3)
    labels = np.array([*itertools.product(range(levels), repeat=2 * senders)])
    axes = np.stack([labels[:, 0::2].sum(axis=1), labels[:, 1::2].sum(axis=1)])
    points = lattice.spacing * ([1, 1j] @ (axes - senders * (levels - 1) / 2))
    logs = -(abs(y[:, None] - h[:, None] * points) ** 2) / noise_var
    expected = [logsumexp(logs[:, ~odd], 1) - logsumexp(logs[:, odd], 1) for odd in axes % 2 == 1]
    got = pnc.LatticeDecoder(lattice).llrs(y, h, h if senders == 2 else None, noise_var)
    np.testing.assert_allclose(got, np.clip(expected, -40, 40), atol=2e-3)


def test_it_finds_the_likeliest_frame_of_a_tiny_code_wherever_it_finds_that_codeword():
    code, random = pnc.RaCode(6, 4), np.random.default_rng(2)
    lattice, sums = pnc.Lattice(code, 4), np.arange(7)
    decoder = pnc.LatticeDecoder(lattice)
    codewords = code.encode(np.array([*itertools.product((0, 1), repeat=code.k)]))
    compared = wrong = 0
    for seed in range(1000):
        _, (a, b) = frames(lattice, seed)
        y = lattice.modulate(a) + lattice.modulate(b) + noise(random, code.n, 0.09)
        distances = y.real[:, None] - lattice.spacing * (sums - 3)
        logs = np.log(4 - abs(sums - 3)) - distances**2 / 0.09
        allowed = np.where(sums % 2 == codewords[..., None], logs, -np.inf)
        best = allowed[allowed.max(axis=2).sum(axis=1).argmax()].argmax(axis=1) % 4
        ours = decoder.decode(y, 1, 1, 0.09).integers[0]
        if np.array_equal(ours % 2, best % 2):
            assert np.array_equal(ours, best)
            compared, wrong = compared + 1, wrong + (best != (a + b)[0] % 4).any()
    # Sum-product decoding of so short a code misses the likeliest codeword now and then.
    assert compared > 950 and wrong > 30


def test_above_the_waterfall_the_uncoded_bits_err_as_the_closed_form_says():
    levels, spacing_over_noise = 8, 10**0.62
    snr = 10 * np.log10(spacing_over_noise * (levels**2 - 1) / 6)
    run = LatticeScheme(levels=levels, code="qc-1/3").trial()
    wrong, total = np.sum([run(Frame(snr, 40, 0, number))["rer"] for number in range(20)], axis=0)
    # Two sums of one parity are two spacings apart, with the border where their densities meet.
    priors = (levels - abs(np.arange(2 * levels - 1) - (levels - 1))) / levels**2
    deviation, lower, upper = (2 * spacing_over_noise) ** -0.5, priors[:-2], priors[2:]
    shift = deviation**2 / 2 * np.log(lower / upper)
    crossings = lower * norm.sf((1 + shift) / deviation) + upper * norm.sf((1 - shift) / deviation)
    assert wrong > 500
    assert wrong / total == pytest.approx(crossings.sum(), rel=0.1)


def test_a_phase_error_costs_more_with_more_levels():
    def fails(levels, snr, degrees):
        run = LatticeScheme(levels=levels, phase_error=degrees).trial()
        return run(Frame(snr, snr, 0, 0))["fer"][0]

    assert not any([fails(4, 17, 0), fails(4, 17, 5), fails(16, 29, 0)])
    assert fails(16, 29, 5)


def test_bad_input_is_named():
    lattice = pnc.Lattice(CODE)
    for call, cause in [
        (lambda: pnc.Lattice(CODE, 5), "even"),
        (lambda: pnc.Lattice(CODE, 34), "2 to 32"),
        (lambda: lattice.encode([0, 1]), "shape"),
        (lambda: lattice.modulate(np.full((2, CODE.n), 4)), "from 0 to 3"),
        (lambda: pnc.LatticeDecoder(lattice).decode([0], 1), "y has shape"),
        (lambda: LatticeScheme(channel="fast"), "only plain awgn"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
