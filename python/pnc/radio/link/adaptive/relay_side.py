"""The relay's part in frames of version 2."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....support.checks import Samples
from ...ofdm.heads import FoundHead, headed_layout
from ..cell_arq import CellArq
from ..node import Frame, Node, carrier_snrs
from ..phy.cell_decoder import Cells
from ..phy.modulation import modulate, rotation
from ..sides import Arqs
from ..slot_watch import SlotWatch, jump_of, wrapped
from ..wire.cells import HAS_STATUS, OWN, body_of
from ..wire.messages import BEACON_NUMBERS, SLOT_TIMES, Beacon, Control, Fate, Report
from ..wire.rungs import Rung
from .forwarding import ForwardingQueue
from .framing import Framing
from .ladder import Ladder
from .planner import Cycle, Planner
from .sharing import Sharing
from .uplink import Uplink, UplinkListener

_ECHO_TOLERANCE = 8
"""Samples. The relay's own beacon this near to its place is not worth decoding."""


@dataclass
class _Sent:
    start: int
    number: int
    groups: dict[str, tuple[Rung, list[bytes]]]
    orders: dict[str, int]
    judged: set[str] = field(default_factory=set)


class AdaptiveRelaySide:
    def __init__(self, node: Node, session: int) -> None:
        self._node, self._profile = node, node.profile
        lambdas = node.profile.lambda1, node.profile.lambda2
        self._ladder, self._framing = Ladder(*lambdas), Framing(node.profile)
        self._sharing = Sharing(node.profile, self._ladder)
        self._queue = ForwardingQueue(codes=True)
        self.own_arq = CellArq(session, node.profile.arq)
        self.arqs: Arqs = {"a": self.own_arq}
        self._own: list[bytes] = []
        self.set_protocol(node.profile.protocol)

    def set_protocol(self, protocol: str) -> None:
        if protocol == "hpnc":
            self._ladder.prepare_layers()
        self._sharing.protocol, self._queue.codes = protocol, protocol != "four-slot"

    def restart(self, slots: SlotWatch) -> None:
        profile, self._slots = self._profile, slots
        self._listener = UplinkListener(profile, True, self._node.count_fault)
        self._planner = Planner(profile, self._ladder, self._sharing)
        self._sent: deque[_Sent] = deque(maxlen=64)
        self._reports: dict[str, Report] = {}
        self._held: deque[tuple[int, list[tuple[bytes, dict[str, int]]]]] = deque()

    @property
    def next_start(self) -> int:
        return self._planner.next_start

    def listen(self, step: Samples) -> Iterator[tuple[str, bytes]]:
        """A's messages for the relay that this step completes."""
        uplinks = self._listener.feed(step)
        for echo in self._listener.echoes:
            self._hear_echo(echo)
        for uplink in uplinks:
            # The ends of another relay may be in reach.
            if uplink.control.fingerprint == self._profile.fingerprint:
                yield from self._sort(uplink, self._hear(uplink))

    def _hear_echo(self, echo: FoundHead) -> None:
        """It shows a streaming radio's latency, and any radio's lost samples. Only a surprise is
        worth reading."""
        start = echo.start - self._slots.latency
        is_expected = any(abs(sent.start - start) <= _ECHO_TOLERANCE for sent in self._sent)
        beacon = None if is_expected else self._listener.read_echo(echo, start)
        if beacon and any(sent.start == beacon.time for sent in self._sent):
            self._slots.latency = echo.start - beacon.time
        self._node.readings["latency"] = self._slots.latency

    def _hear(self, uplink: Uplink) -> Cells:
        node, cells = self._node, self._listener.decode(uplink)
        node.note(uplink.reception)
        for end, control in uplink.controls.items():
            snrs = carrier_snrs(uplink.reception, end)[::4] + control.attenuation
            self._ladder.measure(end, snrs, np.array(control.snrs))
            self._time(end, control, uplink.starts[end], cells)
            self._judge_downlinks(end, control)
        rung, is_whole = uplink.control.rung, len(uplink.controls) == 2
        if cells.bad:
            node.counters["frame_errors"] += 1
            # Without its partner's head, a burst meets the partner's data as noise.
            if is_whole or not rung.is_paired:
                self._ladder.blame(("up", next(iter(uplink.controls))), rung, cells.share_lost)
        if units := uplink.control.units:
            outcome = (
                slice(-rung.symbols(units), None),
                str(rung),
                len(cells.good),
                cells.bad,
                cells.bits,
            )
            pair = (
                (tuple(map(str, rung.modulations)), "xor", rotation)
                if is_whole
                else ((), None, None)
            )
            node.on_frame(Frame(uplink.reception, *outcome, *pair))
        return cells

    def _sort(self, uplink: Uplink, cells: Cells) -> Iterator[tuple[str, bytes]]:
        passing = []
        for cell, labels in cells.good:
            if not labels.get("a", 0) & OWN:
                passing.append((cell, labels))
            elif len(labels) == 1 and self._node.mailbox().has_room:
                for message in self.own_arq.receive(body_of(cell), bool(labels["a"] & HAS_STATUS)):
                    yield "a", message
        arrival = min(uplink.starts.values()) - self._slots.latency
        # A single cell is more likely in a hurry than in need of a partner.
        ready = self._planner.forwarding_time(arrival) if len(passing) > 1 else 0
        self._held.append((ready, passing))

    def _time(self, end: str, control: Control, start: int, cells: Cells) -> None:
        arrival = start - self._slots.latency
        late = wrapped(arrival - control.slot_time, SLOT_TIMES)
        self._planner.hear(end, control, arrival - late)
        self._node.readings[f"late_{end}"] = late
        if control.is_timed and abs(late) > jump_of(self._profile):
            self._ladder.unsettle()
        if not control.is_timed or self._slots.is_credible(end, start, late):
            gap, each = cells.first_gap(), control.rung.cells(end)
            lost = range(gap.start * each, gap.stop * each)
            self._reports[end] = Report(control.serial, arrival, lost, end in self._reports)

    def _judge_downlinks(self, end: str, control: Control) -> None:
        """What a fall or a jump has cost is sent again at once. The ends repair other losses."""
        for age, fate in reversed(list(enumerate(control.fates))):
            if fate == Fate.WELL:
                continue
            number = (control.beacon - age) % BEACON_NUMBERS
            for sent in list(self._sent)[-BEACON_NUMBERS:]:
                if sent.number == number and end not in sent.judged:
                    sent.judged.add(end)
                    self._blame_downlink(end, sent, fate)

    def _blame_downlink(self, end: str, sent: _Sent, fate: int) -> None:
        for rung, cells in (group for audience, group in sent.groups.items() if end in audience):
            link, share = ("down", end), 0.1 if fate == Fate.PARTLY_LOST else 0.75
            if fate != Fate.MISSED:
                self._ladder.blame(link, rung, share)
            is_upset = self._ladder.is_unsettled or self._ladder.has_fallen_below(link, rung)
            if fate != Fate.PARTLY_LOST and is_upset:
                self._queue.put_back(cells, end, sent.orders[end])

    def downlink(self) -> Samples:
        node, planner = self._node, self._planner
        while self._held and self._held[0][0] <= planner.next_start:
            for cell, labels in self._held.popleft()[1]:
                node.counters["drops"] += not self._queue.put(cell, labels)
        # One more than the backlog, for the status.
        count = planner.own_cells(self.own_arq.sender.backlog + bool(self.own_arq.sender.backlog))
        count = count or int(not self._own)
        if count == 1 and self.own_arq.sender.has_lost:
            # A full segment does not fit beside the status, so single cells would never carry it.
            count = 2
        self._own += self.own_arq.next_cells(count, "b", OWN).values()
        self._sharing.refresh()
        queued = self._queue.counts() + Counter(own=len(self._own))
        cycle, slots = planner.advance(queued, self._slots.latency)

        number = node.counters["cycles"] % BEACON_NUMBERS
        groups = self._fill(cycle, number, queued)
        reports, self._reports = self._reports, {}
        announced = {to: (r, len(cells) // r.cells("relay")) for to, (r, cells) in groups.items()}
        beacon = Beacon(self._profile.fingerprint, cycle.start, number, reports, announced, slots)
        head = self._framing.head("relay", cycle.is_robust)
        segments = [
            modulate(r, "relay", cells, announced[to][1]) for to, (r, cells) in groups.items()
        ]
        symbols = np.concatenate([self._framing.beacon_symbols(head, beacon), *segments])
        return headed_layout([head], beacon.lengths).modulate("relay", symbols)

    def _fill(
        self, cycle: Cycle, number: int, queued: Counter[str]
    ) -> dict[str, tuple[Rung, list[bytes]]]:
        """By audience. The relay's own cells ride on a layered rung, or else queue with A's."""
        sharing, coded = self._sharing, queued["ab"] + self._sharing.pairs_in(queued)
        common = sharing.common_rung(coded, len(self._own))
        rungs, riding = sharing.downlink_rungs | {"ab": common}, coded if common.layer else 0
        for cell in self._own[riding:]:
            self._queue.put(cell, "b", is_own=True)
        del self._own[riding:]

        def cost(to: str, count: int) -> int:
            return sharing.samples(rungs[to].symbols(-(-count // (rungs[to].layer or 1))))

        orders = self._queue.oldest()
        taken = self._queue.take(min(cycle.room, sharing.longest_room), cost)
        groups = {to: (rungs[to], cells) for to, cells in taken.items()}
        self._sent.append(_Sent(cycle.start, number, dict(groups), orders))
        for audience, cells in taken.items():
            self._node.counters["coded" if audience == "ab" else "alone"] += len(cells)
        if common.layer and (cells := taken.get("ab", [])):
            groups["ab"] = common, common.stacked(cells, self._own[: len(cells)])
            del self._own[: len(cells)]
        self._show(common)
        return groups

    def _show(self, downlink: Rung) -> None:
        share, readings = self._planner.latest, self._node.readings
        uplink = ", ".join(
            str(slot.rung) for slot in share.slots[: 2 - share.slots[0].rung.is_paired]
        )
        readings |= {"mode": share.mode, "rung": uplink, "downlink": str(downlink)}
        for name, rung in (("lambda1", share.slots[0].rung), ("lambda2", downlink)):
            if rung.spread:
                readings[name] = rung.spread
