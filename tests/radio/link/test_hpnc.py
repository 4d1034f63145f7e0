"""Four flows on the adaptive link: in H-PNC's layers, and in slots of their own."""

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.adaptive.timeline import Timeline
from gnuradio.pnc.radio.link.phy.shapes import points_of
from gnuradio.pnc.radio.link.wire.rungs import VARIANTS, Layered
from traffic import FOUR_FLOWS, Traffic


def loaded(snrs=(20, 10), seconds=1.5, drop=0, **profile):
    conditions = pnc.Conditions(snr_a=snrs[0], snr_b=snrs[1], drop=drop)
    traffic = Traffic(
        pnc.Rig(pnc.Profile(**{"protocol": "hpnc"} | profile), conditions), FOUR_FLOWS
    )
    traffic.run(seconds)
    return traffic


@pytest.mark.parametrize("protocol", pnc.PROTOCOLS)
def test_every_protocol_gives_the_four_flows_equal_shares(protocol):
    traffic = loaded((12, 3), 3, protocol=protocol, adaptive=True)
    counts = [len(times) for times in traffic.arrivals.values()]
    assert min(counts) > max(150, 0.8 * max(counts))
    assert (traffic.rig.relay.status()["mode"] == "hpnc") == (protocol == "hpnc")


def test_the_layers_follow_the_snrs_unless_the_lambdas_are_fixed():
    near, far = (loaded(snrs).rig.relay.status() for snrs in ((12, 10), (24, 6)))
    assert near["lambda2"] < far["lambda2"]
    fixed = loaded(lambda1=1.45, lambda2=2).rig.relay.status()
    assert (fixed["mode"], fixed["lambda1"], fixed["lambda2"]) == ("hpnc", 1.45, 2)


def test_all_four_flows_survive_dropped_bursts():
    assert min(map(len, loaded(seconds=5, drop=0.2).arrivals.values())) > 100


def test_the_protocol_may_change_under_load():
    traffic = loaded()
    for protocol, mode in (("four-slot", "turns"), ("hpnc", "hpnc")):
        traffic.rig.relay.set_protocol(protocol)
        before = len(traffic.arrivals["relay", "a"])
        traffic.run(1)
        assert traffic.rig.relay.status()["mode"] == mode
        assert len(traffic.arrivals["relay", "a"]) > before + 100


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_constellations_are_those_of_the_scheme(variant):
    link = pnc.Hpnc(variant, 1.7, 2.2, k=64)
    own, shared = np.random.default_rng(0).integers(0, 2, (2, link.words["ab"], 64))
    mapper = pnc.Mapper(points_of(Layered(variant, "a", 1.7)))
    assert np.allclose(mapper.map(np.vstack([shared, own])), link.map_a(own, shared))
    assert np.allclose(points_of(Layered(variant, "relay", 2.2)), link.points_relay)


def test_a_flow_that_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="node b swaps no messages with relay"):
        pnc.make_node(pnc.Profile(protocol="hpnc"), "b").send(b"", "relay")
    with pytest.raises(ValueError, match="only an adaptive link"):
        pnc.make_node(pnc.Profile(), "relay").receive("a")
    with pytest.raises(ValueError, match="keeps its protocol"):
        pnc.make_node(pnc.Profile(), "relay").set_protocol("hpnc")


def test_the_relays_lost_cells_are_sent_again_where_it_is_granted_one_at_a_time(monkeypatch):
    granted, grants = Timeline.own_cells, []

    def own_cells(self, backlog):
        """A message begins in full cells, and only single ones follow."""
        count = granted(self, backlog)
        count = min(count, 1) if max(grants, default=0) > 1 else count
        grants.append(count)
        return count

    monkeypatch.setattr(Timeline, "own_cells", own_cells)
    conditions = pnc.Conditions(snr_a=20, snr_b=10, drop=0.3)
    rig = pnc.Rig(pnc.Profile(adaptive=True, protocol="hpnc", lead=0.04), conditions)
    rig.run(60)
    for sent in range(1, 7):
        grants.clear()
        assert rig.relay.send(bytes(1500), "a")
        rig.run(300, lambda sent=sent: rig.ends["a"].status().get("bytes_relay") == 1500 * sent)
        assert rig.ends["a"].status()["bytes_relay"] == 1500 * sent
