import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.ofdm.detection import Chunker
from gnuradio.pnc.radio.ofdm.multiuser import MultiuserReceiver, multiuser_layout
from gnuradio.pnc.radio.ofdm.waveform import Waveform

from helpers import noise

USUAL = Waveform()


def hear(signals, starts, waveform=USUAL, phases=lambda user, time: 0):
    """A user whose start is None is silent."""
    random, users, size = np.random.default_rng(0), len(signals), len(signals[0])
    layout = multiuser_layout(waveform, users, size)
    samples = noise(random, layout.length + 5000, 1e-4)
    for user, start in enumerate(starts):
        if start is not None:
            taps = np.array([1, 0.3, 0.15]) * np.exp(2j * np.pi * random.random(3))
            burst = np.convolve(layout.modulate(str(user), signals[user].astype("F")), taps)
            samples[start:][: burst.size] += burst * np.exp(
                1j * phases(user, np.arange(burst.size))
            )
    receiver, chunker = MultiuserReceiver(waveform, users, size), Chunker()
    chunks = *chunker.cut(samples.astype("F")), *chunker.flush(receiver.delay)
    return [heard for chunk in chunks for heard in receiver.feed(chunk)]


def symbols(users, size):
    return 1j ** np.random.default_rng(1).integers(0, 4, (users, size))


def unexplained(heard, signals):
    return np.var(heard.y - sum(heard.gains(str(user)) * x for user, x in enumerate(signals)))


@pytest.mark.parametrize("carriers", [64, 128, 256])
@pytest.mark.parametrize("users", range(2, 9))
def test_every_user_has_pilots_on_every_carrier_and_no_cell_is_shared(users, carriers):
    waveform = Waveform(carriers)
    layout = multiuser_layout(waveform, users, 500 * waveform.data_carriers)
    for known in layout.known.values():
        assert len(set(known.carrier[known.training :])) == waveform.used
        assert np.diff(known.symbol[known.training :]).max() <= 3
    cells = [known.symbol * waveform.used + known.carrier for known in layout.known.values()]
    everything = np.sort(np.concatenate([*cells, layout.data]))
    assert np.array_equal(everything, np.arange(layout.symbols * waveform.used))


def test_two_senders_still_alternate_their_pilots():
    known = USUAL.layout("a", [48 * 200]).known["b"]
    walk = (5 * np.arange(200)[:, None] + [13, 39]) % 52
    assert np.array_equal(known.carrier[known.training :], walk.ravel())


@pytest.mark.parametrize(
    ("users", "waveform", "size"),
    [*((users, USUAL, 3840) for users in range(2, 9)), (8, Waveform(256, 32), 9000), (8, USUAL, 4)],
)
def test_estimates_explain_the_samples(users, waveform, size):
    signals, offsets = symbols(users, size), np.linspace(-3e-5, 3e-5, users)
    starts = [4090 + user * 10 // (users - 1) for user in range(users)]
    (heard,) = hear(signals, starts, waveform, lambda user, time: 2 * np.pi * offsets[user] * time)
    assert [heard.arrivals[str(user)].start for user in range(users)] == starts
    assert 0.2 < unexplained(heard, signals) < 2.5


def test_a_user_whose_pilots_skip_symbols_is_tracked_through_a_swinging_phase():
    signals = symbols(8, 48 * 400)
    (heard,) = hear(signals, [0] * 8, phases=lambda user, time: 0.5 * np.sin(time / 5000 + user))
    # Left untracked, the swing would leave several hundred times the noise.
    assert unexplained(heard, signals) < 2.5


@pytest.mark.parametrize("start", [None, 0, 970, 1030, 2000])
@pytest.mark.parametrize("user", [0, 4])
def test_a_user_that_is_silent_or_out_of_time_has_no_gains_and_adds_no_frame(user, start):
    starts = [start if each == user else 1000 for each in range(5)]
    (heard,) = hear(symbols(5, 3840), starts)
    assert str(user) not in heard.arrivals
    assert not heard.gains(str(user)).any()
    assert [each.start for each in heard.arrivals.values()].count(1000) >= 3


@pytest.mark.parametrize("mode", ["af", "df"])
@pytest.mark.parametrize("silent", [0, 7])
def test_the_others_exchange_their_words_without_a_silent_user(silent, mode):
    link, sent = pnc.Udc(8, mode, k=240), np.random.default_rng(2).integers(0, 2, (8, 240))
    signals = [link.modulate(user, words) for user, words in enumerate(sent)]
    (heard,) = hear(signals, [None if user == silent else 0 for user in range(8)])
    relayed = link.receive(heard.y, [heard.gains(str(user)) for user in range(8)])
    sent[silent] = 0
    assert np.array_equal(link.recover(3, relayed.broadcast, 1, sent[3]), sent)


def test_noise_and_the_other_waveforms_bursts_give_no_frame():
    bursts = [
        USUAL.modulate(role, [symbols(1, 960)[0].astype("F")]) for role in ("a", "b", "relay")
    ]
    samples = np.pad(np.concatenate(bursts), 20_000)
    samples = (samples + noise(np.random.default_rng(0), samples.size, 1e-4)).astype("F")
    receiver = MultiuserReceiver(USUAL, 8, 960)
    assert not any(receiver.feed(chunk) for chunk in Chunker().cut(samples))
