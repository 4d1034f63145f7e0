"""How the flows share one cycle: in turns, with both ends at once, or in H-PNC's layers.

The flows are "a" and "b", from each end to the other; "ar", from A to the relay; and "ra".
"""

import bisect
from dataclasses import dataclass

from ..profile import Profile
from ..wire.messages import AUDIENCES, LONGEST_SEGMENT, MOST_OWN, MOST_UNITS, Slot
from ..wire.rungs import Rung
from .framing import Framing
from .ladder import Ladder

LOADS_PER_OVERHEAD = 20
"""A loaded cycle spends so much more time on data than on heads and guards."""
_CANDIDATES = 4
"""Only the fastest pairs are laid out in full, since this runs for every cycle."""
_WORTH_PAIRING = 1.04
"""A shared slot loses more frames than the ladder expects, so in a near tie turns are faster."""
_WORTH_LAYERING = 0.8
"""Whoever asks for H-PNC gets it, unless it is far slower."""

Flows = dict[str, int]
"""Cells by flow."""


@dataclass(frozen=True)
class Share:
    mode: str
    slots: list[Slot]
    end: int
    cells: Flows


class Sharing:
    def __init__(self, profile: Profile, ladder: Ladder) -> None:
        self._profile, self._ladder, self.protocol = profile, ladder, profile.protocol
        self._framing = Framing(profile)
        self._row_symbols = profile.waveform.data_carriers
        self._row_samples = profile.waveform.symbol_length
        self.longest_room = self.samples(LONGEST_SEGMENT) - self._row_samples
        self._passed_over = 0
        """The cells that A could not send to the relay because it shared its last slot."""
        self.refresh()

    def refresh(self) -> None:
        """Takes the ladder's present choice for the downlink."""
        self.downlink_rungs = {to: self._ladder.single("down", to) for to in AUDIENCES}
        self._layered = self._ladder.layered("down") if self.protocol == "hpnc" else None
        if self._layered:
            apart = sum(self.downlink_rungs[to].symbols(self._layered.layer) for to in ("ab", "a"))
            if apart < _WORTH_LAYERING * self._layered.symbols(1):
                self._layered = None

    def head(self, role: str, is_robust: bool) -> int:
        return self._framing.head(role, is_robust).length

    def samples(self, symbols: int) -> int:
        return -(-symbols // self._row_symbols) * self._row_samples

    def pairs_in(self, cells: Flows) -> int:
        return 0 if self.protocol == "four-slot" else min(cells["a"], cells["b"])

    def common_rung(self, coded: int, own: int) -> Rung:
        """For what both ends need, when so many cells of the relay's own wait too."""
        return (
            self._layered if self._layered and 2 * own >= coded > 1 else self.downlink_rungs["ab"]
        )

    def downlink_room(self, cells: Flows, coded: int = 0) -> int:
        """For these cells, and for those that are network-coded already."""
        pairs, rungs = self.pairs_in(cells), self.downlink_rungs
        common = self.common_rung(coded := coded + pairs, cells["ra"])
        units = -(-coded // (common.layer or 1))
        for_a = cells["b"] - pairs + max(0, cells["ra"] - units * common.layer)
        groups = (common, units), (rungs["a"], for_a), (rungs["b"], cells["a"] - pairs)
        return sum(self.samples(rung.symbols(count)) for rung, count in groups)

    def share(self, wishes: Flows, start: int, load: int) -> Share:
        """For about `load` samples up and down together."""
        passed_over, self._passed_over = min(self._passed_over, wishes["ar"]), 0
        if passed_over:
            own = min(passed_over, MOST_OWN)
            return self._in_turns(
                start, {end: min(1, wishes[end]) for end in "ab"} | {"ar": own, "ra": 0}
            )
        speed, cells = self._turns(wishes, load)
        if self.protocol in ("three-slot", "four-slot") or min(wishes["a"], wishes["b"]) < 2:
            return self._in_turns(start, cells)
        if self.protocol == "hpnc" and wishes["ar"] > 1 and (rung := self._ladder.layered("up")):
            layered_speed, units = self._paired(rung, wishes, load)
            if layered_speed > _WORTH_LAYERING * speed:
                return self._together(start, rung, units, wishes)
        if wishes["ar"]:
            speed = self._turns(wishes | {"ar": 0}, load)[0]
        rungs = sorted(self._ladder.pairs(), key=lambda r: r.unit_bits / sum(map(r.cells, "ab")))
        paired = {rung: self._paired(rung, wishes, load) for rung in rungs[:_CANDIDATES]}
        if paired and max(paired.values())[0] > _WORTH_PAIRING * speed:
            rung = max(paired, key=paired.__getitem__)
            share = self._together(start, rung, paired[rung][1], wishes)
            self._passed_over = share.cells["a"]
            return share
        return self._in_turns(start, cells)

    def _turns(self, wishes: Flows, load: int) -> tuple[float, Flows]:
        """Cells a sample, and each flow's cells: an equal number, or all that it wishes."""
        up_a, up_b = (self._ladder.single("up", end) for end in "ab")

        def cost(cells: Flows) -> int:
            up = up_a.symbols(cells["a"] + cells["ar"]), up_b.symbols(cells["b"])
            return sum(map(self.samples, up)) + self.downlink_room(cells)

        def capped(most: int) -> Flows:
            return {flow: min(wish, most) for flow, wish in wishes.items()}

        limits = range(2, min(max(wishes.values()), MOST_OWN if wishes["ar"] else MOST_UNITS) + 1)
        cells = capped(1 + bisect.bisect(limits, load, key=lambda most: cost(capped(most))))
        return sum(cells.values()) / (cost(cells) + load / LOADS_PER_OVERHEAD + 1), cells

    @staticmethod
    def _carried(rung: Rung, units: int, wishes: Flows) -> Flows:
        a, b = (units * (rung.layer or rung.cells(end)) for end in "ab")
        most = {"a": a, "b": b, "ar": units * rung.layer, "ra": max(a, b)}
        return {flow: min(wish, most[flow]) for flow, wish in wishes.items()}

    def _paired(self, rung: Rung, wishes: Flows, load: int) -> tuple[float, int]:
        """Cells a sample, and the units that give them."""

        def cost(units: int) -> int:
            down = self.downlink_room(self._carried(rung, units, wishes))
            return self.samples(rung.symbols(units)) + down

        wanted = max(-(-wishes[end] // (rung.layer or rung.cells(end))) for end in "ab")
        units = max(1, min(wanted, round(load * 4 / cost(4)), LONGEST_SEGMENT // rung.unit_bits))
        carried = sum(self._carried(rung, units, wishes).values())
        return carried / (cost(units) + load / LOADS_PER_OVERHEAD), units

    def _together(self, start: int, rung: Rung, units: int, wishes: Flows) -> Share:
        is_robust = self._ladder.needs_robust_heads("up", "ab")
        slots = [
            Slot(end, start, rung, units, is_robust, less, units * rung.layer * (end == "a"))
            for end, less in self._ladder.attenuations().items()
        ]
        end = start + 2 * self.head("a", is_robust) + self.samples(rung.symbols(units))
        cells = self._carried(rung, units, wishes) | {slot.end: slot.shared for slot in slots}
        return Share("hpnc" if rung.layer else "pnc", slots, end, cells)

    def _in_turns(self, start: int, cells: Flows) -> Share:
        slots = []
        for end, own in (("a", cells["ar"]), ("b", 0)):
            rung, units = self._ladder.single("up", end), cells[end] + own
            is_robust = not units or self._ladder.needs_robust_heads("up", end)
            slots.append(Slot(end, start, rung, units, is_robust, 0, own))
            start += self.head(end, is_robust) + self.samples(rung.symbols(units))
            start += 2 * self._profile.prefix
        return Share("turns" if max(cells.values()) > 1 else "idle", slots, start, cells)
