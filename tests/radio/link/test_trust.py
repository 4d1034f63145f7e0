"""Never a wrong, doubled or silently lost message, whatever else is in the room."""

import json

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.recording import Recorder
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from room import STEP, Room

from helpers import run_pnc

BOTH_LINKS = pytest.mark.parametrize("link", [{}, {"adaptive": False, "k": 2048}], ids=str)
ROLES = st.sampled_from(["a", "b", "relay"])
STRANGERS = ("a2", "b2", "relay2")


class BusyRoom(RuleBasedStateMachine):
    """Nothing tells a stranger of the link's own name from a restarted node. So such a one is there
    only while no seat falls free, and one of another name at any time."""

    @initialize(seed=st.integers(0, 99))
    def begin(self, seed):
        self.room, self.tapes = Room(seed), {}
        self.tapes["b"] = self.room.record("b", 0.4)

    @rule(name=ROLES, seconds=st.sampled_from([0.1, 0.8]))
    def record(self, name, seconds):
        self.tapes[name] = self.room.record(name, seconds)

    @rule(data=st.data())
    def replay(self, data):
        name = data.draw(st.sampled_from(sorted(self.tapes)))
        self.room.play(name, self.tapes[name])

    @rule(name=ROLES, seconds=st.sampled_from([0.02, 0.3, 0.9]))
    def restart(self, name, seconds):
        self.room.start(name)
        self.room.run(seconds)

    @rule(name=ROLES, seconds=st.sampled_from([0.06, 0.8]), after=st.sampled_from([0, 0.2]))
    def fade(self, name, seconds, after):
        self.room.fade(name, seconds)
        self.room.run(after)

    @precondition(lambda self: "relay2" not in self.room.nodes)
    @rule()
    def another_link_starts(self):
        for name in STRANGERS:
            self.room.start(name, pnc.Profile(adaptive=True, name="next door"))
        self.room.run(0.2)

    @rule(names=st.sampled_from([STRANGERS[:1], STRANGERS]))
    def namesakes_come_and_go(self, names):
        self._clear_the_room()
        self.room.run(1.6)
        for name in names:
            self.room.start(name)
        self.room.run(0.6)
        self._clear_the_room()

    def _clear_the_room(self):
        for name in STRANGERS:
            self.room.stop(name)

    @invariant()
    def nothing_is_wrong_foreign_or_doubled(self):
        self.room.check_order()

    def teardown(self):
        if hasattr(self, "room"):
            self._clear_the_room()
            self.room.run(2.6, sends=False)
            self.room.check_order()
            assert self.room.missing("a") == self.room.missing("b") == set()


TestBusyRoom = BusyRoom.TestCase
TestBusyRoom.settings = settings(max_examples=10, stateful_step_count=10, phases=[Phase.generate])


@BOTH_LINKS
@pytest.mark.parametrize("seed", range(3))
def test_a_receiver_that_restarts_loses_nothing_that_it_had_only_acknowledged(link, seed):
    room = Room(seed, **link)
    room.run(1 + 0.02 * seed)
    room.fade("b", 0.06)
    room.run(0.22)
    room.start("b")
    room.run(5, sends=False)
    room.check_order()
    assert room.count("b") and not room.missing("a")


@BOTH_LINKS
def test_an_old_session_is_not_taken_up_again(link):
    room = Room(**link)
    tape = room.record("b", 1.5)
    room.start("a")
    assert room.gain_in(2.5, "b")
    room.play("b", tape)
    senders = [sender for sender, _ in room.got[room.runs["b"]]]
    assert senders == sorted(senders)
    assert room.nodes["b"].counters["replays"] > 5
    assert room.gain_in(2, "b")
    room.check_order()


@BOTH_LINKS
def test_a_new_run_takes_nothing_from_a_recording_of_the_last(link):
    room = Room(**link)
    room.run(1)
    tape = room.record("b", 2)
    room.start("b")
    room.play("b", tape)
    assert room.count("b") == 0


@pytest.mark.parametrize("name", ["", "next door"])
def test_two_links_on_one_frequency_both_go_on(name):
    room = Room()
    room.run(0.523)
    for node in STRANGERS:
        room.start(node, pnc.Profile(adaptive=True, name=name))
    room.run(1.5)
    before = {end: room.nodes[end].counters["bytes"] for end in ("a", "b", "a2", "b2")}
    room.run(2)
    room.check_order()
    assert all(room.nodes[end].counters["bytes"] - before[end] > 80_000 for end in before)


@BOTH_LINKS
def test_a_second_node_a_is_not_taken_for_the_first(link):
    room = Room(**link)
    room.run(1)
    room.start("a2")
    assert room.gain_in(2, "b")
    assert {room.link_of[sender] for sender, _ in room.got[room.runs["b"]]} == {"a"}


@BOTH_LINKS
def test_an_end_of_another_name_is_not_served(link):
    room = Room(name="lab3", **link)
    room.start("a", pnc.Profile(**{"adaptive": True} | link))
    room.run(1.5)
    assert room.count("a") == room.count("b") == 0
    assert room.nodes["a"].counters["foreign"] > 5


@pytest.fixture
def key_file(tmp_path):
    (path := tmp_path / "key").write_text("correct horse battery staple\n")
    return path


def test_only_holders_of_the_key_are_heard(key_file, tmp_path):
    room = Room(key_file=key_file)
    (other := tmp_path / "other").write_text("correct horse battery stable\n")
    for wrong in ("", other):
        room.start("a", pnc.Profile(adaptive=True, key_file=wrong))
        assert room.gain_in(1.5, "b") == room.count("a") == 0
        assert "another name or key" in room.nodes["a"].status()["problem"]
    other.write_text("correct horse battery staple\r\n", "utf-16")
    room.start("a", pnc.Profile(adaptive=True, key_file=other))
    assert room.gain_in(1, "b") > 50


def test_the_key_is_in_no_status_or_recording_and_decode_needs_none(key_file, tmp_path):
    room = Room(key_file=key_file)
    recorder = Recorder(tmp_path / "r", room.profile, None, False)
    recorder.write(np.concatenate(room.record("relay", 0.5)))
    recorder.close()
    said = json.dumps([node.status() for node in room.nodes.values()]) + repr(vars(room.profile))
    assert "horse" not in said
    assert "key" not in (tmp_path / "r.sigmf-meta").read_text().replace(str(tmp_path), "")
    key_file.unlink()
    assert run_pnc("decode", tmp_path / "r").returncode == 0


def test_a_key_that_cannot_serve_is_refused(key_file):
    with pytest.raises(ValueError, match="no room for a key"):
        pnc.Profile(key_file=key_file)
    with pytest.raises(ValueError, match="not the key itself"):
        pnc.Profile(adaptive=True, key_file=b"secret")
    key_file.write_text("short\n")
    with pytest.raises(ValueError, match="fewer than 16 bytes"):
        pnc.Profile(adaptive=True, key_file=key_file)


def test_a_key_file_counts_from_its_profile(key_file):
    (path := key_file.with_name("lab.toml")).write_text('adaptive = true\nkey_file = "key"')
    assert pnc.load_profile(path)[0].key_file == str(key_file)


@BOTH_LINKS
def test_a_full_inbox_stops_only_what_comes_in(link):
    room = Room(**link)
    room.run(1)
    usual, b = room.gain_in(1, "a"), room.nodes["b"]
    b.receive = list
    for _ in range(1025):
        b.deliver(bytes(2**16))
    room.run(2)
    before = b.counters["bytes"]
    assert room.gain_in(1, "a") > 0.5 * usual
    assert b.counters["bytes"] == before
    assert "wait unread" in b.status()["warning"]


def test_a_strong_tone_stops_neither_direction():
    def carried(**link):
        room = Room(**link)
        for name, snr in (("a", 26), ("b", 20), ("relay", 26)):
            level = 0.0027 * 10 ** (snr / 20)
            room.hears[name] = lambda y, level=level: (
                y + level * np.exp(2j * np.pi * 0.1234 * (room.now + np.arange(STEP)))
            )
        room.run(3)
        return np.array([room.count("a"), room.count("b")])

    assert (carried() > 2 * carried(adaptive=False)).all()
