"""All that the relay of an adaptive link chooses, for its mechanism to carry out."""

import math
from dataclasses import replace

from ....relaying.broadcast import other_end
from ..parts.checked import CheckedRateControl, CheckedScheduler, Parts
from ..parts.pair_decoder import PairDecoder
from ..parts.rate_control import Outcome, RateControl, Rates
from ..parts.scheduler import Demand, Flows, Grant, Scheduler
from ..profile import Profile
from ..wire.messages import Fate
from ..wire.rungs import Numbering, Rung
from .alignment import Alignment
from .downlink import Downlink
from .rate_control import Ladder
from .scheduler import LOADS_PER_OVERHEAD, FairScheduler
from .statistics import RungStatistics

_LONGEST_LOAD = 64_000
"""Data symbols in a cycle. More would gain little, and delay every message."""
_JOINING_LOAD = 16_000
"""The same while an end is missing, which then has many chances to join."""
_INTERACTIVE_LOADS = 10
"""In place of `LOADS_PER_OVERHEAD` for IP, since a packet is under way for about three cycles."""
_PACKET_CELLS = 7
"""They hold 1,500 bytes and a status."""
_MOST_RESERVED = 16_000
"""Symbols. At slower rungs the empty room would delay a packet as much as asking for it does."""
_BOOKED_IN_FADING = 0.4
_UPSET = 0.35
"""The steadiness in the first cycles after a fall or a jump."""
_OUTDATED = 0.5
"""A rung that is this much slower than one that failed shows a fall, and not a small step."""


class Choices:
    """`rates` and `downlink` hold for one cycle, from `refresh` on."""

    def __init__(self, profile: Profile, parts: Parts, pair_decoder: PairDecoder) -> None:
        lambdas, self._pins = (profile.lambda1, profile.lambda2), profile.pins
        # Whoever has chosen a rung, a decoder or a map wants to see it at work.
        is_free = not (self._pins or parts.rate_control or parts.pair_decoder)
        is_free &= (profile.decoder, profile.mapping) == (Profile.decoder, Profile.mapping)
        self._may_align = is_free and profile.align
        self.alignment = Alignment(profile.waveform)
        self.rate_control: RateControl
        if parts.rate_control:
            self.rate_control = CheckedRateControl(
                "rate_control", parts.rate_control, Numbering(*lambdas)
            )
        else:
            self.rate_control = Ladder(*lambdas, pair_decoder, overlays=is_free)
        self._scheduler: Scheduler = FairScheduler()
        if parts.scheduler:
            self._scheduler = CheckedScheduler("scheduler", parts.scheduler, Numbering(*lambdas))
        self.statistics = RungStatistics()
        self.set_protocol(profile.protocol)

    def set_protocol(self, protocol: str) -> None:
        if protocol == "hpnc" and isinstance(self.rate_control, Ladder):
            self.rate_control.prepare_layers()
        self._protocol = protocol

    @property
    def aligns(self) -> bool:
        """Whether the link does so where it can."""
        return self._may_align and self._protocol in ("pnc", "hpnc")

    def refresh(self) -> None:
        self.rates = self._pinned(self.rate_control.choose())
        if self.aligns and (aligned := self.alignment.rate):
            self.rates = replace(self.rates, aligned=aligned)
        self.downlink = Downlink(self.rates, self._protocol)

    def _pinned(self, rates: Rates) -> Rates:
        if not self._pins:
            return rates
        rates = replace(rates, pairs=[], layered_uplink=None, overlaid={})
        rates = replace(rates, must_pair=len(self._pins) == 1)
        if len(self._pins) == 2:
            return replace(rates, uplink=dict(zip("ab", self._pins, strict=True)))
        if self._pins[0].layer:
            return replace(rates, layered_uplink=self._pins[0])
        return replace(rates, pairs=self._pins)

    def report(self, outcome: Outcome, seconds: float) -> None:
        self.statistics.add(outcome, seconds)
        if not outcome.rung.is_aligned:
            self.rate_control.report(outcome)

    @property
    def booked_share(self) -> float:
        """Of the downlink's room for cells that have not come yet. The rest is planned once they
        have, which takes longer, but wastes no room on a burst that is lost."""
        return _BOOKED_IN_FADING if self.rates.is_fading else 1

    def needs_robust_beacon(self, present: str) -> bool:
        return present != "ab" or self.rates.needs_robust_heads("downlink", "ab")

    def load(self, overhead: int, is_joining: bool, is_interactive: bool) -> int:
        """The data symbols of a full cycle whose heads and guards take as long as `overhead`."""
        if is_joining:
            return _JOINING_LOAD
        loads = _INTERACTIVE_LOADS if is_interactive else LOADS_PER_OVERHEAD
        return round(min(loads * overhead, _LONGEST_LOAD) * self.rates.steadiness)

    def with_packets(self, wishes: Flows, ends: list[str]) -> Flows:
        """On a quiet link these ends get room for a whole packet, which then need not ask first."""
        wishes = dict(wishes)
        if max(wishes.values()) <= _PACKET_CELLS:
            for end in ends:
                flow = end + other_end(end)
                rungs = self.rates.uplink[end], self.rates.downlink[flow[1]]
                if sum(rung.symbols(_PACKET_CELLS) for rung in rungs) <= _MOST_RESERVED:
                    wishes[flow] = _PACKET_CELLS
        return wishes

    def grant(self, wishes: Flows, load: int, arrears: int, waiting: Flows) -> list[Grant]:
        """`arrears` are the symbols of the load that the downlink needs for cells of earlier
        cycles, and `waiting` counts those cells."""
        # What was not booked comes as arrears, and the scheduler counts it already.
        arrears = max(0, arrears - round((1 - self.booked_share) * load))
        wishes, symbols = dict(wishes), load - arrears
        for flow in ("ab", "ba"):
            is_flooding = 2 * waiting[flow] > sum(waiting.values())
            if is_flooding and symbols < arrears:
                # The other end's cells can ride on those that wait, so only this one is held back.
                wishes[flow], symbols = min(1, wishes[flow]), load
        return self._scheduler.grant(Demand(wishes, symbols, self._protocol), self.rates)

    def should_repeat(self, end: str, rung: Rung, fate: Fate) -> bool:
        """Whether the relay sends a downlink again. It does for what a fall or a jump may have
        cost. The ends repair other losses, and in fading both would, which wastes the air."""
        is_upset = self.rates.steadiness < _UPSET or self._speed_ratio(end, rung) < _OUTDATED
        if fate is Fate.MOSTLY_LOST:
            return is_upset or not self.rates.is_fading
        return fate is Fate.MISSED and is_upset

    def worth_repeating(self, end: str, rung: Rung, cells: list[bytes]) -> list[bytes]:
        """After a deep fall all would hold up the ends' repairs for long. The first cells are the
        oldest, and the last has the status that makes the receiver ask for the others."""
        ratio = self._speed_ratio(end, rung)
        if ratio >= _OUTDATED:
            return cells
        return [*cells[:-1][: math.ceil(ratio * len(cells))], *cells[-1:]]

    def _speed_ratio(self, end: str, rung: Rung) -> float:
        """Of the downlink's present rung to this one."""
        now = self.rates.downlink[end]
        speed_now, speed_then = (each.shared_cells(end) / each.symbols(1) for each in (now, rung))
        return speed_now / speed_then
