"""One node of a trial on a radio. The flowgraph's thread keeps the cycle, and the caller's decodes
and counts."""

import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any

from ...sim.sweep import Sweep
from ...sim.tally import Point
from ...support.checks import Samples
from ..blocks.station import StationBlock
from ..flowgraph import StationFlowgraph, running
from ..link.profile import Radio
from ..link.station import Station, log
from ..slots.end import SlotEnd
from ..slots.frames import SlotFrame
from ..slots.headers import Order
from ..slots.relay import SlotRelay
from .chains import Chains, is_counted, measured
from .curves import THETA_ERROR, joined
from .plan import Plan
from .schemes import held_theta
from .steering import Steering
from .theta import ThetaHold

PATIENCE = 20
"""Seconds of the radio's time for which a node waits for the others, once it has heard them."""
_POLL_SECONDS = 0.003
_LAST_BEACONS = 25
"""So many say that the trial is over, which the ends have no way to acknowledge."""


class _Role:
    def __init__(self, plan: Plan, node: Station, radio: Radio) -> None:
        self._plan = plan
        self.block = StationBlock("pnc_trial", node, radio.chosen_timing, None)
        self._graph = StationFlowgraph(self.block, radio)

    @contextmanager
    def _running(self) -> Iterator[None]:
        with running(self._graph):
            log.warning("%s: waiting for the other two nodes", self.block.node.role)
            yield

    def _pause(self) -> None:
        self._graph.raise_failure()
        time.sleep(_POLL_SECONDS)


class RelayRole(_Role):
    """Steers the ends to each point, and counts what it decodes."""

    def __init__(self, plan: Plan, radio: Radio) -> None:
        self._node = SlotRelay(Chains(plan, 0).profile(), radio.streams)
        super().__init__(plan, self._node, radio)
        self._steering = {end: Steering(end) for end in "ab"}
        self._last_heard: float | None = None
        theta, waveform = held_theta(plan.schemes[0]), self._node.profile.waveform
        self._hold = None if theta is None else ThetaHold(theta, waveform)

    def advance(self, sweep: Sweep, points: list[Point]) -> Generator[Point, None, None]:
        with self._running():
            for place, point in enumerate(points):
                if sweep.progress(point) < 1:
                    yield from self._measure(sweep, place, point)
            self._node.orders = dict.fromkeys("ab", Order(is_finished=True))
            last = self._node.counters["cycles"] + _LAST_BEACONS
            while self._node.counters["cycles"] < last:
                self._pause()

    def _measure(self, sweep: Sweep, place: int, point: Point) -> Iterator[Point]:
        chains = Chains(self._plan, place)
        self._steering["a"].aim(point.snr_a)
        self._steering["b"].aim(point.snr_b)
        while not all(each.is_settled for each in self._steering.values()):
            self._next_frame(chains, place, counting=False)

        is_first = True
        while sweep.progress(point) < 1:
            is_held = self._hold is None or self._hold.is_settled
            frame, heard = self._next_frame(chains, place, counting=is_held)
            if not is_counted(frame):
                continue
            for _ in range(0 if is_first else frame.missed_before):
                if sweep.progress(point) < 1:
                    missed = chains.missed_uplink(point.frames)
                    counts = chains.count(missed, chains.decode(missed), None, {"missed": (1, 1)})
                    point.add(joined(counts))
            if sweep.progress(point) < 1:
                more = {"missed": (0, 1), **measured(frame)}
                if self._hold and frame.fade is not None:
                    more[THETA_ERROR] = self._hold.error_of(frame.fade), 1
                point.add(joined(chains.count(frame, heard, None, more)))
            is_first = False
            yield point

        # The ends count the frames that they have sent meanwhile, and wait for their broadcasts.
        while self._next_frame(chains, place, counting=False)[1]:
            pass

    def _next_frame(
        self, chains: Chains, place: int, counting: bool
    ) -> tuple[SlotFrame, list[Any]]:
        """One of both ends at this point. It is decoded and broadcast if either end counts it."""
        self._node.orders = {
            end: Order(place, counting, attenuation=steering.attenuation)
            for end, steering in self._steering.items()
        }
        self._node.steer = self._hold.steer if self._hold else None
        frame = self._wait_for_both(place)
        if self._hold and frame.fade is not None:
            self._hold.hear(frame.fade, frame.steer_number)
        for end, steering in self._steering.items():
            steering.hear(frame.snrs[end], frame.orders[end].attenuation)
        if not any(order.is_counted for order in frame.orders.values()):
            return frame, []
        heard, number = chains.decode(frame), frame.numbers["relay"]
        self._node.send(number, chains.broadcast(heard, number))
        return frame, heard

    def _wait_for_both(self, place: int) -> SlotFrame:
        while True:
            frame = self._node.take()
            if (
                frame
                and frame.has_both_ends
                and {o.point for o in frame.orders.values()} == {place}
            ):
                self._last_heard = self._node.seconds
                return frame
            if self._last_heard is not None and self._node.seconds > self._last_heard + PATIENCE:
                snr_a, snr_b = self._plan.snrs[place]
                raise RuntimeError(
                    f"the two ends have not been heard together for {PATIENCE} s: one has "
                    f"stopped, or {snr_a:g} and {snr_b:g} dB are too low for the link"
                )
            if frame is None:
                self._pause()


class EndRole(_Role):
    """Obeys the relay until that has finished, and counts what it receives."""

    def __init__(self, plan: Plan, radio: Radio, end: str) -> None:
        self._chains = {0: Chains(plan, 0)}
        self._node = SlotEnd(self._chains[0].profile(), end, self._supply, radio.streams)
        super().__init__(plan, self._node, radio)

    def _supply(self, number: int, order: Order) -> Samples | None:
        chains = self._chains.get(order.point)
        if chains is None or order.is_finished:
            return None
        return chains.transmit(self._node.role, number, order)

    def _chains_at(self, place: int) -> Chains:
        """They may take longer to build than the flowgraph's thread can wait."""
        if place not in self._chains:
            latest = dict(list(self._chains.items())[-2:])
            self._chains = latest | {place: Chains(self._plan, place)}
        return self._chains[place]

    def advance(self, sweep: Sweep, points: list[Point]) -> Generator[Point, None, None]:
        node, beacons, last_heard = self._node, 0, 0.0
        with self._running():
            while not (node.order.is_finished and node.is_settled and not node.has_frames):
                if node.counters["beacons"] > beacons or node.order.is_finished:
                    beacons, last_heard = node.counters["beacons"], node.seconds
                if beacons and node.seconds > last_heard + PATIENCE:
                    raise RuntimeError(f"the relay has not been heard for {PATIENCE} s")
                if not node.order.is_finished:
                    self._chains_at(node.order.point)
                if (frame := node.take()) is None:
                    self._pause()
                elif (order := frame.orders[node.role]).is_counted:
                    self._count(frame, order.point, points[order.point])
                    yield points[order.point]

    def _count(self, frame: SlotFrame, place: int, point: Point) -> None:
        chains, end = self._chains_at(place), self._node.role
        is_missed = not frame.has_both_ends
        if is_missed:
            frame = chains.missed_downlink(frame.numbers)
        more = {f"missed_at_{end}": (is_missed, 1), **measured(frame)}
        point.add(joined(chains.count(frame, None, chains.receive(end, frame), more)))
