"""The relay's part in the adaptive link."""

from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ....support.checks import Bits, Samples
from ...ofdm.heads import FoundHead, headed_layout
from ..cell_arq import CellArq
from ..node import Node, carrier_snrs
from ..parts.checked import Parts
from ..parts.rate_control import Measurement
from ..phy.cell_decoder import Cells
from ..phy.modulation import modulate
from ..policy.choices import Choices
from ..sides import Arqs
from ..slot_watch import SlotWatch, jump_of, wrapped
from ..wire.cells import HAS_STATUS, OWN, body_of
from ..wire.faults import FAULTS, Foreign
from ..wire.grids import write_grid
from ..wire.messages import BEACON_NUMBERS, SLOT_TIMES, Beacon, Control, Report, Slot, short_session
from .airtime import Airtime
from .downlink import DownlinkCells
from .framing import Framing
from .partners import Seats, hold_of
from .readings import frame_of, outcomes, show_downlink, show_phase, show_uplink, sighting
from .timeline import Timeline
from .uplink import Uplink, UplinkListener, pair_decoder_for

_ECHO_TOLERANCE = 8
"""Samples. The relay's own beacon this near to its place is not worth decoding."""
_KEPT_STARTS = 64
"""Of its beacons, which covers a radio's longest latency with the shortest cycles."""


_Passing = tuple[bytes, Collection[str], bool]
"""A cell, its senders, and whether the relay has made it."""


class AdaptiveRelaySide:
    def __init__(self, node: Node, session: int, parts: Parts) -> None:
        self._node, self._profile = node, node.profile
        self._framing = Framing(node.profile)
        self._airtime = Airtime(node.profile, self._framing)
        self._pair_decoder = pair_decoder_for(node.profile, parts.pair_decoder)
        self._choices = Choices(node.profile, parts, self._pair_decoder)
        self._session, self._seats = short_session(session), Seats(hold_of(node.profile))
        self._origin = self._next_origin = 0
        """The relay's time at its radio's first sample. It never runs back, even in a restart."""
        self._own_arq = CellArq(self._session, node.profile.arq, self._framing.seal, is_own=True)
        self.arqs: Arqs = {"a": self._own_arq}
        self._cells = DownlinkCells(self._choices, self._airtime, self._own_arq)

    def set_protocol(self, protocol: str) -> None:
        self._choices.set_protocol(protocol)

    def rung_statistics(self) -> list[dict[str, Any]]:
        return self._choices.statistics.rows()

    def restart(self, slots: SlotWatch) -> None:
        profile, self._slots = self._profile, slots
        self._listener = UplinkListener(
            profile, self._framing, self._pair_decoder, True, self._node.count_fault, self._admit
        )
        self._origin = self._next_origin
        self._timeline = Timeline(profile, self._choices, self._airtime, self._origin)
        self._cells.restart()
        self._lengths: dict[int, int] = {}
        """Of its last bursts, by their starts."""
        self._reports: dict[str, Report] = {}
        self._expected_until = dict.fromkeys("ab", 0)
        self._held: deque[tuple[int, list[_Passing]]] = deque()
        """Cells that have come, each burst's with the time from which they may be sent on."""

    @property
    def next_start(self) -> int:
        return self._timeline.next_start - self._origin

    def _on_air(self, sample: int) -> int:
        """The relay's time for a received sample."""
        return self._origin + sample - self._slots.latency

    def _admit(self, found: FoundHead, control: Control, bits: Bits) -> None:
        end, now = found.head.role, self._on_air(found.start)
        slot_start = now - wrapped(now - control.slot_time, SLOT_TIMES)
        if not self._framing.headers.is_genuine_control(bits, end, self._session, slot_start):
            raise Foreign("an end of another relay is heard, or an old burst")
        self._seats.admit(end, control.session, slot_start, now)
        if end == "a":
            self._own_arq.meet(control.session)

    def listen(self, step: Samples) -> Iterator[tuple[str, bytes]]:
        """A's messages for the relay that this step completes."""
        uplinks = self._listener.feed(step)
        for echo in self._listener.echoes:
            self._hear_echo(echo)
        for uplink in uplinks:
            yield from self._sort(uplink, self._hear(uplink))

    def _hear_echo(self, echo: FoundHead) -> None:
        """It shows a streaming radio's latency, and any radio's lost samples. Only a surprise is
        worth reading."""
        start = self._on_air(echo.start)
        near = range(start - _ECHO_TOLERANCE, start + _ECHO_TOLERANCE + 1)
        if own := [length for sent, length in self._lengths.items() if sent in near]:
            # No end can be heard while the relay transmits.
            self._listener.rest_until(echo.start + own[0])
        else:
            with suppress(*FAULTS):
                beacon = self._framing.read_beacon(echo.head, self._listener.receive(echo), start)
                if beacon and beacon.session == self._session and beacon.time in self._lengths:
                    self._slots.latency += start - beacon.time
        self._node.readings["latency"] = self._slots.latency

    def _hear(self, uplink: Uplink) -> Cells:
        node, cells = self._node, self._listener.decode(uplink, self._choices.alignment.grids)
        node.note(uplink.reception)
        for end, control in sorted(uplink.controls.items()):
            self._measure(end, uplink)
            self._time(end, control, uplink.starts[end], cells.of(end))
            self._cells.judge(end, control, node.seconds)
        if uplink.control.units:
            self._account(uplink, cells)
        return cells

    def _measure(self, end: str, uplink: Uplink) -> None:
        control, is_second_of_two = uplink.controls[end], end == "b" and len(uplink.controls) == 2
        measurement = Measurement(
            end,
            self._node.seconds,
            uplink=carrier_snrs(uplink.reception, end)[::4] + control.attenuation,
            downlink=np.array(control.snrs),
            phases=uplink.phases() if is_second_of_two else None,
            walk=uplink.reception.arrivals[end].walk,
        )
        self._choices.rate_control.measure(measurement)
        if control.is_timed:
            window = wrapped(self._on_air(uplink.reception.first) - control.slot_time, SLOT_TIMES)
            self._choices.alignment.hear(end, sighting(uplink, end, window), self._node.seconds)

    def _time(self, end: str, control: Control, start: int, cells: Cells) -> None:
        arrival = self._on_air(start)
        late = wrapped(arrival - control.slot_time, SLOT_TIMES)
        self._timeline.hear(end, control, arrival - late)
        self._node.readings[f"late_{end}"] = late
        if control.is_timed and abs(late) > jump_of(self._profile):
            self._choices.rate_control.upset()
        if not control.is_timed or self._slots.is_credible(end, start, late):
            gap, each = cells.first_gap(), control.rung.cells(end)
            lost = range(gap.start * each, gap.stop * each)
            self._reports[end] = Report(control.serial, arrival, lost, end in self._reports)

    def _account(self, uplink: Uplink, cells: Cells) -> None:
        node = self._node
        node.counters["frame_errors"] += cells.bad > 0
        for outcome in outcomes(uplink, cells):
            self._choices.report(outcome, node.seconds)
            if outcome.rung.is_aligned and (stack := uplink.control.stack):
                self._choices.alignment.report(stack.grid, outcome.share_lost, cells.spread)
        node.hear_frame(frame_of(uplink, cells))

    def _sort(self, uplink: Uplink, cells: Cells) -> Iterator[tuple[str, bytes]]:
        # The sums go first, for the last of the other cells tells an end that the burst is over.
        passing: list[_Passing] = [(cell, senders, True) for cell, senders in cells.sums]
        for cell, labels in cells.good:
            if not labels.get("a", 0) & OWN:
                passing.append((cell, labels, False))
            elif len(labels) == 1:
                messages = self._own_arq.receive(body_of(cell), bool(labels["a"] & HAS_STATUS))
                self._node.counters["unverified"] += messages is None
                yield from (("a", message) for message in messages or ())
        arrival = self._on_air(min(uplink.starts.values()))
        # A single cell is more likely in a hurry than in need of a partner.
        ready = self._timeline.forwarding_time(arrival) if len(passing) > 1 else 0
        self._held.append((ready, passing))

    def downlink(self) -> Samples:
        node, timeline, cells = self._node, self._timeline, self._cells
        while self._held and self._held[0][0] <= timeline.next_start:
            fits = [cells.queue.put(*passing) for passing in self._held.popleft()[1]]
            node.counters["drops"] += fits.count(False)
        cells.add_own(timeline.own_cells(cells.own_backlog))
        self._offer_grid()
        self._choices.refresh()
        self._airtime.is_lean = self._choices.rates.is_lean
        cycle, slots = timeline.advance(cells.waiting(), self._slots.latency)
        self._next_origin = timeline.planned_until
        self._expect(slots)
        show_uplink(node.readings, timeline.latest, timeline.is_loaded)
        show_downlink(node.readings, cells.common_rung())
        show_phase(node.readings, self._choices.alignment.watch)

        number = node.counters["cycles"] % BEACON_NUMBERS
        groups = cells.take(cycle.room, number)
        for audience, count in cells.last_forwarded.items():
            node.counters["coded" if audience == "ab" else "alone"] += count
        sizes = {to: (rung, len(own) // rung.cells("relay")) for to, (rung, own) in groups.items()}
        reports, self._reports = self._reports, {}
        beacon = Beacon(
            fingerprint=self._profile.fingerprint,
            time=cycle.start,
            number=number,
            reports=reports,
            groups=sizes,
            slots=slots,
            session=self._session,
            seats=self._seats.taken(self._on_air(node.now)),
            is_lean=self._airtime.is_lean,
            turn=self._choices.alignment.watch.turn,
        )
        head = self._framing.head("relay", cycle.is_robust)
        segments = [
            modulate(rung, "relay", own, sizes[to][1]) for to, (rung, own) in groups.items()
        ]
        symbols = np.concatenate([self._framing.beacon_symbols(head, beacon), *segments])
        layout = headed_layout([head], beacon.lengths, beacon.is_lean)
        self._lengths[cycle.start] = layout.length
        if len(self._lengths) > _KEPT_STARTS:
            del self._lengths[next(iter(self._lengths))]
        return layout.modulate("relay", symbols)

    def _offer_grid(self) -> None:
        is_wanted = self._choices.aligns and self._timeline.is_loaded_both_ways
        if is_wanted and (grid := self._choices.alignment.next_grid(self._node.seconds)):
            self._cells.queue.put(write_grid(grid), "ab", is_own=True)

    def _expect(self, slots: tuple[Slot, ...]) -> None:
        for slot in slots:
            if slot.units and slot.start > self._expected_until[slot.end]:
                self._expected_until[slot.end] = slot.start
                head = self._framing.head(slot.end, slot.is_robust)
                after_a = head.length if slot.is_together and slot.end == "b" else 0
                self._listener.expect(head, slot.start + after_a - self._on_air(0))
