"""Network maps on both links, on a cable that holds one fade state."""

import numpy as np
import pytest
from gnuradio import pnc
from traffic import Traffic


def on_cable(snr_a, snr_b, theta, seconds=1.5, **profile):
    conditions = pnc.Conditions(snr_a=snr_a, snr_b=snr_b, theta=theta)
    traffic = Traffic(pnc.Rig(pnc.Profile(**profile), conditions))
    traffic.run(seconds)
    return traffic


def shared_frames(traffic, seconds):
    frames = []
    traffic.rig.relay.on_frame = frames.append
    traffic.run(seconds)
    return [frame for frame in frames if frame.modulations]


def share_lost(*cable, **profile):
    frames = shared_frames(on_cable(*cable, **profile), 3)
    assert len(frames) > 30
    return sum(frame.lost for frame in frames) / sum(frame.lost + frame.cells for frame in frames)


@pytest.mark.parametrize(
    ("rung", "snrs", "theta"),
    [
        ("qpsk-bpsk 5/6", (7.5, 4.5), 0),
        ("qpsk-bpsk 5/6", (7.5, 4.5), np.pi / 2),
        ("qpsk-qpsk 5/6", (9.5, 9.5), np.pi / 2),
    ],
)
def test_at_a_singular_state_the_adaptive_map_beats_xor_with_more_power(rung, snrs, theta):
    adaptive = share_lost(*snrs, theta, rung=rung)
    xor = share_lost(*np.add(snrs, 1.5), theta, rung=rung, mapping="xor")
    assert adaptive < 0.03
    assert adaptive < xor


@pytest.mark.parametrize("settings", [{"rung": "qpsk-bpsk 5/6"}, {"k": 1024}], ids=str)
@pytest.mark.parametrize(
    ("mapping", "theta", "used"),
    [("distance", 0, "c1"), ("distance", np.pi / 2, "c2"), ("c2", 1.5, "c2"), ("xor", 0.8, "c3")],
)
def test_either_link_follows_the_rule_and_names_the_map(settings, mapping, theta, used):
    traffic = on_cable(11, 8, theta, mapping=mapping, **settings)
    assert {frame.map for frame in shared_frames(traffic, 0.5)} == {used}
    status = traffic.rig.relay.status()
    assert status["map"] == max(status["maps"], key=status["maps"].get) == used
    assert min(map(len, traffic.arrivals.values())) > 20


def test_b_rotates_only_where_that_does_better():
    rung = "qpsk-bpsk 5/6"
    assert not on_cable(8, 5, 0, rung=rung).rig.relay.status()["rotated"]
    assert on_cable(8, 5, 0, rung=rung, mapping="xor").rig.relay.status()["rotated"]
    assert on_cable(12, 9, None, rung=rung).rig.relay.status()["rotated"]


def test_rate_control_knows_what_the_map_gains():
    adaptive, xor = (
        on_cable(9, 9, np.pi / 2, 3, adaptive=True, mapping=mapping).goodput(2)
        for mapping in ("adaptive", "xor")
    )
    assert adaptive > 1.05 * xor


@pytest.mark.parametrize(
    ("rung", "used"),
    [
        ("QPSK 1/2", {("a", "qpsk 1/2"), ("b", "qpsk 1/2")}),
        ("16qam 3/4,bpsk 1/2", {("a", "16qam 3/4"), ("b", "bpsk 1/2")}),
    ],
)
def test_rung_pins_turns_and_the_status_lists_every_rung(rung, used):
    relay = on_cable(25, 25, None, rung=rung).rig.relay
    rows = relay.status(rungs=True)["rungs"]
    uplink = [row for row in rows if row["direction"] == "uplink" and row["frames"] > 3]
    assert {(row["ends"], row["rung"]) for row in uplink} == used
    assert all(row["bad_frames"] == 0 for row in uplink)
    assert "rungs" not in relay.status()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"rung": "qpsk"}, "named like"),
        ({"rung": "qpsk 9/10"}, "rate of a rung"),
        ({"rung": "qpsk-bpsk 1/2", "protocol": "three-slot"}, "both ends at once"),
        ({"rung": "qpsk 1/2", "adaptive": False}, "pins an adaptive link"),
        ({"adaptive": True, "mapping": "c1"}, "needs a rung"),
        ({"rung": "qpsk-bpsk 1/2", "mapping": "c9"}, "cannot carry"),
        ({"modulations": ([1, -1], [1, -1])}, "by name"),
    ],
)
def test_a_setting_that_cannot_work_is_refused(settings, cause):
    with pytest.raises(ValueError, match=cause):
        pnc.Profile(**settings)
