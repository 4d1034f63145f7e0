"""The relay's part in frames of version 2."""

from collections import deque
from dataclasses import dataclass, field

import numpy as np

from ....support.checks import Samples
from ...ofdm.heads import FoundHead, headed_layout
from ..node import Node, carrier_snrs
from ..timing import SlotWatch, wrapped
from .decoding import Cells
from .forwarding import ForwardingQueue
from .headers import (
    BEACON_NUMBERS,
    MISSED,
    PARTLY_LOST,
    SLOT_TIMES,
    WELL,
    Beacon,
    Control,
    Report,
    head_of,
    header_symbols,
)
from .ladder import Ladder
from .planner import Planner
from .rungs import Rung
from .uplink import Uplink, UplinkListener

_ECHO_TOLERANCE = 8


@dataclass
class _Sent:
    start: int
    number: int
    groups: dict[str, tuple[Rung, list[bytes]]]
    orders: dict[str, int]
    judged: set[str] = field(default_factory=set)


class AdaptiveRelaySide:
    def __init__(self, node: Node, streams: bool) -> None:
        self._node, self._profile, self._streams = node, node.profile, streams
        self._ladder = Ladder()
        self._queue = ForwardingQueue(codes=node.profile.protocol != "four-slot")

    def restart(self, slots: SlotWatch) -> None:
        profile, self._slots = self._profile, slots
        self._listener = UplinkListener(profile, self._streams, self._node.count_fault)
        self._planner = Planner(profile, self._ladder, profile.lead_samples + profile.step)
        self._sent: deque[_Sent] = deque(maxlen=64)
        self._reports: dict[str, Report] = {}
        self._held: deque[tuple[int, Cells]] = deque()

    @property
    def next_start(self) -> int:
        return self._planner.next_start

    def listen(self, step: Samples) -> None:
        uplinks = self._listener.feed(step)
        for echo in self._listener.echoes:
            self._hear_echo(echo)
        for uplink in uplinks:
            # The ends of another relay may be in reach.
            if uplink.control.fingerprint == self._profile.fingerprint:
                self._hear(uplink)

    def _hear_echo(self, echo: FoundHead) -> None:
        """Only a surprise is worth reading."""
        start = echo.start - self._slots.latency
        is_expected = any(abs(sent.start - start) <= _ECHO_TOLERANCE for sent in self._sent)
        beacon = None if is_expected else self._listener.read_echo(echo, start)
        if beacon and any(sent.start == beacon.time for sent in self._sent):
            self._slots.latency = echo.start - beacon.time
        self._node.readings["latency"] = self._slots.latency

    def _hear(self, uplink: Uplink) -> None:
        node, cells = self._node, self._listener.decode(uplink)
        node.note(uplink.reception)
        for end, control in uplink.controls.items():
            snrs = carrier_snrs(uplink.reception, end)[::4] + control.attenuation
            self._ladder.measure(end, snrs, np.array(control.snrs))
            self._time(end, control, uplink.starts[end], cells)
            self._judge_downlinks(end, control)
        if cells.bad:
            node.counters["frame_errors"] += 1
            # Without its partner's head, a burst meets the partner's data as noise.
            if len(uplink.controls) == len(uplink.control.rung.modulations):
                self._ladder.blame(
                    ("up", next(iter(uplink.controls))), uplink.control.rung, cells.share_lost
                )
        node.record(
            uplink.reception, rung=str(uplink.control.rung), cells=len(cells.good), lost=cells.bad
        )
        arrival = min(uplink.starts.values()) - self._slots.latency
        # A single cell is more likely in a hurry than in need of a partner.
        waits = len(cells.good) > 1
        self._held.append((self._planner.forwarding_time(arrival) if waits else 0, cells))

    def _time(self, end: str, control: Control, start: int, cells: Cells) -> None:
        arrival = start - self._slots.latency
        late = wrapped(arrival - control.slot_time, SLOT_TIMES)
        self._planner.hear(end, control, arrival - late)
        self._node.readings[f"late_{end}"] = late
        if not control.is_timed or self._slots.is_credible(end, start, late):
            gap, each = cells.first_gap(), control.rung.cells(end)
            lost = range(gap.start * each, gap.stop * each)
            self._reports[end] = Report(control.serial, arrival, lost, end in self._reports)

    def _judge_downlinks(self, end: str, control: Control) -> None:
        """What a fall of the SNR has cost is sent again at once. The ends repair other losses."""
        for age, fate in reversed(list(enumerate(control.fates))):
            if fate == WELL:
                continue
            number = (control.beacon - age) % BEACON_NUMBERS
            for sent in list(self._sent)[-BEACON_NUMBERS:]:
                if sent.number == number and end not in sent.judged:
                    sent.judged.add(end)
                    self._blame_downlink(end, sent, fate)

    def _blame_downlink(self, end: str, sent: _Sent, fate: int) -> None:
        for rung, cells in (group for audience, group in sent.groups.items() if end in audience):
            link, share = ("down", end), 0.1 if fate == PARTLY_LOST else 0.75
            if fate != MISSED:
                self._ladder.blame(link, rung, share)
            if fate != PARTLY_LOST and self._ladder.has_fallen_below(link, rung):
                self._queue.put_back(cells, end, sent.orders[end])

    def downlink(self) -> Samples:
        node, planner = self._node, self._planner
        while self._held and self._held[0][0] <= planner.next_start:
            for cell, labels in self._held.popleft()[1].good:
                node.counters["drops"] += not self._queue.put(cell, labels)
        cycle, slots = planner.advance(self._queue.counts(), self._slots.latency)
        rungs = planner.downlink_rungs
        room, orders = min(cycle.room, planner.longest_room), self._queue.oldest()
        taken = self._queue.take(room, lambda to, count: planner.samples(rungs[to].symbols(count)))
        groups = {to: (rungs[to], cells) for to, cells in taken.items()}
        number = node.counters["cycles"] % BEACON_NUMBERS
        self._sent.append(_Sent(cycle.start, number, groups, orders))
        reports, self._reports = self._reports, {}
        announced = {to: (rung, len(cells)) for to, (rung, cells) in groups.items()}
        beacon = Beacon(self._profile.fingerprint, cycle.start, number, reports, announced, slots)
        for audience, (_, count) in announced.items():
            node.counters["coded" if audience == "ab" else "alone"] += count
        node.readings |= {"mode": planner.mode, "rung": planner.rungs, "downlink": str(rungs["ab"])}

        head = head_of(self._profile.waveform, "relay", cycle.is_robust)
        segments = [rung.modulate("relay", cells, len(cells)) for rung, cells in groups.values()]
        symbols = np.concatenate([header_symbols(head, beacon.to_bits()), *segments])
        return headed_layout([head], beacon.lengths).modulate("relay", symbols)
