import numpy as np
import pytest
import yaml
from gnuradio import blocks, channels, gr, pnc

from helpers import ROOT, noise, run_block, run_graph, source_of, tags_of


def multipath(random, delay, noise_voltage, seed):
    taps = np.pad(np.array([1, 0.3, 0.15]) * np.exp(2j * np.pi * random.random(3)), (delay, 0))
    return channels.channel_model(noise_voltage, random.uniform(-1e-4, 1e-4), 1, list(taps), seed)


@pytest.mark.parametrize("mode", ["df", "af"])
@pytest.mark.parametrize("users", [2, 3, 8])
def test_every_user_recovers_the_bytes_of_every_other(users, mode):
    link, random = pnc.Udc(users, mode, k=960), np.random.default_rng(users)
    graph, air = gr.top_block(), blocks.add_cc()
    receiver, relay = pnc.multiuser_receiver(users, link.n), pnc.udc_relay(link)
    broadcast = pnc.burst_modulator("relay", link.length)
    graph.connect(air, receiver, relay, broadcast)
    sent, sinks = [random.bytes(3 * bits // 8) for bits in link.bits], {}
    for user in range(users):
        bits, end = blocks.unpack_k_bits_bb(8), pnc.udc_end(link, user)
        graph.connect(
            source_of(list(sent[user])),
            bits,
            pnc.udc_mapper(link, user),
            pnc.multiuser_modulator(user, users, link.n),
            multipath(random, user, 0.003, 1 + user),
            (air, user),
        )
        graph.connect((receiver, 1 + user), (relay, 1 + user))
        downlink = pnc.downlink_receiver(link.length)
        graph.connect(broadcast, multipath(random, user, 0.003, 11 + user), downlink, end)
        graph.connect((downlink, 1), (end, 1))
        graph.connect(bits, (end, 2))
        for port, sender in enumerate(end.senders):
            sinks[user, sender] = blocks.vector_sink_b()
            graph.connect((end, port), blocks.pack_k_bits_bb(8), sinks[user, sender])
    run_graph(graph)
    assert len(sinks) == users * (users - 1)
    for (_, sender), sink in sinks.items():
        assert bytes(sink.data()) == sent[sender]


def three_bursts(heard, gap):
    """From those of three users that are `heard`, each as many samples late as its number."""
    random, samples = np.random.default_rng(0), 0
    for user in heard:
        block = pnc.multiuser_modulator(user, 3, 480, gap, length_key="size")
        (out,) = run_block(block, [random.choice([-1 + 0j, 1], 3 * 480)], "c")
        size = (3 * 8 + 10) * 80 + gap
        assert out.tags == {"size": [(i * size, size) for i in range(3)]}
        samples = samples + np.roll(out.data, user)
    return samples + noise(random, 3 * size, 1e-3), size


@pytest.mark.parametrize(("gap", "piece"), [(0, None), (1000, 333), (8192, None)])
def test_every_frame_comes_out_with_its_tags(gap, piece):
    samples, size = three_bursts([0, 1, 2], gap)
    block = pnc.multiuser_receiver(3, 480, length_key="size")
    for out in run_block(block, [samples], "cccc", piece):
        assert len(out.data) == 3 * 480
        assert out.tags["size"] == [(i * 480, 480) for i in range(3)]
        assert out.tags["pnc_frame"] == [(i * 480, i) for i in range(3)]
        assert out.tags["pnc_start_2"] == [(i * 480, i * size + 2) for i in range(3)]
        assert [snr for _, snr in out.tags["pnc_snr_0"]] == pytest.approx([16.9] * 3, abs=1)


def test_a_missing_user_is_reported_once_and_so_is_a_cut_burst(capfd):
    samples, _ = three_bursts([0, 2], 0)
    y, h_0, h_1, _ = run_block(pnc.multiuser_receiver(3, 480), [samples[:-300]], "cccc")
    assert len(y.data) == 2 * 480
    assert h_0.data.all()
    assert not h_1.data.any()
    assert "pnc_snr_1" not in y.tags
    printed = capfd.readouterr().out
    assert printed.count("user 1 was not heard") == printed.count("ended inside a burst") == 1


def test_a_second_run_starts_afresh():
    samples, size = three_bursts([0, 1, 2], 500)
    graph, source, block = gr.top_block(), source_of(samples), pnc.multiuser_receiver(3, 480)
    sinks = [blocks.vector_sink_c() for _ in range(4)]
    graph.connect(source, block)
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    run_graph(graph)
    first = sinks[1].data()
    source.rewind(), sinks[1].reset()
    run_graph(graph)
    assert sinks[1].data() == first
    assert [start for _, start in tags_of(sinks[1])["pnc_start_0"]] == [0, size, 2 * size]


@pytest.mark.parametrize(
    ("name", "arguments", "reason"),
    [
        ("multiuser_receiver", (9, 96), "pilots for 2 to 8 users, not 9"),
        ("multiuser_receiver", (1, 96), "pilots for 2 to 8 users, not 1"),
        ("multiuser_receiver", (2.5, 96), "pilots for 2 to 8 users, not 2.5"),
        ("multiuser_receiver", (3, 0), "frame_length"),
        ("multiuser_modulator", (0, 9, 96), "pilots for 2 to 8 users, not 9"),
        ("multiuser_modulator", (3, 3, 96), "user must be a whole number from 0 to 2"),
        ("multiuser_modulator", (0, 3, 96, -1), "gap"),
    ],
)
def test_what_a_burst_cannot_carry_is_refused(name, arguments, reason):
    with pytest.raises(ValueError, match=reason):
        getattr(pnc, name)(*arguments)


@pytest.mark.parametrize(
    ("name", "setting", "reason"),
    [
        ("receiver", {"users": 9}, "2 to 8 users"),
        ("receiver", {"prefix": 33}, "half the carriers"),
        ("modulator", {"users": 9}, "2 to 8 users"),
        ("modulator", {"user": 3}, "count from 0"),
        ("modulator", {"frame_length": 2**20 + 1}, "a burst carries"),
    ],
)
def test_companion_refuses_it_with_the_reason(name, setting, reason):
    block = yaml.safe_load((ROOT / f"grc/pnc_multiuser_{name}.block.yml").read_text())
    usual = {"user": 0, "users": 3, "frame_length": 96, "gap": 0, "carriers": 64, "prefix": 16}
    (failed,) = (each for each in block["asserts"] if not eval(each[2:-1], usual | setting))
    assert reason in failed
