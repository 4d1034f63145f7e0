import itertools

import numpy as np
import pytest
from gnuradio import blocks, gr, pnc

from helpers import noise, run_block, run_graph, source_of


def all_tuples(code):
    return np.array(list(itertools.product(*(range(len(book)) for book in code.codebooks)))).T


def signals_of(link, indices):
    return np.array([link.modulate(user, row) for user, row in enumerate(indices)])


@pytest.mark.parametrize("users", [2, 3, 5, 8, 20, 33, 48])
@pytest.mark.parametrize("mode", ["af", "df"])
@pytest.mark.parametrize("decision", ["soft", "hard"])
@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "qpsk-axes"])
def test_without_noise_everyone_recovers_everyone(users, mode, decision, modulation):
    code = pnc.UdcCode.for_users(users)
    sent = all_tuples(code) if users <= 8 else np.random.default_rng(0).integers(0, 2, (users, 500))
    link, h = pnc.Udc(code, mode, decision, modulation, sent.shape[1]), 0.3 - 2j
    heard = link.receive(h * signals_of(link, sent).sum(axis=0), [h] * users)
    assert (heard.indices == sent).all()
    assert np.mean(abs(heard.broadcast) ** 2) == pytest.approx(1, rel=0.1)
    for user in range(users):
        assert (link.recover(user, 1j * heard.broadcast, 1j, sent[user]) == sent).all()


@pytest.mark.parametrize("code", [2, 4, "0000,1111/0000,0011,1100/0001,0010"])
def test_search_against_brute_force_in_fading(code):
    random = np.random.default_rng(1)
    soft, hard = (pnc.Udc(code, "af", decision, k=300) for decision in ("soft", "hard"))
    tuples, gains = all_tuples(soft.code), 2 * noise(random, (soft.users, soft.n))
    table = [(gains * signals_of(soft, np.tile(t, (300, 1)).T)).sum(axis=0) for t in tuples.T]
    y = table[1] + noise(random, soft.n)
    distances = (abs(y - np.array(table)) ** 2).reshape(len(table), 300, -1)
    nearest = tuples[:, distances.sum(axis=2).argmin(axis=0)]
    assert (soft.receive(y, gains).indices == nearest).all()
    in_table = np.isclose(
        distances.sum(axis=2).min(axis=0), distances.min(axis=0).sum(axis=1), 1e-7
    )
    assert 0 < in_table.mean() < 1
    assert (hard.receive(y, gains).indices == np.where(in_table, nearest, pnc.Udc.ERASED)).all()


@pytest.mark.parametrize("users", [3, 7, 12])
def test_recursion_against_search(users):
    random = np.random.default_rng(2)
    sent = random.integers(0, 2, (users, 2000))
    links = {
        (decision, detector): pnc.Udc(users, "af", decision, k=2000, detector=detector)
        for decision in ("soft", "hard")
        for detector in ("search", "recursion")
    }
    y = signals_of(links["hard", "search"], sent).sum(axis=0)
    y += noise(random, len(y), 0.4)
    out = {key: link.receive(y, np.ones(users)) for key, link in links.items()}
    assert (out["hard", "search"].indices == out["hard", "recursion"].indices).all()
    assert np.allclose(out["hard", "search"].broadcast, out["hard", "recursion"].broadcast)
    wrong = {key: (heard.indices != sent).any(axis=0).mean() for key, heard in out.items()}
    assert wrong["soft", "recursion"] < min(wrong["hard", "search"], 1.5 * wrong["soft", "search"])


@pytest.mark.parametrize("mode", ["af", "df"])
def test_an_erasure_reaches_the_ends(mode):
    link = pnc.Udc(2, mode, "hard", k=2)
    heard = link.receive([2, 2, 0, 0], [1, 1])
    assert heard.indices.tolist() == [[link.ERASED, 1], [link.ERASED, 0]]
    assert link.recover(0, heard.broadcast, 1, [1, 1])[1].tolist() == [link.ERASED, 0]


def test_19_bytes_fill_96_trits():
    link, data = pnc.Udc(2, k=96), np.frombuffer(b"nineteen real bytes", np.uint8)
    trits = link.pack(1, np.unpackbits(data))
    assert int("".join(map(str, trits[:12])), 3) == int.from_bytes(data[:3]) >> 5
    assert (np.packbits(link.unpack(1, trits)) == data).all()
    assert pnc.Udc(2, k=17).bits == [17, 19 + 7]


def test_a_search_too_large_is_refused():
    link = pnc.Udc(20, k=1)
    with pytest.raises(ValueError, match="limited to 16 users; use equal gains, or precoding"):
        link.receive(np.zeros(8), np.arange(20))
    with pytest.raises(ValueError, match="limited to 65536 tuples"):
        pnc.Udc(20, detector="search")
    with pytest.raises(ValueError, match="user 1 has words 0 to 1, not 2"):
        link.modulate(1, [2])


@pytest.mark.parametrize(("users", "mode"), [(8, "af"), (8, "df"), (2, "df")])
def test_users_exchange_bytes_through_a_flowgraph(users, mode):
    link, graph = pnc.Udc(users, mode, k=960), gr.top_block()
    data = [
        np.random.default_rng(user).bytes(bits // 8 * 30) for user, bits in enumerate(link.bits)
    ]
    uplink = pnc.link_channel(link.n, pnc.Channel([25] * users, "fast", precoding=True))
    relay, sinks = pnc.udc_relay(link), {}
    for port in range(users + 1):
        graph.connect((uplink, port), (relay, port))
    for user in range(users):
        bits, end = blocks.unpack_k_bits_bb(8), pnc.udc_end(link, user)
        downlink = pnc.link_channel(link.length, pnc.Channel([28], link=user + 1))
        graph.connect(source_of(list(data[user])), bits, pnc.udc_mapper(link, user), (uplink, user))
        graph.connect(relay, downlink, end)
        graph.connect((downlink, 1), (end, 1))
        graph.connect(bits, (end, 2))
        for port, sender in enumerate(end.senders):
            sinks[user, sender] = blocks.vector_sink_b()
            graph.connect((end, port), blocks.pack_k_bits_bb(8), sinks[user, sender])
    run_graph(graph)
    assert len(sinks) == users * (users - 1)
    assert all(bytes(sink.data()) == data[sender] for (_, sender), sink in sinks.items())
    assert uplink.power() > 3


def test_relay_block_tags_erasures():
    y = np.array([2, 2, 0, 0, np.nan, 0, 2, -2], complex)
    relay = pnc.udc_relay(pnc.Udc(2, "af", "hard", k=2))
    (out,) = run_block(relay, [y, np.ones(8, complex), np.ones(8, complex)], "c", 3)
    assert out.tags["pnc_erasures"] == [(0, 1), (4, 2)]
