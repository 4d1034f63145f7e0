"""The nodes on slots, on the virtual air's sample time."""

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.air.medium import Medium
from gnuradio.pnc.radio.air.rig import Stations
from gnuradio.pnc.radio.slots.end import SlotEnd
from gnuradio.pnc.radio.slots.profile import SlotProfile
from gnuradio.pnc.radio.slots.relay import SlotRelay


class Link:
    """BPSK at both ends, and a relay that broadcasts the XOR that it sees."""

    def __init__(self, length=300, streams=False, **conditions):
        self.length = length
        self.profile = SlotProfile(uplink_length=length, downlink_length=length)
        air = pnc.Conditions(**{"snr_a": 25, "snr_b": 20, "paths": 1} | conditions)
        self.rig = Stations(self.profile, Medium(air), streams)
        self.relay = SlotRelay(self.profile, streams)
        self.ends = {end: self.new_end(end, streams) for end in "ab"}
        self.rig.switch_on(self.relay)
        self.heard, self.returned, self.held = [], {"a": [], "b": []}, []
        self.relay_takes = self.relay_answers = True

    def new_end(self, end, streams=False):
        node = SlotEnd(self.profile, end, lambda number, _: self.symbols(end, number), streams)
        self.rig.switch_on(node)
        return node

    def symbols(self, end, number):
        return (1 - 2.0 * pnc.pattern_bits(self.length, end, number)).astype("F")

    def serve(self):
        while self.relay_takes and (frame := self.relay.take()):
            self.heard.append(frame)
            self.held.append(frame)
        while self.relay_answers and self.held:
            frame = self.held.pop(0)
            h_a, h_b = frame.gains
            same, opposite = (
                np.minimum(abs(frame.y - h), abs(frame.y + h)) for h in (h_a + h_b, h_a - h_b)
            )
            self.relay.send(frame.numbers["relay"], np.where(same < opposite, 1, -1).astype("F"))
        for end, node in self.ends.items():
            while frame := node.take():
                self.returned[end].append(frame)

    def run(self, cycles):
        self.rig.run(cycles, self.serve)

    def arrived(self, end):
        """Checks that every frame came back in order, and returns how many have both ends."""
        frames = self.returned[end]
        assert [frame.numbers[end] for frame in frames] == list(range(len(frames)))
        whole = [frame for frame in frames if frame.has_both_ends]
        for frame in whole:
            product = self.symbols("a", frame.numbers["a"]) * self.symbols("b", frame.numbers["b"])
            assert np.array_equal(np.sign((frame.y * frame.gains[0].conj()).real), product)
        for frame in frames:
            assert frame.y.size == self.length
            assert frame.gains[0].any() == ("relay" in frame.numbers)
        return len(whole)


@pytest.mark.parametrize("streams", [False, True])
@pytest.mark.parametrize("length", [1, 49, 5000, 40_000])
def test_frames_of_any_length_cross(length, streams):
    link = Link(length, streams)
    link.run(40 + (link.profile.lead_cycles + 12 * streams) * 4)
    for end in "ab":
        assert link.arrived(end) >= 25
        assert link.arrived(end) >= len(link.returned[end]) - 1


def test_a_dropped_burst_costs_one_frame():
    link = Link(2000, drop=0.1)
    link.run(400)
    # A frame needs both ends' beacons, both their bursts, and the broadcast: one drop in four.
    for end in "ab":
        assert 0.55 * 400 < link.arrived(end) < 0.75 * 400
        assert link.ends[end].counters["lost"] > 40
    slots = sum(frame.missed_before + 1 for frame in link.heard if frame.has_both_ends)
    assert 375 <= slots <= 400


@pytest.mark.parametrize("stage", ["relay_takes", "relay_answers"])
def test_a_stalled_chain_costs_frames_and_never_the_cycle(stage):
    link = Link(5000)
    link.run(20)
    setattr(link, stage, False)
    link.run(100)
    assert link.ends["a"].counters["lost"] > 40
    setattr(link, stage, True)
    link.run(5 * link.profile.queued_frames)
    before = link.arrived("a")
    link.run(30)
    assert link.arrived("a") - before in (29, 30, 31)
    assert link.relay.counters["cycles"] - link.ends["a"].counters["beacons"] < 10
    assert link.relay.counters["drops"] > 40


@pytest.mark.parametrize("kept", [0.5, 0.9])
@pytest.mark.parametrize("role", ["a", "b", "relay"])
def test_a_burst_that_was_cut_or_joined_to_another_is_lost_and_never_wrong(role, kept):
    link = Link(12_000)
    radio, bursts = link.rig.medium.radios[role], []

    def transmit(start, samples, whole=radio.transmit):
        bursts.append(samples)
        if len(bursts) > 10 and len(bursts) % 5 == 0:
            cut = int(kept * samples.size)
            samples = np.concatenate([samples[:cut], bursts[-2][cut:] * (len(bursts) % 2)])
        return whole(start, samples)

    radio.transmit = transmit
    link.run(60)
    assert 40 < link.arrived("a") < 52 and 40 < link.arrived("b") < 52
    assert link.rig.nodes["a" if role == "relay" else "relay"].counters["cut"] >= 8


def test_an_end_holds_its_frames_until_the_other_is_there():
    link = Link(2000, snr_b=-60)
    link.run(60)
    assert link.ends["a"].counters["sent"] == 0
    assert "both ends" in link.ends["a"].status()["warning"]
    link.rig.medium.change(snr_b=20)
    link.run(60)
    assert link.returned["a"][0].numbers == {"a": 0, "b": 0, "relay": 0}


def test_an_end_that_starts_again_numbers_its_frames_anew():
    link = Link(2000)
    link.run(40)
    link.ends["b"], link.returned["b"] = link.new_end("b"), []
    link.run(60)
    assert link.arrived("b") > 30 and link.arrived("a") > 55
    last = link.returned["b"][-1].numbers
    assert last["a"] > last["b"] + 25


def test_other_lengths_are_named_as_another_profile():
    link = Link(300)
    link.profile = SlotProfile(uplink_length=301, downlink_length=300)
    link.ends["b"] = link.new_end("b")
    link.run(30)
    assert link.ends["b"].counters["foreign"] > 10 and link.ends["b"].counters["beacons"] == 0


def fade_states(link):
    """Of every symbol of the last frames."""
    return np.concatenate([frame.gains[1] / frame.gains[0] for frame in link.heard[-5:]])


@pytest.mark.parametrize("streams", [False, True])
def test_the_air_holds_a_fade_state_and_follows_a_change(streams):
    link = Link(5000, streams, theta=1.0, snr_a=33, snr_b=30, paths=3, preset="usrp")
    link.run(70)
    assert abs(fade_states(link) - 0.708 * np.exp(1j)).max() < 0.06
    link.rig.medium.change(theta=-2.5, snr_b=33)
    # B takes the step in its beacon's phase for a carrier offset, and soon forgets it.
    link.run(30)
    assert abs(fade_states(link) - np.exp(-2.5j)).max() < 0.06


def test_a_fade_state_refuses_what_contradicts_it():
    for name, value in (("doppler", 5), ("multipath", "eva")):
        with pytest.raises(ValueError, match=f"cannot go with {name}"):
            pnc.Conditions(theta=0, **{name: value})
    with pytest.raises(ValueError, match="not to or from None"):
        Medium(pnc.Conditions()).change(theta=0)
