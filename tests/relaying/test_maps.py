import itertools

import numpy as np
import pytest
from gnuradio import digital, pnc

from helpers import assert_refused, noise, run_pnc, uplink

# Full-rank binary matrices of each shape.
COUNTS = {
    "bpsk-bpsk": 1,
    "qpsk-bpsk": 3,
    "bpsk-qpsk": 3,
    "qpsk-qpsk": 3 * 2,
    "8psk-bpsk": 7,
    "8psk-qpsk": 7 * 6,
    "16qam-bpsk": 15,
    "16qam-qpsk": 15 * 14,
}


@pytest.mark.parametrize("pair", COUNTS)
def test_every_map_is_a_latin_rectangle_that_both_ends_invert(pair):
    maps = pnc.NetworkMaps(pair)
    labels = np.array(list(itertools.product((0, 1), repeat=maps.bits_a + maps.bits_b))).T
    a, b = labels[: maps.bits_a], labels[maps.bits_a :]
    ends = [pnc.EndDecoder(pnc.RaCode(labels.shape[1]), end, pair) for end in "ab"]
    tables = set()
    for name in maps.names:
        bits = maps.apply(name, a, b)
        table = (2 ** np.arange(maps.streams) @ bits).reshape(2**maps.bits_a, -1)
        assert all(len(set(line)) == len(line) for line in [*table, *table.T])
        assert np.array_equal(ends[0].recover(name, bits, a), b)
        assert np.array_equal(ends[1].recover(name, bits, b), a)
        tables.add(table.tobytes())
    assert len(tables) == COUNTS[pair]


@pytest.mark.parametrize("name", ["ra", "ldpc-1/3"])
@pytest.mark.parametrize(
    "pair", [*COUNTS, (digital.constellation_16qam(), digital.constellation_qpsk())]
)
def test_both_stages_at_the_singular_states_that_a_map_removes(pair, name):
    code, maps, random = pnc.make_code(name, 256), pnc.NetworkMaps(pair), np.random.default_rng(0)
    relay, broadcast = pnc.RelayDecoder(code, pair), pnc.Broadcast(code, pair)
    states = [state for state, cures in maps.singular_states().items() if cures]
    for state in random.choice(states, 6):
        frame = uplink(code, 1, state, 1e-3, pair.split("-") if isinstance(pair, str) else pair)
        out = relay.decode(frame.y, 1, state, 1e-3)
        assert np.array_equal(out.bits, maps.apply(out.mapping, frame.a, frame.b))
        y = broadcast.modulate(out.mapping, out.bits) + noise(random, broadcast.length, 0.5)
        assert np.array_equal(
            pnc.EndDecoder(code, "a", pair).decode(y, 1, 0.5, frame.a).bits, frame.b
        )


def test_the_singular_states_of_qpsk_bpsk_are_the_papers():
    states = pnc.NetworkMaps().singular_states()
    found = {(round(abs(s), 3), round(np.angle(s) * 4 / np.pi) % 8): m for s, m in states.items()}
    assert found == {
        **{(0.707, eighth): ["c1"] for eighth in (0, 4)},
        **{(0.707, eighth): ["c2"] for eighth in (2, 6)},
        **{(1, eighth): ["c3"] for eighth in (1, 3, 5, 7)},
    }


def test_design_map(tmp_path):
    out = tmp_path / "map.svg"
    assert run_pnc("design", "map", "--out", out).returncode == 0
    assert "c1: a1, a2^b" in out.read_text()
    assert_refused(run_pnc("design", "map", "--out", out), "exists")
