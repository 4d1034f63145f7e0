import numpy as np
import pytest
from gnuradio.pnc.radio.air.medium import Conditions, Medium
from gnuradio.pnc.radio.ofdm.waveform import Waveform

CLEAN = {"carrier_offset": 0, "clock_offset": 0, "linewidth": 0, "paths": 1, "snr_a": 80}


def listen(sent, steps=80, streams=False, **conditions):
    medium = Medium(Conditions(**CLEAN | conditions))
    for radio in medium.radios.values():
        radio.switch_on(0, streams)
    for role, samples in sent.items():
        assert medium.radios[role].transmit(150_000, samples.astype(np.complex64))
    heard = [medium.step() for _ in range(steps)]
    return medium, {r: np.concatenate([h[r] for h in heard if r in h]) for r in medium.radios}


def test_a_tone_arrives_shifted_by_both_offsets_and_undistorted():
    tone = 0.2 * np.exp(2j * np.pi * 0.39 * np.arange(300_000))
    medium, heard = listen({"a": tone}, 100, carrier_offset=5e3, clock_offset=20)
    a, relay = medium.radios["a"], medium.radios["relay"]
    frequency = (0.39 * a.speed + a.offset - relay.offset) / relay.speed
    still = heard["relay"][260_000:300_000] * np.exp(-2j * np.pi * frequency * np.arange(40_000))
    assert np.std(still) < 10 ** (-45 / 20) * abs(still.mean())


@pytest.mark.parametrize("paths", [1, 3])
def test_snr_is_per_data_carrier(paths):
    random = np.random.default_rng(0)
    burst = Waveform().modulate("relay", [1j ** random.integers(0, 4, 200_000)])
    _, heard = listen({"relay": burst}, 110, snr_b=7, paths=paths)
    noise, both = np.var(heard["b"][:40_000]), np.var(heard["b"][260_000:340_000])
    assert 10 * np.log10((both - noise) / noise * 64 / 52) == pytest.approx(7, abs=0.15)


def test_the_ends_do_not_hear_each_other_and_a_sender_is_deaf():
    ones = np.ones(300_000)
    _, heard = listen({"a": ones})
    assert abs(heard["b"]).max() < 0.02 < abs(heard["relay"]).max()
    _, both = listen({"a": ones, "relay": ones})
    assert np.allclose(both["a"][150_000:], heard["a"][150_000:])


def test_a_late_burst_is_refused_and_latency_delays_a_stream():
    medium, heard = listen({"a": np.ones(100)}, streams=True)
    radio = medium.radios["a"]
    assert np.argmax(abs(heard["a"]) > 0.1) == 150_000 + round(radio.latency) > 150_100
    assert not radio.transmit(0, np.ones(10, np.complex64))


def test_fading_keeps_the_mean_power():
    _, heard = listen({"a": np.full(10**6, 0.2)}, 250, doppler=300)
    _, steady = listen({"a": np.full(10**6, 0.2)}, 100)
    power = abs(heard["relay"][260_000:]) ** 2 / abs(steady["relay"][-1]) ** 2
    assert power.mean() == pytest.approx(1, abs=0.2)
    assert np.mean(power < 0.1) == pytest.approx(1 - np.exp(-0.1), abs=0.04)
