"""Our scheduler: it lists the ways to share a cycle, and scores each by its cells a symbol."""

import bisect
from typing import NamedTuple

from ..parts.rate_control import Overlaid, Rates
from ..parts.scheduler import Demand, Flows, Grant, Scheduler, overlaid_span
from ..wire.messages import LONGEST_SEGMENT, MOST_OWN, MOST_UNITS
from ..wire.rungs import LOWEST, Rung
from .downlink import WORTH_LAYERING, Downlink

LOADS_PER_OVERHEAD = 20
"""A loaded cycle spends so much more time on data than on heads and guards."""
_CANDIDATES = 4
"""Only the fastest pairs are laid out in full, since this runs for every cycle."""
_WORTH_PAIRING = 1.02
"""A shared slot loses more frames than rate control expects, so in a near tie turns are faster."""
_WORTH_OVERLAYING = 1.01
"""The same for overlays, against turns and against a pair."""
_WITH_ALL_PILOTS = 50 / 48
"""How much longer data take than lean ones."""


class Share(NamedTuple):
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

    def aligned(self, wishes: Flows) -> Share | None:
        if (rate := self._rates.aligned) is None:
            return None

        def carried(units: int) -> Flows:
            cells = {flow: min(wish, rate.cells(units)) for flow, wish in wishes.items()}
            return cells | {"ar": 0}

        def cost(units: int) -> int:
            return rate.symbols(units) + sum(self._downlink.symbols(carried(units)))

        choices = range(1, rate.most_units)
        wanted = 1 + bisect.bisect_left(choices, max(wishes["ab"], wishes["ba"]), key=rate.cells)
        units = max(1, min(wanted, bisect.bisect(choices, self._load, key=cost)))
        cells = carried(units)
        grants = [Grant("ab", units, rate.rung), Grant("relay", cells["ra"])]
        return Share(grants, cells, self._speed(cells, cost(units)))

    def overlaid(self, wishes: Flows, plain: Share) -> Share | None:
        """It starts from the cells that turns would carry, and adds those that are gained."""
        if not self._rates.overlaid:
            return None
        gain = self._with_overlays(plain.cells).speed / plain.speed
        most = min(
            round(max(plain.cells.values()) * gain), MOST_OWN if wishes["ar"] else MOST_UNITS
        )
        share = self._with_overlays(
            {flow: min(wish, max(most, 1)) for flow, wish in wishes.items()}
        )
        is_usable = overlaid_span(*share.grants[:2]) <= LONGEST_SEGMENT
        return share if is_usable and any(each.overlay_cells for each in share.grants) else None

    def _with_overlays(self, cells: Flows) -> Share:
        of_a, of_b = (self._rates.overlaid[end] for end in "ab")
        count_a, count_b = cells["ab"] + cells["ar"], cells["ba"]
        on_top_a = _cells_on_top(of_a, of_b, count_a, count_b)
        on_top_b = _cells_on_top(of_b, of_a, count_b, count_a)
        a = Grant("a", count_a - on_top_a, of_a.turn, cells["ar"], of_a.overlay or LOWEST, on_top_a)
        b = Grant("b", count_b - on_top_b, of_b.turn, 0, of_b.overlay or LOWEST, on_top_b)
        span = overlaid_span(a, b)
        if self._rates.is_lean and not self._rates.is_lean_overlaid:
            span = round(span * _WITH_ALL_PILOTS)
        cost = span + sum(self._downlink.symbols(cells))
        return Share([a, b, Grant("relay", cells["ra"])], cells, self._speed(cells, cost))

    def best_together(self, wishes: Flows) -> Share | None:
        pairs = sorted(
            self._rates.pairs, key=lambda r: r.symbols(1) / (r.cells("a") + r.cells("b"))
        )
        shares = (self.together(rung, wishes) for rung in pairs[:_CANDIDATES])
        return max(shares, key=lambda share: share.speed, default=None)


def _cells_on_top(own: Overlaid, other: Overlaid, cells: int, others_cells: int) -> int:
    """Of an end's cells, so that each end's overlay is as long as the other's turn."""
    if own.overlay is None:
        return 0
    turn, others_turn = own.turn.symbols(60), other.turn.symbols(60)
    # Each cell of the own turn carries so much of the other's, which shortens the other's turn.
    shortening = others_turn * turn / other.overlay.symbols(60) if other.overlay else 0
    length = own.overlay.symbols(60) - shortening
    if length <= 0:
        return 0
    on_top = (others_cells * others_turn - cells * shortening) / length
    return max(0, min(int(on_top), cells - 1))


class FairScheduler(Scheduler):
    """Gives the flows equal shares: in turns, with overlays, with both ends at once, on a grid, or
    in H-PNC's layers."""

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
        return self._fastest(cycle, wishes, in_turns, rates.must_pair).grants

    def _fastest(self, cycle: _Cycle, wishes: Flows, in_turns: Share, must_pair: bool) -> Share:
        overlaid = cycle.overlaid(wishes, in_turns)
        gain = max(1, overlaid.speed / in_turns.speed / _WORTH_OVERLAYING if overlaid else 1)
        # A shared slot has no place for A's cells to the relay, so turns are scored without them.
        rival = (cycle.in_turns({**wishes, "ar": 0}) if wishes["ar"] else in_turns).speed
        least = max(_WORTH_PAIRING, gain) * rival
        paired, aligned = cycle.best_together(wishes), cycle.aligned(wishes)
        if aligned and aligned.speed > max(least, paired.speed if paired else 0):
            together = aligned
        elif paired and (must_pair or paired.speed > least):
            together = paired
        else:
            return overlaid if overlaid and gain > 1 else in_turns
        self._passed_over = together.cells["ab"]
        return together
