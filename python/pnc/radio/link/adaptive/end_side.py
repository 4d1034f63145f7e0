"""An end's part in frames of version 2."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from ....support.checks import Floats, Samples
from ...ofdm.heads import FoundHead, HeadQueue, headed_layout
from ...ofdm.receivers import CarrierSearch, Reception, receive
from ..frames import UnknownVersion
from ..node import Burst, Frame, Node, carrier_snrs
from ..timing import jump_of
from . import cells
from .clock import RelayClock
from .decoding import Cells, RungDecoder
from .headers import (
    BEACON_NUMBERS,
    HISTORY,
    MISSED,
    MOST_OWN,
    MOSTLY_LOST,
    PARTLY_LOST,
    SERIALS,
    SLOT_TIMES,
    WELL,
    Beacon,
    Control,
    HeaderDecoder,
    Report,
    Senseless,
    Slot,
    head_of,
    header_symbols,
)
from .rungs import LOWEST, Numbering, Rung
from .uplink import history_for

_KEPT_CELLS = 4096
"""More than the relay can hold, as each may come back inside a XOR."""
_SEARCH_AFTER = 300_000
"""Samples without a beacon, which are a few of the longest cycles."""
_REPORT_DELAY = 60_000
"""Samples, beside the lead, that the relay may take to report a burst."""
_RELAY_LATENCY = 0.1
"""Seconds that a streaming radio may add to them."""
_ROUND_TRIP_SYMBOLS = 0.15
"""Per sample a second. Under load an end has a third of the air, and an answer takes 0.6 s."""
_STEEP = 0.75
"""A rung this much slower than the last that failed means a fall of the SNR, not a small step."""
_LATE_SLOTS = 8
_DITHER, _GOLDEN = 30_000, 0.381966
"""Golden steps spread the probes evenly, so that one soon meets the relay while it listens."""


class AdaptiveEndSide:
    def __init__(self, node: Node, streams: bool, session: int) -> None:
        self._node, self._profile, self._role = node, node.profile, node.role
        self._streams, self._other = streams, "ab".strip(node.role)
        self._heads = [head_of(node.profile.waveform, "relay", robust) for robust in (False, True)]
        self._headers, self._decoder = (
            HeaderDecoder(self._heads),
            RungDecoder(node.profile.iterations),
        )
        self._session, self._numbering = (
            session,
            Numbering(node.profile.lambda1, node.profile.lambda2),
        )
        self._kept: dict[int, bytes] = {}
        self._snrs: Floats = np.zeros(4)
        self.arq, self.own_arq = (cells.CellArq(session, node.profile.arq) for _ in range(2))
        """With the other end, and with the relay."""
        self._splits: dict[int, tuple[Rung, int]] = {}
        """By a burst's serial: its rung, and its cells for the other end."""

    @property
    def round_trip_bytes(self) -> int:
        return round(_ROUND_TRIP_SYMBOLS * self._profile.rate * self._speed * cells.BODY)

    def restart(self) -> None:
        profile, preambles = self._profile, [head.preamble() for head in self._heads]
        reach = profile.max_offset / profile.rate
        self._search = CarrierSearch(preambles, [], reach, _SEARCH_AFTER, profile.step)
        self._history, self._found = history_for(profile), HeadQueue(self._heads)
        latency = round(_RELAY_LATENCY * profile.rate) * self._streams
        self._clock = RelayClock(jump_of(profile), profile.lead_samples + _REPORT_DELAY + latency)
        self._arriving: tuple[FoundHead, Beacon, int] | None = None
        self._fates: deque[int] = deque([WELL] * HISTORY, HISTORY)
        self._due: deque[Slot] = deque()
        self._last_slot = -(2**62)
        self._last_number = self._judged_number = self._busy_until = self._probes = 0
        self._reported_turn: int | None = None
        self._failed_speed = self._speed = 0.0
        self._late_slots = 0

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
            beacon = Beacon.from_bits(
                self._headers.bits(found.head, reception), self._clock.time, self._numbering
            )
        except (UnknownVersion, Senseless) as error:
            node.count_fault(error)
            return
        if beacon is None:
            node.count_fault(None)
        elif node.accepts(beacon.fingerprint):
            self._search.lock(reception.arrivals["relay"].offset)
            self._follow(found.start, beacon)
            length = headed_layout([found.head], beacon.lengths).length
            if any(self._role in audience for audience in beacon.groups):
                self._arriving = found, beacon, found.start + length
            else:
                self._judge(beacon, reception, WELL)
            self._search.correlator.rest_until(found.start + length)

    def _follow(self, start: int, beacon: Beacon) -> None:
        if not self._clock.on_beacon(start, beacon.time):
            self._due.clear()
            self._last_slot = beacon.time
        if beacon.number != (self._last_number + 1) % BEACON_NUMBERS:
            self._reported_turn = None
        self._last_number = beacon.number
        if (report := beacon.reports.get(self._role)) and self._clock.on_report(report):
            self._repair(report)
            self._node.readings["advance"] = round(self._clock.advance)
        for slot in beacon.slots:
            if slot.end == self._role and slot.start > self._last_slot:
                self._due.append(slot)
                self._last_slot = slot.start

    def _repair(self, report: Report) -> None:
        """The bursts between two reports did not arrive, unless a missed beacon told of them."""
        now, lost = self.arq.sender.turn, report.lost
        turn = now - (self._session + now - report.serial) % SERIALS
        first = turn if self._reported_turn is None else self._reported_turn + 1
        rung, shared = self._splits[report.serial]
        if rung.layer:
            places = [range(lost.start // 2, lost.stop // 2)] * 2
        else:
            places = [lost, range(lost.start - shared, lost.stop - shared)]
        for arq, own in zip((self.arq, self.own_arq), places, strict=True):
            arq.sender.suspect(range(first, turn - report.is_second))
            arq.sender.suspect(range(turn, turn + 1), own)
        self._failed_speed, self._reported_turn = self._speed * (0 in lost), turn

    def _read_data(self, now: int) -> Iterator[tuple[str, bytes]]:
        if self._arriving is None or self._arriving[2] > now:
            return
        (found, beacon, _), self._arriving = self._arriving, None
        layout = headed_layout([found.head], beacon.lengths)
        reception = receive(layout, self._history, {"relay": found.start}, self._search.offset)
        node, first, mine, groups = self._node, found.head.cells, Cells(), []
        for audience, (rung, units) in beacon.groups.items():
            part = slice(first, first := first + rung.symbols(units))
            if self._role in audience:
                seen = reception.y[part], reception.gains("relay")[part]
                rows = rung.layer if rung.layer and self._role == "b" else None
                mine.extend(self._decoder.alone(rung, "relay", units, *seen, rows))
                groups.append((part, str(rung)))
        node.counters["frame_errors" if mine.bad else "received"] += 1
        node.readings["downlink"] = groups[0][1]
        node.on_frame(Frame(reception, *groups[0], len(mine.good), mine.bad, mine.bits))
        fate = MOSTLY_LOST if mine.share_lost > 0.5 else PARTLY_LOST if mine.bad else WELL
        self._judge(beacon, reception, fate)
        for cell, labels in mine.good:
            yield from self._open(cell, labels)

    def _open(self, cell: bytes, labels: dict[str, int]) -> Iterator[tuple[str, bytes]]:
        label = labels.get(self._other, 0)
        sender, arq = ("relay", self.own_arq) if label & cells.OWN else (self._other, self.arq)
        known = self._kept.get(labels[self._role]) if self._role in labels else cells.EMPTY
        mailbox = self._node.mailboxes.get(sender)
        if label and known and mailbox and mailbox.has_room:
            body = cells.body_of(cell if known is cells.EMPTY else cells.xor(cell, known))
            for message in arq.receive(body, bool(label & cells.HAS_STATUS)):
                yield sender, message

    def _judge(self, beacon: Beacon, reception: Reception, fate: int) -> None:
        self._node.note(reception)
        skipped = (beacon.number - self._judged_number - 1) % BEACON_NUMBERS
        self._fates.extendleft([*[MISSED] * skipped, fate])
        self._judged_number = beacon.number
        self._snrs = np.sort(carrier_snrs(reception, "relay")).reshape(4, -1).mean(axis=1)

    def bursts_before(self, horizon: int) -> Iterator[Burst]:
        clock, earliest = self._clock, horizon - self._profile.step
        while self._due and (start := clock.handed_over(self._due[0].start)) < horizon:
            slot = self._due.popleft()
            is_late = start < earliest - jump_of(self._profile)
            self._late_slots = (self._late_slots + 1) * is_late
            # A relay that has restarted does not know how much notice this end needs.
            clock.is_timed &= self._late_slots <= _LATE_SLOTS
            if not clock.is_timed:
                # A head alone, and now and then at another place, until the relay reports one.
                slot, self._probes = Slot(self._role, slot.start), self._probes + 1
                dither = round(self._probes * _GOLDEN % 1 * _DITHER) if self._probes % 2 == 0 else 0
                start, is_late = max(start, earliest) + dither, False
            if not is_late and start >= self._busy_until:
                samples = self._uplink(slot, start)
                self._busy_until = start + samples.size
                yield Burst(start, samples)

    def _uplink(self, slot: Slot, start: int) -> Samples:
        profile, sender = self._profile, self.arq.sender
        self._speed = (slot.rung.layer or slot.rung.cells(self._role)) / slot.rung.symbols(1)
        if self._speed < _STEEP * self._failed_speed and self._reported_turn is not None:
            # The SNR has fallen, so the bursts that the relay has not reported yet are lost too.
            sender.suspect(range(self._reported_turn, sender.turn + 1))
            self._failed_speed = 0
        shared, own = self._cells(slot)
        payload = slot.rung.stacked(shared, own) if self._role == "a" else shared
        units = slot.units if slot.rung.is_paired else len(payload)
        serial = (self._session + sender.turn) % SERIALS
        self._splits[serial] = slot.rung, len(shared)
        control = Control(
            *(profile.fingerprint, serial, slot.start % SLOT_TIMES, slot.rung if units else LOWEST),
            *(units, slot.attenuation, self._clock.is_timed, sender.backlog),
            profile.lead_samples + max(0, round(self._clock.advance)),
            *(self._judged_number, tuple(self._fates), tuple(self._snrs.tolist())),
            *(len(own), self.own_arq.backlog),
        )
        self._clock.on_sent(serial, start)
        self._node.counters["sent"] += 1
        if slot.units:
            self._node.readings["rung"] = str(slot.rung)

        roles = "ab" if control.rung.is_paired else self._role
        heads = [head_of(profile.waveform, role, slot.is_robust) for role in roles]
        parts = [np.zeros(head.cells, np.complex64) for head in heads]
        parts[roles.index(self._role)] = header_symbols(heads[0], control.to_bits(self._numbering))
        data = [slot.rung.modulate(self._role, payload, units)] if units else []
        layout = headed_layout(heads, [len(segment) for segment in data])
        gain = 10 ** (-slot.attenuation / 20)
        # The relay cannot take out two offsets, so each end brings its own to the relay's.
        return layout.modulate(self._role, np.concatenate(parts + data), self._search.offset, gain)

    def _cells(self, slot: Slot) -> tuple[list[bytes], list[bytes]]:
        """For the other end, and for the relay. In a turn of its own, A may use what is left."""
        shared = self.arq.next_cells(slot.shared, self._role)
        for label, cell in shared.items():
            self._kept.pop(label, None)
            self._kept[label] = cell
            if len(self._kept) > _KEPT_CELLS:
                del self._kept[next(iter(self._kept))]
        left = slot.units * slot.rung.layer if slot.rung.is_paired else slot.cells - len(shared)
        own = self.own_arq.next_cells(min(left, MOST_OWN), self._role, cells.OWN)
        return [*shared.values()], [*own.values()]
