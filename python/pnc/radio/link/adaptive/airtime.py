"""From symbols and grants to samples and slots."""

from collections.abc import Iterable
from dataclasses import replace

from ..parts.rate_control import Rates
from ..parts.scheduler import Grant, overlaid_span
from ..profile import Profile
from ..wire.messages import LONGEST_SEGMENT, MOST_UNITS, Slot, Stack
from ..wire.rungs import Rung
from .framing import Framing


class Airtime:
    def __init__(self, profile: Profile, framing: Framing) -> None:
        self._waveform, self._framing = profile.waveform, framing
        self._by_cells: dict[tuple[Rung, bool], list[int]] = {}
        self.is_lean = False
        """Whether the data that are planned now have half of the pilots."""

    @property
    def longest_room(self) -> int:
        return self.samples([LONGEST_SEGMENT]) - self._waveform.symbol_length

    def head(self, role: str, is_robust: bool) -> int:
        return self._framing.head(role, is_robust).length

    def samples(self, segments: Iterable[int]) -> int:
        """Of segments with so many data symbols, each in whole OFDM symbols."""
        rows = sum(self._waveform.rows_for(length, self.is_lean) for length in segments)
        return rows * self._waveform.symbol_length

    def by_cells(self, rung: Rung) -> list[int]:
        """The samples of a group on the downlink, by the number of its cells for the ends."""
        key = rung, self.is_lean
        if key not in self._by_cells:
            units = (-(-cells // (rung.layer or 1)) for cells in range(MOST_UNITS + 1))
            self._by_cells[key] = [self.samples([rung.symbols(count)]) for count in units]
        return self._by_cells[key]

    def symbols(self, samples: int) -> int:
        return samples * self._waveform.data_carriers // self._waveform.symbol_length

    def slots(self, grants: list[Grant], rates: Rates, start: int) -> tuple[list[Slot], int]:
        """A's and B's from this time on, and when they end."""
        by_sender = {grant.sender: grant for grant in grants}
        if "ab" in by_sender:
            return self._together(_paired(by_sender["ab"], rates, start), rates, self.is_lean)
        if any(grant.overlay_cells for grant in grants):
            overlaid = _overlaid(by_sender["a"], by_sender["b"], start)
            return self._together(overlaid, rates, rates.is_lean_overlaid)
        slots = []
        for end in "ab":
            grant = by_sender.get(end) or Grant(end, 0)
            # An end without a grant may be a new one, whose link is unknown.
            is_robust = not grant.units or rates.needs_robust_heads("uplink", end)
            slot = Slot(end, start, grant.rung, grant.units, is_robust, own=grant.own)
            slots.append(replace(slot, is_lean=self.is_lean))
            start += self.head(end, is_robust) + self.samples([grant.rung.symbols(grant.units)])
            # This leaves room for the ends' errors of timing.
            start += 2 * self._waveform.prefix
        return slots, start

    def _together(self, bare: list[Slot], rates: Rates, is_lean: bool) -> tuple[list[Slot], int]:
        is_robust = rates.needs_robust_heads("uplink", "ab")
        slots = [
            replace(
                slot,
                is_robust=is_robust,
                attenuation=rates.attenuations[slot.end],
                is_lean=is_lean,
            )
            for slot in bare
        ]
        rows = self._waveform.rows_for(slots[0].symbols, is_lean)
        length = 2 * self.head("a", is_robust) + rows * self._waveform.symbol_length
        return slots, slots[0].start + length


def _paired(grant: Grant, rates: Rates, start: int) -> list[Slot]:
    rung, units = grant.rung, grant.units
    if rung.is_aligned and (rate := rates.aligned):
        stack = Stack(rate.symbols(units), rate.cells(units) - units, grid=rate.number)
        return [Slot(end, start, rung, units, stack=stack) for end in "ab"]
    own, is_rotated = {"a": units * rung.layer, "b": 0}, rates.is_rotated(rung)
    return [Slot(end, start, rung, units, own=own[end], is_rotated=is_rotated) for end in "ab"]


def _overlaid(a: Grant, b: Grant, start: int) -> list[Slot]:
    slots = []
    for grant in (a, b):
        stack = Stack(overlaid_span(a, b), grant.overlay_cells, grant.overlay)
        slot = Slot(grant.sender, start, grant.rung, grant.units, own=grant.own, stack=stack)
        slots.append(replace(slot, is_rotated=True))
    return slots
