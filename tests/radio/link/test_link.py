"""The three nodes on the virtual air, in one process."""

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.air.medium import Conditions
from gnuradio.pnc.radio.air.rig import Rig
from gnuradio.pnc.radio.link.end import End
from gnuradio.pnc.radio.link.fixed.advance import TimingAdvance
from gnuradio.pnc.radio.link.relay import Relay
from gnuradio.pnc.radio.link.wire import version_1 as frames
from gnuradio.pnc.radio.ofdm.detection import Chunker

from helpers import noise, pnc_json

SHORT = pnc.Profile(k=1024)


def load(rig, count=30):
    random = np.random.default_rng(0)
    sent = {end: [random.bytes(random.integers(0, 200)) for _ in range(count)] for end in "ab"}
    got = {"a": [], "b": []}
    for end, other in ("ab", "ba"):
        assert all(map(rig.ends[end].arq.sender.offer, sent[end]))
        rig.ends[other].deliver = got[end].append
    return sent, got


@pytest.mark.parametrize(
    ("profile", "conditions", "streams"),
    [
        ({"k": 4096}, {"clock_offset": 20, "seed": 5}, False),
        ({"k": 4096}, {"clock_offset": 20, "seed": 6}, True),
        ({}, {"drop": 0.2}, False),
        ({}, {"drop": 0.2, "seed": 1}, True),
        ({}, {"snr_a": 28, "latency": 0.09, "seed": 2}, True),
        ({}, {"doppler": 3, "snr_a": 16, "snr_b": 10}, False),
        ({"code": "ldpc-0.4", "modulations": "bpsk-bpsk", "decoder": "three-state"}, {}, False),
        ({"code": "ldpc-1/3", "carriers": 128, "prefix": 32}, {}, False),
        ({"modulations": "8psk-qpsk"}, {"snr_a": 20, "snr_b": 12}, False),
        ({"protocol": "three-slot"}, {}, True),
        ({"protocol": "four-slot"}, {}, False),
    ],
)
def test_messages_arrive_whole_in_order_and_once(profile, conditions, streams):
    rig = Rig(pnc.Profile(**{"k": 1024} | profile), Conditions(**conditions), streams)
    sent, got = load(rig)
    rig.run(900, lambda: got == sent)
    rig.run(10)
    assert got == sent


@pytest.mark.parametrize("streams", [False, True])
def test_the_relay_may_be_restarted(streams):
    rig = Rig(SHORT, Conditions(), streams)
    sent, got = load(rig, 80)
    rig.run(300, lambda: len(got["b"]) > 10)
    rig.medium.radios["relay"].is_on = False
    rig.run(20)
    assert got != sent
    rig.switch_on(Relay(SHORT, streams))
    rig.run(900, lambda: got == sent)
    assert got == sent


@pytest.mark.parametrize("arq", [True, False])
def test_with_one_end_silent_the_others_traffic_flows(arq):
    rig, got = Rig(pnc.Profile(k=1024, arq=arq), Conditions()), []
    rig.ends["b"].deliver = got.append
    if not arq:
        rig.medium.radios["b"].transmit = lambda start, samples: True
    rig.run(20)
    sent = [bytes([i]) * 150 for i in range(100)]
    assert all(map(rig.ends["a"].arq.sender.offer, sent))
    rig.run(200, lambda: got == sent)
    assert got == sent
    assert rig.relay.counters["coded" if arq else "alone"] > 50


def test_only_a_repeated_report_moves_a_timed_end_far():
    timing = TimingAdvance(SHORT, "a", streams=False)
    for late in (0, 0, 5000, 0, 0, -700):
        timing.on_beacon({"a": late})
    assert timing.signed == 0
    timing.on_beacon({"a": -701})
    assert timing.signed == -701


def test_goodput_against_the_baselines():
    goodput = [
        Rig(
            pnc.Profile(modulations="bpsk-bpsk", protocol=p), Conditions(snr_a=20, snr_b=20)
        ).goodput(40)
        for p in ("pnc", "three-slot", "four-slot")
    ]
    assert goodput[0] > 1.3 * goodput[1] and goodput[0] > 1.7 * goodput[2]


def test_estimation_costs_less_than_one_and_a_half_db():
    (ideal,) = pnc_json("sim cohepnc --snr-a 1.8 --snr-b -4.2 --frames 64 --jobs 1")
    rig = Rig(pnc.Profile(), Conditions(snr_a=3.3, snr_b=-2.7, paths=1))
    errors, total = rig.relay_frame_errors(100)
    assert ideal["fer"] > 0.1 > errors / total


def burst_of(role):
    code, waveform = SHORT.built_code, SHORT.waveform
    if role == "relay":
        words = frames.WordFormat(SHORT).pack("a", 0, b"")
        header = frames.Header(SHORT.fingerprint, 0, frames.Content.A).to_bits()
        codewords = [pnc.RaCode(192, 6).encode(header), *code.encode(words)]
    else:
        codewords = code.encode(frames.WordFormat(SHORT).pack("b", 0, b""))
    return waveform.modulate(role, [1.0 - 2 * word for word in codewords])


def hear(signal, role):
    node = End(SHORT, "b") if role == "relay" else Relay(SHORT)
    padded = np.concatenate([np.zeros(1000), signal, np.zeros(60_000)])
    padded = padded + noise(np.random.default_rng(0), padded.size, 1e-4)
    for chunk in Chunker().cut(padded.astype(np.complex64)):
        node.process(chunk)
    return node.counters["received" if role == "relay" else "alone"], node.status()


@pytest.mark.parametrize("role", ["relay", "b"])
def test_only_a_whole_burst_delivers(role):
    random, burst = np.random.default_rng(1), burst_of(role)
    foreign = np.fft.ifft(1j ** random.integers(0, 4, (2000, 64))).ravel()
    tone, wild = np.exp(0.3j * np.arange(50_000)), np.resize([np.nan, np.inf, 1e30, 0], 9000)
    for signal in (noise(random, 200_000), foreign, tone, wild, burst[: burst.size // 3]):
        assert hear(signal, role)[0] == 0
    assert hear(np.concatenate([wild, burst]), role)[0] == 1


@pytest.mark.parametrize("role", ["relay", "b"])
def test_an_unknown_version_is_counted_and_named(role, monkeypatch):
    with monkeypatch.context() as later_release:
        later_release.setattr(frames, "VERSION", 9)
        burst = burst_of(role)
    delivered, status = hear(burst, role)
    assert (delivered, status["unknown_version"]) == (0, 1)
    assert "frame version 9" in status["problem"]


def test_another_profile_is_named():
    rig = Rig(SHORT, Conditions())
    rig.switch_on(stranger := End(pnc.Profile(k=2048), "a"))
    rig.run(15)
    assert stranger.status()["problem"] == "the relay uses another profile"
    assert stranger.counters["sent"] == 0


@pytest.mark.parametrize("is_adaptive", [False, True])
def test_every_burst_ends_in_32_zeros(is_adaptive):
    rig, tails = pnc.Rig(pnc.Profile(adaptive=is_adaptive), pnc.Conditions()), {}
    for role, radio in rig.medium.radios.items():

        def transmit(start, samples, role=role, usual=radio.transmit):
            tails.setdefault(role, set()).add(samples.size - 1 - np.flatnonzero(samples)[-1])
            return usual(start, samples)

        radio.transmit = transmit
    rig.saturate(20)
    assert {role: min(sizes) for role, sizes in tails.items()} == dict.fromkeys(rig.nodes, 32)
