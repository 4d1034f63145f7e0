"""A scheduler of one's own: the ends take turns, and A may send three times as much as B."""

from gnuradio import pnc

SHARES = {"a": 3, "b": 1}
FLOWS = {"a": "ab", "b": "ba"}


class FavourA(pnc.Scheduler):
    def grant(self, demand, rates):
        # A cell takes air time twice: up from its end, and down to the other.
        costs = {
            end: rates.uplink[end].symbols(1) + rates.downlink[flow[1]].symbols(1)
            for end, flow in FLOWS.items()
        }
        rounds = max(1, demand.symbols // sum(SHARES[end] * costs[end] for end in "ab"))
        return [
            pnc.Grant(end, min(demand.cells[flow], rounds * SHARES[end]), rates.uplink[end])
            for end, flow in FLOWS.items()
        ]


if __name__ == "__main__":
    conditions = pnc.Conditions(snr_a=20, snr_b=20)
    for name, part in (("ours", None), ("FavourA", FavourA())):
        rig = pnc.Rig(pnc.Profile(adaptive=True), conditions, scheduler=part)
        rig.saturate(100)
        from_a, from_b = (rig.ends[end].status()["bytes"] for end in "ba")
        print(f"{name}: A has sent {from_a / from_b:.1f} times as much as B")
