"""From symbols and grants to samples and slots."""

from collections.abc import Iterable

from ..parts.rate_control import Rates
from ..parts.scheduler import Grant
from ..profile import Profile
from ..wire.messages import LONGEST_SEGMENT, Slot
from .framing import Framing


class Airtime:
    def __init__(self, profile: Profile, framing: Framing) -> None:
        self._waveform, self._framing = profile.waveform, framing
        self.longest_room = self.samples([LONGEST_SEGMENT]) - self._waveform.symbol_length

    def head(self, role: str, is_robust: bool) -> int:
        return self._framing.head(role, is_robust).length

    def samples(self, segments: Iterable[int]) -> int:
        """Of segments with so many data symbols, each in whole OFDM symbols."""
        return sum(map(self._waveform.rows_for, segments)) * self._waveform.symbol_length

    def symbols(self, samples: int) -> int:
        return samples * self._waveform.data_carriers // self._waveform.symbol_length

    def slots(self, grants: list[Grant], rates: Rates, start: int) -> tuple[list[Slot], int]:
        """A's and B's from this time on, and when they end."""
        by_sender = {grant.sender: grant for grant in grants}
        if "ab" in by_sender:
            return self._together(by_sender["ab"], rates, start)
        slots = []
        for end in "ab":
            grant = by_sender.get(end) or Grant(end, 0)
            # An end without a grant may be a new one, whose link is unknown.
            is_robust = not grant.units or rates.needs_robust_heads("uplink", end)
            slots.append(Slot(end, start, grant.rung, grant.units, is_robust, own=grant.own))
            start += self.head(end, is_robust) + self.samples([grant.rung.symbols(grant.units)])
            # This leaves room for the ends' errors of timing.
            start += 2 * self._waveform.prefix
        return slots, start

    def _together(self, grant: Grant, rates: Rates, start: int) -> tuple[list[Slot], int]:
        rung, is_robust = grant.rung, rates.needs_robust_heads("uplink", "ab")
        slots = [
            Slot(
                end,
                start,
                rung,
                grant.units,
                is_robust,
                attenuation=rates.attenuations[end],
                own=grant.units * rung.layer if end == "a" else 0,
                is_rotated=rates.is_rotated(rung),
            )
            for end in "ab"
        ]
        heads = 2 * self.head("a", is_robust)
        return slots, start + heads + self.samples([rung.symbols(grant.units)])
