"""All three nodes of a trial on the virtual air. It runs on sample time, so a count depends on
neither the computer's speed nor the number of jobs."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from ...sim.scheme import Counts, Frame, Scheme, Trials
from ...sim.stages import Flows
from ..air.conditions import Conditions
from ..air.medium import Medium
from ..air.rig import Stations
from ..recording import appending_to
from ..slots.end import SlotEnd
from ..slots.frames import SlotFrame
from ..slots.headers import Order
from ..slots.relay import SlotRelay
from .chains import Chains, is_counted, measured
from .curves import FRAMES_A_TASK, joined
from .plan import Plan

_SNR_TO_BEGIN = 10.0
"""The link comes up at no less than this, as on radios, where the ends begin at full power."""
_MOST_CYCLES_TO_BEGIN = 100
_CYCLES_TO_SETTLE = 4
"""At the point's SNRs, in which the ends' estimates of the carrier forget the better ones."""


class _Exchange:
    """One link, for some frames of one point."""

    def __init__(self, chains: Chains, medium: Medium, point: int) -> None:
        self._chains, self._point = chains, point
        profile = chains.profile()
        self.stations, self._relay = Stations(profile, medium), SlotRelay(profile)
        self._ends = {end: SlotEnd(profile, end, partial(chains.transmit, end)) for end in "ab"}
        for node in (*self._ends.values(), self._relay):
            self.stations.switch_on(node)
        self._uplinks: list[tuple[SlotFrame, list[Any]]] = []
        self._downlinks: dict[tuple[str, int], SlotFrame] = {}

    def run(self, snr_a: float, snr_b: float, frames: int) -> list[Counts]:
        relay, profile = self._relay, self._relay.profile
        self._run(_MOST_CYCLES_TO_BEGIN, until=lambda: relay.counters["both"] > 0)
        self.stations.medium.change(snr_a=snr_a, snr_b=snr_b)
        self._send_beacons(_CYCLES_TO_SETTLE, Order(self._point))
        self._send_beacons(frames, Order(self._point, is_counted=True))
        relay.orders = dict.fromkeys("ab", Order(self._point))
        # A frame is sent and broadcast a lead after what it answers, and each waits for its slot.
        self._run(2 * profile.lead_cycles + 4, until=lambda: len(self._downlinks) == 2 * frames)

        counts = [self._count(frame, heard, False) for frame, heard in self._uplinks]
        for number in range(len(counts), frames):
            frame = self._chains.missed_uplink(number)
            counts.append(self._count(frame, self._chains.decode(frame), True))
        return counts

    def _send_beacons(self, count: int, order: Order) -> None:
        self._relay.orders = dict.fromkeys("ab", order)
        last = self._relay.counters["cycles"] + count
        # The relay may lose samples, and so take longer than the air.
        while self._relay.counters["cycles"] < last:
            self._run(1, until=lambda: self._relay.counters["cycles"] >= last)

    def _run(self, cycles: int, until: Callable[[], bool]) -> None:
        def serve_and_check() -> bool:
            self._serve()
            return until()

        self.stations.run(cycles, serve_and_check)

    def _serve(self) -> None:
        while frame := self._relay.take():
            if is_counted(frame):
                heard, number = self._chains.decode(frame), frame.numbers["relay"]
                self._relay.send(number, self._chains.broadcast(heard, number))
                self._uplinks.append((frame, heard))
        for end, node in self._ends.items():
            while frame := node.take():
                if frame.has_both_ends:
                    self._downlinks[end, frame.numbers["relay"]] = frame

    def _count(self, frame: SlotFrame, heard: list[Any], is_missed: bool) -> Counts:
        received: list[Flows] = [{} for _ in heard]
        more: Counts = {"missed": (is_missed, 1)}
        for end in "ab":
            arrived = None if is_missed else self._downlinks.get((end, frame.numbers["relay"]))
            downlink = arrived or self._chains.missed_downlink(frame.numbers)
            for flows, own in zip(received, self._chains.receive(end, downlink), strict=True):
                flows.update(own)
            more[f"missed_at_{end}"] = arrived is None, 1
        return joined(self._chains.count(frame, heard, received, more | measured(frame)))


@dataclass(frozen=True, kw_only=True)
class OverTheAir(Scheme):
    """A plan in the form that the simulator's workers run. Its counts are `joined`."""

    frames_per_task = FRAMES_A_TASK

    plan: Plan
    air: Conditions
    recording: Path | None = None
    """Has been begun, and gets the relay's samples."""

    def trials(self) -> Trials:
        chains_at = lru_cache(1)(partial(Chains, self.plan))

        def run(frames: Sequence[Frame]) -> list[Counts]:
            snrs = frames[0].snr_a, frames[0].snr_b
            point = self.plan.snrs.index(snrs)
            chains = chains_at(point)
            snr_a, snr_b = (max(snr, _SNR_TO_BEGIN) for snr in snrs)
            air = replace(self.air, snr_a=snr_a, snr_b=snr_b)
            medium = Medium(air, chains.profile().rate, draw=frames[0].number)
            exchange = _Exchange(chains, medium, point)
            with ExitStack() as cleanup:
                if self.recording:
                    write = cleanup.enter_context(appending_to(self.recording))
                    exchange.stations.on_relay_samples = write
                return exchange.run(*snrs, len(frames))

        return run
