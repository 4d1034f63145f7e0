import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.ofdm.detection import CHUNK, Chunker
from gnuradio.pnc.radio.ofdm.receivers import DownlinkReceiver, UplinkReceiver
from gnuradio.pnc.radio.ofdm.waveform import Waveform

from helpers import noise, run_block

N = 12288


def symbols(seed):
    return 1j ** np.random.default_rng(seed).integers(0, 4, N).astype(np.complex64)


def on_air(burst, start, taps, offset=0, length=50_000):
    signal = np.zeros(length, complex)
    signal[start : start + burst.size] = burst
    return np.convolve(signal, taps)[:length] * np.exp(2j * np.pi * offset * np.arange(length))


def feed(receiver, signal, use=lambda found: found):
    chunks = Chunker().cut(signal.astype(np.complex64))
    return [use(found) for chunk in chunks for found in receiver.feed(chunk)]


def test_a_burst_has_48_data_carriers_an_empty_dc_and_a_cyclic_prefix():
    burst = Waveform().modulate("relay", [symbols(0)]).reshape(-1, 80)
    assert len(burst) == 8 + N // 48
    assert np.allclose(burst[:, :16], burst[:, 64:])
    power = np.mean(abs(np.fft.fft(burst[:, 16:])) ** 2, axis=0)
    assert np.flatnonzero(power < 1e-6).tolist() == [0, *range(27, 38)]
    constant = Waveform().modulate("a", [np.ones(N, np.complex64)])
    assert abs(constant).max() < 1


@pytest.mark.parametrize("waveform", [Waveform(), Waveform(256, 32)])
@pytest.mark.parametrize("level", [1e-4, 1e3])
def test_uplink_estimates_explain_the_samples_down_to_the_noise(waveform, level):
    x_a, x_b = symbols(1), symbols(2)
    signal = on_air(waveform.modulate("a", [x_a]), 9000, [1, 0, 0.5j], 1e-4)
    signal += on_air(waveform.modulate("b", [x_b]), 9004, [0.5, -0.2], -1e-4)
    signal += noise(np.random.default_rng(0), signal.size, 0.01)
    (heard,) = feed(UplinkReceiver(waveform, N), level * signal)
    a, b = heard.arrivals["a"], heard.arrivals["b"]
    assert (a.start, b.start) == (9000, 9004)
    assert [a.offset, b.offset] == pytest.approx([1e-4, -1e-4], abs=1e-5)
    assert np.var(heard.y - a.gains * x_a - b.gains * x_b) == pytest.approx(1, abs=0.17)
    carriers = waveform.frequencies / waveform.carriers
    power = np.mean(abs(0.5 - 0.2 * np.exp(-2j * np.pi * carriers)) ** 2) * 0.04 * 64 / 52
    assert b.snr == pytest.approx(10 * np.log10(power / 0.01), abs=0.5)


@pytest.mark.parametrize("offset", [-0.0149, 0.0003, 0.011])
def test_downlink_is_found_at_any_offset_below_0_db(offset):
    waveform, x = Waveform(), symbols(3)
    signal = on_air(waveform.modulate("relay", [x]), 3 * CHUNK - 300, [1j], offset)
    signal += noise(np.random.default_rng(1), signal.size, 0.1)
    receiver = DownlinkReceiver(waveform, [N], 0.015, 10**5)
    (heard,) = feed(receiver, signal, lambda burst: burst.demodulate([N]))
    assert heard.arrivals["relay"].start == 3 * CHUNK - 300
    assert heard.arrivals["relay"].offset == pytest.approx(offset, abs=1e-5)
    assert np.var(heard.y - heard.gains("relay") * x) == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("piece", [None, 333])
def test_downlink_blocks_carry_the_broadcast(piece):
    code, random = pnc.RaCode(512), np.random.default_rng(0)
    a, b = random.integers(0, 2, (3, 2, code.k)), random.integers(0, 2, (3, 1, code.k))
    broadcast = pnc.Broadcast(code)
    sent = [broadcast.modulate("xor", words) for words in a ^ b]
    (bursts,) = run_block(pnc.burst_modulator("relay", broadcast.length), [sent], "c", piece)
    size = bursts.data.size // 3
    assert bursts.tags == {"packet_len": [(i * size, size) for i in range(3)]}
    signal = on_air(bursts.data, 50, [0.5j, 0.1], 0.004) + noise(random, 50_000, 0.002)
    y, h = run_block(pnc.downlink_receiver(broadcast.length), [signal], "cc", piece)
    assert [start for _, start in y.tags["pnc_start_relay"]] == [50 + i * size for i in range(3)]
    (out,) = run_block(pnc.end_node(code, "b"), [y.data, h.data, b])
    assert np.array_equal(out.data, a.ravel())
