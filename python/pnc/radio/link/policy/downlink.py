"""How the cells that wait are grouped on the downlink, and at which rungs."""

from ..parts.rate_control import Rates
from ..parts.scheduler import Flows
from ..wire.rungs import Rung

WORTH_LAYERING = 0.8
"""Whoever asks for H-PNC gets it, unless it is far slower."""


class Downlink:
    """`rungs` go by audience: "ab", "a" and "b"."""

    def __init__(self, rates: Rates, protocol: str) -> None:
        self.codes = protocol != "four-slot"
        """Whether cells that came alone are XORed."""
        slower = max(rates.downlink.values(), key=lambda rung: rung.symbols(60))
        self.rungs = {"ab": slower, **rates.downlink}
        self._layered = rates.layered_downlink if protocol == "hpnc" else None
        if self._layered:
            apart = sum(self.rungs[to].symbols(self._layered.layer) for to in ("ab", "a"))
            if apart < WORTH_LAYERING * self._layered.symbols(1):
                self._layered = None

    def pairs_in(self, cells: Flows) -> int:
        return min(cells["ab"], cells["ba"]) if self.codes else 0

    def common_rung(self, coded: int, own: int) -> Rung:
        """For what both ends need, when so many cells of the relay's own wait too."""
        is_half_full = coded > 1 and 2 * own >= coded
        return self._layered if self._layered and is_half_full else self.rungs["ab"]

    def symbols(self, cells: Flows, coded: int = 0) -> list[int]:
        """Of each group, for these cells and for those that are network-coded already."""
        pairs = self.pairs_in(cells)
        common = self.common_rung(coded + pairs, cells["ra"])
        units = -(-(coded + pairs) // (common.layer or 1))
        for_a = cells["ba"] - pairs + max(0, cells["ra"] - units * common.layer)
        for_b = cells["ab"] - pairs
        return [
            common.symbols(units),
            self.rungs["a"].symbols(for_a),
            self.rungs["b"].symbols(for_b),
        ]
