"""An end's part in the adaptive link."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....relaying.broadcast import other_end
from ....support.checks import Floats, Samples
from ...ofdm.heads import FoundHead, HeadQueue, headed_layout
from ...ofdm.receivers import CarrierSearch, Reception, receive
from ..node import Burst, Frame, Node, carrier_snrs
from ..phy.cell_decoder import Cells, RungDecoder
from ..sides import Arqs
from ..slot_watch import GOLDEN_STEP, LONGEST_LATENCY, jump_of
from ..station import TAIL
from ..wire.cells import BODY
from ..wire.faults import FAULTS
from ..wire.messages import (
    BEACON_NUMBERS,
    HISTORY,
    SHIFTS,
    Beacon,
    Control,
    Fate,
    Slot,
    short_session,
)
from .clock import RelayClock
from .end_burst import EndBurst
from .end_cells import EndCells
from .framing import Framing, history_for
from .partners import Loyalty, hold_of

_SEARCH_AFTER = 300_000
"""Samples without a beacon, which are a few of the longest cycles."""
_REPORT_DELAY = 60_000
"""Samples, beside the lead, that the relay may take to report a burst."""
_ROUND_TRIP_SYMBOLS = 0.15
"""Per sample a second. Under load an end has a third of the air, and an answer takes 0.6 s."""
_LATE_SLOTS = 8
"""After more in a row, the relay must have restarted, and forgotten the notice that it needs."""
_DITHER = 30_000
"""Samples over which probes are spread, which is about a cycle while an end is missing."""


@dataclass(frozen=True)
class _Arriving:
    """A downlink whose beacon has been read."""

    found: FoundHead
    beacon: Beacon
    end: int


class AdaptiveEndSide:
    def __init__(self, node: Node, session: int) -> None:
        self._node, self._profile, self._role = node, node.profile, node.role
        self._framing, self._decoder = Framing(node.profile), RungDecoder(node.profile.iterations)
        self._session, seal = short_session(session), self._framing.seal
        self._loyalty = Loyalty(node.role, self._session, hold_of(node.profile), seal.has_key)
        self._cells = EndCells(node.role, self._session, node.profile, seal)
        self.arqs: Arqs = {other_end(node.role): self._cells.arq}
        if node.role == "a":
            self.arqs["relay"] = self._cells.own_arq
        self._snrs: Floats = np.zeros(4)
        self._turn = 0.0

    @property
    def round_trip_bytes(self) -> int:
        return round(_ROUND_TRIP_SYMBOLS * self._profile.rate * self._cells.speed * BODY)

    def restart(self) -> None:
        profile, heads = self._profile, self._framing.heads("relay")
        preambles, reach = [head.preamble() for head in heads], profile.max_offset / profile.rate
        self._search = CarrierSearch(preambles, [], reach, _SEARCH_AFTER, profile.step)
        self._history, self._found = history_for(profile), HeadQueue(heads)
        latency = round(LONGEST_LATENCY * profile.rate) if self._node.streams else 0
        self._clock = RelayClock(jump_of(profile), profile.lead_samples + _REPORT_DELAY + latency)
        self._cells.restart()
        self._arriving: _Arriving | None = None
        self._fates = deque([Fate.WELL] * HISTORY, HISTORY)
        self._due: deque[Slot] = deque()
        self._last_slot = self._last_number = self._judged_number = 0
        self._busy_until = self._probes = self._late_slots = 0

    def listen(self, step: Samples) -> Iterator[tuple[str, bytes]]:
        """The messages that this step completes."""
        self._history.append(step)
        now = self._history.end
        for found in self._found.complete(self._search.scan(self._history), now):
            yield from self._read_data(now)
            self._read_beacon(found)
        yield from self._read_data(now)

    def _read_beacon(self, found: FoundHead) -> None:
        node, reception = self._node, found.receive(self._history)
        try:
            beacon = self._framing.read_beacon(found.head, reception, self._clock.time)
            if beacon is None:
                node.count_fault(None)
            if beacon is None or not self._is_ours(beacon):
                return
        except FAULTS as error:
            node.count_fault(error)
            return
        self._search.lock(reception.arrivals["relay"].offset)
        self._follow(found.start, beacon)
        end = found.start + headed_layout([found.head], beacon.lengths, beacon.is_lean).length
        if self._loyalty.is_current and any(self._role in audience for audience in beacon.groups):
            self._arriving = _Arriving(found, beacon, end)
        else:
            self._judge(beacon, reception, Fate.WELL)
        self._search.correlator.rest_until(end)

    def _is_ours(self, beacon: Beacon) -> bool:
        node, loyalty = self._node, self._loyalty
        if beacon.fingerprint == self._profile.fingerprint:
            former = loyalty.relay
            if not loyalty.follows(beacon, round(node.seconds * self._profile.rate)):
                return False
            if loyalty.relay != former:
                self._clock.forget()
                self._cells.lattice.forget_grids()
        return node.accepts(beacon.fingerprint)

    def _follow(self, start: int, beacon: Beacon) -> None:
        if self._loyalty.is_current:
            self._cells.arq.meet(beacon.seats.get(other_end(self._role), 0))
            self._cells.own_arq.meet(beacon.session)
        if not self._clock.on_beacon(start, beacon.time):
            self._due.clear()
            self._cells.suspect_unreported()
            self._last_slot = beacon.time
        if beacon.number != (self._last_number + 1) % BEACON_NUMBERS:
            self._cells.forget_reports()
        self._last_number, self._turn = beacon.number, beacon.turn
        report = beacon.reports.get(self._role)
        if report and self._clock.on_report(report):
            self._cells.repair(report)
            self._node.readings["advance"] = round(self._clock.advance)
        for slot in beacon.slots:
            if slot.end == self._role and slot.start > self._last_slot:
                self._due.append(slot)
                self._last_slot = slot.start

    def _read_data(self, now: int) -> Iterator[tuple[str, bytes]]:
        if self._arriving is None or self._arriving.end > now:
            return
        found, beacon, self._arriving = self._arriving.found, self._arriving.beacon, None
        layout = headed_layout([found.head], beacon.lengths, beacon.is_lean)
        reception = receive(layout, self._history, {"relay": found.start}, self._search.offset)
        node, (cells, first_part, rung) = self._node, self._decode(found, beacon, reception)
        node.counters["frame_errors" if cells.bad else "received"] += 1
        node.readings["downlink"] = rung
        node.on_frame(Frame(reception, first_part, rung, len(cells.good), cells.bad, cells.bits))
        self._judge(beacon, reception, _fate_of(cells))
        for sender, messages in self._cells.open(cells.good):
            node.counters["unverified"] += messages is None
            yield from ((sender, message) for message in messages or ())

    def _decode(
        self, found: FoundHead, beacon: Beacon, reception: Reception
    ) -> tuple[Cells, slice, str]:
        """The cells of all groups for this end, and the place and rung of the first."""
        cells, own_groups, first = Cells(), [], found.head.cells
        for audience, (rung, units) in beacon.groups.items():
            part = slice(first, first + rung.symbols(units))
            first = part.stop
            if self._role in audience:
                y, gains = reception.y[part], reception.gains("relay")[part]
                # The second layer is the relay's own, for A.
                rows = rung.layer if rung.layer and self._role == "b" else None
                cells.extend(self._decoder.alone(rung, "relay", units, y, gains, rows))
                own_groups.append((part, str(rung)))
        return cells, *own_groups[0]

    def _judge(self, beacon: Beacon, reception: Reception, fate: Fate) -> None:
        self._node.note(reception)
        skipped = (beacon.number - self._judged_number - 1) % BEACON_NUMBERS
        self._fates.extendleft([*[Fate.MISSED] * skipped, fate])
        self._judged_number = beacon.number
        self._snrs = np.sort(carrier_snrs(reception, "relay")).reshape(4, -1).mean(axis=1)

    def bursts_before(self, horizon: int) -> Iterator[Burst]:
        clock, earliest = self._clock, horizon - self._profile.step
        while self._due and (start := clock.handed_over(self._due[0].start)) < horizon:
            slot = self._due.popleft()
            is_late = start < earliest - jump_of(self._profile)
            self._late_slots = self._late_slots + 1 if is_late else 0
            if self._late_slots > _LATE_SLOTS:
                clock.unlock()
            if not clock.is_timed:
                # A head alone, until the relay reports one.
                slot, start = Slot(self._role, slot.start), max(start, earliest) + self._dither()
            elif is_late:
                continue
            if start >= self._busy_until:
                samples = self._uplink(slot, start)
                self._busy_until = start + samples.size + TAIL.size
                yield Burst(start, samples)

    def _dither(self) -> int:
        """Every other probe tries another place, in case the relay transmits at this one."""
        self._probes += 1
        return 0 if self._probes % 2 else round(self._probes * GOLDEN_STEP % 1 * _DITHER)

    def _uplink(self, slot: Slot, start: int) -> Samples:
        burst = EndBurst(slot, self._cells, self._framing)
        used = burst.used
        control = Control(
            session=self._session,
            serial=self._cells.serial,
            slot_time=slot.start,
            rung=used.rung,
            units=used.units,
            attenuation=slot.attenuation,
            is_rotated=slot.is_rotated,
            is_timed=self._clock.is_timed,
            is_interactive=self._cells.arq.sender.source is not None,
            backlog=self._cells.arq.data_backlog,
            notice=self._profile.lead_samples + max(0, round(self._clock.advance)),
            beacon=self._judged_number,
            fates=tuple(self._fates),
            snrs=tuple(self._snrs.tolist()),
            own=used.own,
            own_backlog=self._cells.own_arq.backlog,
            is_lean=slot.is_lean,
            stack=used.stack,
            shift=(start - slot.start) % SHIFTS,
            turn=self._turn if self._role == "b" and slot.rung.is_aligned else 0,
            held_grid=self._cells.lattice.held_grid,
        )
        self._clock.on_sent(control.serial, start)
        self._node.counters["sent"] += 1
        if slot.units:
            self._node.readings["rung"] = str(slot.rung)
        return burst.samples(control, self._loyalty.relay, self._search.sending_offset)


def _fate_of(cells: Cells) -> Fate:
    if not cells.bad:
        return Fate.WELL
    return Fate.MOSTLY_LOST if cells.share_lost > 0.5 else Fate.PARTLY_LOST
