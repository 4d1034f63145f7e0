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


def test_impairments_have_their_levels():
    burst = Waveform().modulate("a", [1j ** np.random.default_rng(0).integers(0, 4, 2 * 10**5)])

    def power(part, **conditions):
        _, heard = listen({"a": burst}, 100, snr_a=50, **conditions)
        return 10 * np.log10(np.mean(abs(heard["relay"][part]) ** 2))

    quiet, signal = slice(20_000, 40_000), power(slice(260_000, 290_000))
    for name, level in (("tone", -10), ("dc", 5)):
        assert power(quiet, **{name: level}) - signal == pytest.approx(level, abs=0.3)
    assert power(quiet, carrier_leak=-20) - signal == pytest.approx(-20, abs=0.3)
    assert power(quiet, bursts=10) - signal == pytest.approx(10 + 10 * np.log10(1 / 40), abs=0.6)
    steps = power(quiet, gain_step=10, gain_period=1e-3) - power(quiet)
    assert steps == pytest.approx(10 * np.log10(5.5), abs=0.3)


def test_a_front_end_mirrors_clips_and_rounds():
    tone = 0.2 * np.exp(2j * np.pi * 0.125 * np.arange(300_000))
    part = slice(260_000, 268_000)
    spectrum = abs(np.fft.fft(listen({"a": tone}, 100, iq_gain=3, iq_phase=15)[1]["relay"][part]))
    skew = 10 ** (3 / 20) * np.exp(1j * np.radians(15))
    assert spectrum[-1000] / spectrum[1000] == pytest.approx(abs((1 - skew) / (1 + skew)), rel=0.01)
    rounded = listen({"a": tone}, 100, headroom=-6, adc_bits=3)[1]["relay"]
    assert set(np.unique(rounded.real * 4)) <= set(range(-4, 5)) and rounded.real.max() == 1
    plain, pressed = (listen({"a": tone}, 100, backoff=b)[1]["relay"][-1] for b in (None, 0))
    assert abs(pressed / plain) == pytest.approx(2**-0.25, rel=0.01)


@pytest.mark.parametrize("crystals", ["25", "1,2,x", "0,0,300"])
def test_bad_crystals_are_refused(crystals):
    with pytest.raises(ValueError, match="three numbers"):
        Conditions(crystals=crystals)


def phases(sender, receiver, steps=120, **conditions):
    """Of a carrier, in degrees, a millisecond apart."""
    carrier = np.full(600_000, 0.2)
    _, heard = listen({sender: carrier}, steps, **conditions)
    steady = heard[receiver][260_000:]
    return np.degrees(np.unwrap(np.angle(steady[abs(steady) > abs(steady).max() / 2][::1000])))


def test_a_shared_reference_has_no_offsets_and_the_stated_wander_and_noise():
    locked = {"shared_reference": True, "carrier_offset": 5e3, "clock_offset": 20, "linewidth": 50}
    assert np.ptp(phases("a", "relay", **locked, wander=0, pll_noise=0)) < 0.1
    # Two oscillators take part.
    steps = np.diff(phases("a", "relay", 180, **locked, wander=100, pll_noise=0))
    assert steps.std() == pytest.approx(100 * np.sqrt(2e-3), rel=0.15)
    noisy = phases("a", "relay", 180, **locked, wander=0, pll_noise=3)
    assert 0.7 * 3 * np.sqrt(2) < noisy.std() < 1.15 * 3 * np.sqrt(2)


def test_the_phase_walks_on_between_bursts():
    steps = []
    for seed in range(12):
        burst = np.concatenate([np.full(120_000, 0.2), np.zeros(100_000), np.full(50_000, 0.2)])
        _, heard = listen({"a": burst}, 130, linewidth=0.2, seed=seed)
        on = heard["relay"][abs(heard["relay"]) > abs(heard["relay"]).max() / 2]
        steps.append(np.angle(on[-49_000] / on[-51_000]))
    assert np.sqrt(np.mean(np.square(steps))) == pytest.approx(np.sqrt(0.08 * np.pi), rel=0.5)


def test_a_radio_sends_and_receives_with_different_oscillators():
    """With one each, the two directions of a link would turn by opposite angles."""
    up, down = (phases(*roles, 150, linewidth=2) for roles in (("a", "relay"), ("relay", "a")))
    size = min(up.size, down.size)
    closest = max(
        abs(np.corrcoef(np.diff(up[:size])[lag:][:100], np.diff(down[:size])[50:150])[0, 1])
        for lag in range(100)
    )
    assert closest < 0.45


def test_the_phase_of_b_jumps():
    locked = {"shared_reference": True, "wander": 0, "pll_noise": 0, "snr_b": 80}
    jumping = {"phase_jump": 110, "jump_period": 0.4}
    assert np.ptp(phases("b", "relay", **locked, **jumping)) == pytest.approx(110, abs=0.5)
    assert np.ptp(phases("a", "relay", **locked, **jumping)) < 0.1
