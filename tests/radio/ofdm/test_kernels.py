"""lib/core/ofdm against its NumPy form, and against known interference."""

import numpy as np
import pytest
from gnuradio.pnc.radio.ofdm.detection import CHUNK, Chunker, Correlator, History
from gnuradio.pnc.radio.ofdm.receivers import demodulate
from gnuradio.pnc.radio.ofdm.tracking import track
from gnuradio.pnc.radio.ofdm.waveform import Waveform

import reference_ofdm
from helpers import noise

N, WAVEFORM = 12288, Waveform()
X = 1j ** np.random.default_rng(0).integers(0, 4, N).astype(np.complex64)


def history_of(signal):
    history = History(signal.size)
    for chunk in Chunker().cut(np.pad(signal, (0, CHUNK))):
        history.append(chunk)
    return history


def received(add, snr=20, gain=1):
    """A downlink burst at sample 500, with something added."""
    signal = np.pad(WAVEFORM.modulate("relay", [X]), 500)
    signal = signal * gain + noise(np.random.default_rng(1), signal.size, 0.04 * 10 ** (-snr / 10))
    history = history_of(signal + add(np.arange(signal.size)))
    heard = demodulate(WAVEFORM, history, {"relay": 500}, [N])
    return heard, abs(heard.y - heard.gains("relay") * X) ** 2


@pytest.mark.parametrize("waveform", [WAVEFORM, Waveform(256, 32)])
def test_the_modulator_is_the_references(waveform, simd):
    expected = reference_ofdm.modulate(waveform, "b", [X[:1000], X[1000:]])
    expected = expected * np.exp(2j * np.pi * 0.11 * np.arange(expected.size))
    assert np.allclose(waveform.modulate("b", [X[:1000], X[1000:]], 0.11), expected, atol=1e-5)


@pytest.mark.parametrize("snr", [-4, 10, 30])
def test_the_tracker_is_as_good_as_the_reference(snr, simd):
    layout, errors = WAVEFORM.layout("a", [N]), []
    known, time = layout.known["a"], np.arange(layout.symbols)[:, None]
    for random in map(np.random.default_rng, range(8)):
        paths = noise(random, 3) @ np.exp(-0.1j * np.outer([4, 5.5, 8], WAVEFORM.frequencies))
        phase = np.cumsum(random.normal(0.05, 0.04, time.shape), axis=0)
        h = paths / np.linalg.norm(paths) * np.sqrt(52 * 10 ** (snr / 10))
        h = h * np.exp(1j * (phase + 2e-4 * time * WAVEFORM.frequencies))
        grid = noise(random, h.size).reshape(h.shape)
        grid[known.symbol, known.carrier] += h[known.symbol, known.carrier] * known.values
        ours, theirs = (f(WAVEFORM, grid, known) for f in (track, reference_ofdm.track))
        errors.append([np.mean(abs(each.gains - h)[16:] ** 2) for each in (ours, theirs)])
        assert ours.noise_var == pytest.approx(1, abs=0.2)
        assert ours.offset == pytest.approx(theirs.offset, abs=1e-5)
    assert np.sum(errors, axis=0)[0] < 1.1 * np.sum(errors, axis=0)[1]


@pytest.mark.parametrize("offset", [None, -0.3, 0.1237])
def test_the_correlator_finds_the_references_peak(offset, simd):
    preamble, random = WAVEFORM.preamble("relay"), np.random.default_rng(2)
    signal = np.convolve(np.pad(preamble, (7000, 9000)), [0.4, 0, 1]) + noise(random, 16642, 0.05)
    expected = reference_ofdm.matches(signal, preamble)
    history, correlator, peaks = History(0), Correlator([preamble], [0]), []
    if offset:
        correlator.widen(0.4)
    for chunk in Chunker().cut(signal * np.exp(2j * np.pi * (offset or 0) * np.arange(16642))):
        history.append(chunk)
        peaks += correlator.scan(history)
    (peak,) = peaks
    assert peak.position == np.argmax(expected) == 7002
    assert peak.strength == pytest.approx(expected.max(), rel=0.1)
    assert peak.offset == pytest.approx(offset or 0, abs=1.5e-4)


def test_noise_and_data_raise_no_alarm_in_the_wide_search():
    history, correlator = History(0), Correlator([WAVEFORM.preamble("relay")], [0])
    correlator.widen(0.125)
    signal = np.concatenate(
        [noise(np.random.default_rng(3), 10**6), WAVEFORM.modulate("a", [X] * 20)]
    )
    for chunk in Chunker().cut(signal):
        history.append(chunk)
        assert correlator.scan(history) == []


def test_dc_far_above_the_signal_costs_nothing(simd):
    clean, offset = (received(lambda t, dc=dc: dc * (3 - 4j))[0] for dc in (0, 1))
    assert offset.arrivals["relay"].snr == pytest.approx(clean.arrivals["relay"].snr, abs=0.05)
    assert np.ptp(clean.noise) == 0 == clean.disturbed


def test_a_tone_shows_in_its_carriers_and_each_symbols_noise_is_still_one(simd):
    heard, errors = received(lambda t: 0.2 * np.exp(2j * np.pi * 10.4 / 64 * t))
    assert WAVEFORM.frequencies[heard.noise.argmax()] == 10
    assert heard.noise.max() > 100 * heard.noise.min()
    assert errors.mean() == pytest.approx(1, abs=0.25)


def test_a_burst_of_noise_shows_in_its_symbols(simd):
    random = np.random.default_rng(4)
    heard, errors = received(lambda t: noise(random, t.size, 0.4) * (abs(t - 9000) < 400))
    assert heard.disturbed * (8 + N // 48) == pytest.approx(11, abs=1)
    assert errors.mean() == pytest.approx(1, abs=0.25)


def test_amplitude_is_followed(simd):
    gain = 1 + 0.8 * np.cos(
        2 * np.pi * 20e-6 * np.arange(WAVEFORM.burst_length("relay", [N]) + 1000)
    )
    heard, errors = received(np.zeros_like, 25, gain)
    assert heard.arrivals["relay"].snr > 12
    assert np.mean(abs(heard.y) ** 2) > 100 > 1.3 > errors.mean()


def test_a_history_refuses_what_it_no_longer_has():
    history = history_of(np.ones(100, np.complex64))
    with pytest.raises(ValueError, match="not in the history"):
        history.read(-10 * CHUNK, 10)
