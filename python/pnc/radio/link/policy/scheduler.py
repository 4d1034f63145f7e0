"""Our scheduler: it lists the ways to share a cycle, and scores each by its cells a symbol."""

import bisect
from dataclasses import dataclass

from ..parts.rate_control import Rates
from ..parts.scheduler import Demand, Flows, Grant, Scheduler
from ..wire.messages import LONGEST_SEGMENT, MOST_OWN, MOST_UNITS
from ..wire.rungs import Rung
from .downlink import WORTH_LAYERING, Downlink

LOADS_PER_OVERHEAD = 20
"""A loaded cycle spends so much more time on data than on heads and guards."""
_CANDIDATES = 4
"""Only the fastest pairs are laid out in full, since this runs for every cycle."""
_WORTH_PAIRING = 1.02
"""A shared slot loses more frames than rate control expects, so in a near tie turns are faster."""


@dataclass(frozen=True)
class Share:
    """One way to share a cycle."""

    grants: list[Grant]
    cells: Flows
    speed: float
    """Cells a symbol, with the downlink and the overhead counted."""


class _Cycle:
    """Lays out the candidates for one demand."""

    def __init__(self, demand: Demand, rates: Rates) -> None:
        self._load, self._rates = demand.symbols, rates
        self._downlink = Downlink(rates, demand.protocol)

    def _speed(self, cells: Flows, symbols: int) -> float:
        return sum(cells.values()) / (symbols + self._load / LOADS_PER_OVERHEAD + 1)

    def in_turns(self, wishes: Flows) -> Share:
        """Each flow gets an equal number of cells, or all that it wishes."""
        up_a, up_b = self._rates.uplink["a"], self._rates.uplink["b"]

        def capped(most: int) -> Flows:
            return {flow: min(wish, most) for flow, wish in wishes.items()}

        def cost(cells: Flows) -> int:
            up = up_a.symbols(cells["ab"] + cells["ar"]) + up_b.symbols(cells["ba"])
            return up + sum(self._downlink.symbols(cells))

        most = min(max(wishes.values()), MOST_OWN if wishes["ar"] else MOST_UNITS)
        fitting = bisect.bisect(range(2, most + 1), self._load, key=lambda each: cost(capped(each)))
        cells = capped(1 + fitting)
        grants = [
            Grant("a", cells["ab"] + cells["ar"], up_a, own=cells["ar"]),
            Grant("b", cells["ba"], up_b),
            Grant("relay", cells["ra"]),
        ]
        return Share(grants, cells, self._speed(cells, cost(cells)))

    def together(self, rung: Rung, wishes: Flows) -> Share:
        each = {"ab": rung.shared_cells("a"), "ba": rung.shared_cells("b"), "ar": rung.layer}
        each["ra"] = max(each.values())

        def carried(units: int) -> Flows:
            return {flow: min(wish, units * each[flow]) for flow, wish in wishes.items()}

        def cost(units: int) -> int:
            return rung.symbols(units) + sum(self._downlink.symbols(carried(units)))

        wanted = max(-(-wishes[flow] // each[flow]) for flow in ("ab", "ba"))
        # The cost grows with the units almost in proportion, so four of them show it.
        fitting = round(self._load * 4 / cost(4))
        units = max(1, min(wanted, fitting, LONGEST_SEGMENT // rung.symbols(1)))
        cells = carried(units)
        grants = [Grant("ab", units, rung), Grant("relay", cells["ra"])]
        return Share(grants, cells, self._speed(cells, cost(units)))

    def best_together(self, wishes: Flows) -> Share | None:
        pairs = sorted(
            self._rates.pairs, key=lambda r: r.symbols(1) / (r.cells("a") + r.cells("b"))
        )
        shares = (self.together(rung, wishes) for rung in pairs[:_CANDIDATES])
        return max(shares, key=lambda share: share.speed, default=None)


class FairScheduler(Scheduler):
    """Gives the flows equal shares: in turns, with both ends at once, or in H-PNC's layers."""

    def __init__(self) -> None:
        self._passed_over = 0
        """The cells that A could not send to the relay because it shared its last slot."""

    def grant(self, demand: Demand, rates: Rates) -> list[Grant]:
        cycle, wishes = _Cycle(demand, rates), demand.cells
        owed, self._passed_over = min(self._passed_over, wishes["ar"]), 0
        if owed:
            between_ends = {flow: min(1, wishes[flow]) for flow in ("ab", "ba")}
            return cycle.in_turns(between_ends | {"ar": owed, "ra": 0}).grants
        in_turns = cycle.in_turns(wishes)
        # Single cells are acknowledgements, which are safer in slots of their own.
        least = 1 if rates.must_pair else 2
        if demand.protocol not in ("pnc", "hpnc") or min(wishes["ab"], wishes["ba"]) < least:
            return in_turns.grants

        if demand.protocol == "hpnc" and rates.layered_uplink:
            layered = cycle.together(rates.layered_uplink, wishes)
            is_worth = wishes["ar"] > 1 and layered.speed > WORTH_LAYERING * in_turns.speed
            if is_worth or (rates.must_pair and not rates.pairs):
                return layered.grants
        together = cycle.best_together(wishes)
        # A shared slot has no place for A's cells to the relay, so turns are scored without them.
        rival = cycle.in_turns({**wishes, "ar": 0}) if wishes["ar"] else in_turns
        if together and (rates.must_pair or together.speed > _WORTH_PAIRING * rival.speed):
            self._passed_over = together.cells["ab"]
            return together.grants
        return in_turns.grants
