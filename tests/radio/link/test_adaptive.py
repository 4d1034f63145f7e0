"""The adaptive link on the virtual air, in one process. Times are the air's."""

import gc
import tracemalloc

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.adaptive import end_cells
from gnuradio.pnc.radio.link.wire import cells
from traffic import Traffic

FIXED_GOODPUT = 174


def rig_at(snr_a, snr_b, profile=None, streams=False, **conditions):
    profile = pnc.Profile(adaptive=True, **profile or {})
    return pnc.Rig(profile, pnc.Conditions(snr_a=snr_a, snr_b=snr_b, **conditions), streams)


def settled(*arguments, **options):
    traffic = Traffic(rig_at(*arguments, **options))
    traffic.run(1.5)
    return traffic


def wait(rig, seconds, until=lambda: False):
    last = rig.medium.now + seconds * rig.medium.rate
    rig.run(10**6, lambda: rig.medium.now >= last or until())


@pytest.mark.parametrize(
    ("snrs", "least", "gain"),
    [
        ((3, -2), 240, 1.15),
        ((10, 4), 550, 1.1),
        ((4, 10), 550, 1.1),
        ((20, 14), 1200, 0.95),
        ((30, 30), 2000, 0.95),
    ],
)
def test_goodput_follows_the_snr_and_gains_on_the_baselines(snrs, least, gain):
    ours, three, four = (
        settled(*snrs, {"protocol": protocol}).goodput(3)
        for protocol in ("pnc", "three-slot", "four-slot")
    )
    assert ours > max(least, gain * three)
    assert three > 1.1 * four


@pytest.mark.parametrize(("lead", "most"), [(0.02, 0.065), (0.005, 0.03)])
def test_a_small_message_crosses_an_idle_link_soon(lead, most):
    rig, delays = rig_at(20, 14, {"lead": lead}), []
    wait(rig, 0.6)
    for number, pause in enumerate(np.random.default_rng(0).uniform(0.01, 0.04, 11)):
        wait(rig, pause)
        started, before = rig.medium.now, rig.delivered
        rig.ends["ab"[number % 2]].send(bytes(64))
        wait(rig, 1, lambda before=before: rig.delivered > before)
        delays.append((rig.medium.now - started) / 1e6)
    assert 2 * lead < np.median(delays) < most
    assert rig.relay.status()["mode"] == "idle"


@pytest.mark.parametrize("seed", [0, 1])
def test_the_link_follows_a_fall_and_a_rise(seed):
    traffic = settled(25, 25, seed=seed)
    steady, medium = traffic.goodput(1), traffic.rig.medium
    fall = medium.now / 1e6
    medium.change(snr_b=5)
    # What was on its way arrives in the first 0.15 s.
    traffic.run(0.15)
    assert traffic.goodput(1.35) < steady / 2
    for times in traffic.arrivals.values():
        assert min(time for time in times if time > fall + 0.15) < fall + 0.5
    medium.change(snr_b=25)
    traffic.run(1)
    assert traffic.goodput(0.5) > 0.8 * steady


@pytest.mark.parametrize(
    "conditions",
    [
        {"tone": 0},
        {"dc": 10, "carrier_leak": -10, "crystals": "15,-15,0"},
        {"crystals": "25,25,-25"},
        {"bursts": 10},
        {"doppler": 20, "snr_a": 40, "snr_b": 34},
        {"iq_gain": 3, "iq_phase": 15, "adc_bits": 8, "headroom": 3},
        {"linewidth": 100, "multipath": "etu", "ramp": 5e-5},
        {"preset": "pluto", "streams": True},
        {"lost_samples": 5000, "lost_period": 1, "streams": True},
        {"lost_samples": 5000, "lost_period": 1, "lost_at": "relay", "streams": True},
        {"lost_samples": 5000, "lost_period": 1, "lost_at": "relay"},
        {"profile": {"carriers": 64}},
        {"profile": {"carriers": 256, "prefix": 32, "lead": 0.2}},
    ],
    ids=str,
)
def test_impairments_leave_it_faster_than_the_fixed_link(conditions):
    assert settled(**{"snr_a": 20, "snr_b": 14} | conditions).goodput(2) > 1.5 * FIXED_GOODPUT


def test_the_stronger_end_turns_its_power_down():
    traffic = settled(34, 4)
    status = traffic.rig.relay.status()
    assert status["mode"] == "pnc"
    assert 8 < status["snr_a"] - status["snr_b"] < 13


def test_an_end_with_nothing_to_send_gets_hardly_any_air_time():
    rig = rig_at(20, 20)
    for _ in range(50):
        while rig.ends["a"].send(bytes(1000)):
            pass
        rig.run(1)
    one_way = 8 * rig.delivered / rig.relay.seconds / 1e3
    assert one_way > 0.7 * settled(20, 20, {"protocol": "four-slot"}).goodput(1)
    assert rig.relay.status()["mode"] == "turns"


@pytest.mark.parametrize("streams", [False, True])
def test_with_a_fifth_of_the_bursts_dropped_messages_arrive_whole_in_order_and_once(streams):
    traffic = settled(10, 4, streams=streams, drop=0.2)
    traffic.run(4)
    assert min(map(len, traffic.arrivals.values())) > 100


def test_the_last_cells_of_a_transfer_are_repaired_on_an_idle_link():
    rig = rig_at(20, 14, drop=0.3)
    for number in range(12):
        rig.ends["a"].send(message := bytes([number]) * 700)
        wait(rig, 3, lambda number=number: rig.delivered > 700 * number)
        assert rig.ends["b"].receive() == [message]


@pytest.mark.parametrize("streams", [False, True])
@pytest.mark.parametrize("role", ["a", "relay"])
def test_a_node_may_be_restarted(role, streams):
    rig = rig_at(20, 14, streams=streams)
    sent = [b"%5d" % number * 100 for number in range(400)]
    assert all(rig.ends[end].send(message) for end in "ab" for message in sent)
    wait(rig, 3, lambda: rig.delivered > 50_000)
    before = rig.ends["a"].receive()
    rig.switch_on(node := pnc.make_node(rig.profile, role, "stream" if streams else "timed"))
    if role == "a":
        rig.ends["a"] = node
        node.send(b"again")
    wait(rig, 4, lambda: all(end.arq.sender.is_idle for end in rig.ends.values()))
    at_a, at_b = (rig.ends[end].receive() for end in "ab")
    if role == "relay":
        assert before + at_a == at_b == sent
    else:
        # The new A gets what the old one had not acknowledged, and B a prefix of the old A's.
        assert at_a == sent[-len(at_a) :] and len(before) + len(at_a) >= len(sent) - 1
        assert at_b == [*sent[: len(at_b) - 1], b"again"]


@pytest.mark.parametrize("settings", [{"adaptive": True}, {"k": 1024}], ids=str)
def test_an_end_that_only_listens_does_not_stall_the_other(settings, monkeypatch):
    monkeypatch.setattr(cells, "WINDOW", 64)
    rig = pnc.Rig(pnc.Profile(**settings), pnc.Conditions(snr_a=20, snr_b=20))
    rig.medium.radios["b"].transmit = lambda start, samples: True
    sent = [b"%5d" % number * 45 for number in range(100)]
    assert all(map(rig.ends["a"].send, sent))
    wait(rig, 20, lambda: rig.delivered == 225 * len(sent))
    assert rig.ends["b"].receive() == sent
    assert "never answered" in rig.ends["a"].status()["warning"]


def test_memory_stays_flat(monkeypatch):
    monkeypatch.setattr(end_cells, "_KEPT_CELLS", 256)
    rig, sizes = rig_at(10, 4, drop=0.1), []
    tracemalloc.start()
    for _ in range(2):
        rig.saturate(60)
        gc.collect()
        snapshot = tracemalloc.take_snapshot().statistics("filename")
        # Layouts are kept in caches of a fixed size, which fill more slowly than this.
        sizes.append(sum(each.size for each in snapshot if "/link/" in str(each.traceback)))
    tracemalloc.stop()
    assert sizes[1] < sizes[0] + 300_000


def test_a_profile_adapts_unless_a_rate_is_fixed(tmp_path):
    (tmp_path / "p").write_text('modulations = "bpsk-bpsk"')
    assert not pnc.Profile().adaptive and not pnc.load_profile("pluto")[0].adaptive
    assert pnc.load_profile("pluto", adaptive=None)[0].adaptive
    assert not pnc.load_profile(tmp_path / "p", adaptive=None)[0].adaptive
    with pytest.raises(ValueError, match="takes no code"):
        pnc.Profile(adaptive=True, code="ldpc-0.4")
