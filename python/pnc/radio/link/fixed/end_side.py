"""An end's part in frames of version 1."""

from collections.abc import Iterator

import numpy as np

from ....codes import Decoder
from ....relaying.broadcast import ENDS, EndDecoder, other_end
from ....relaying.maps import map_name
from ....signals.channel import bpsk_llrs
from ....signals.constellations import Mapper, constellation_pair
from ....support.checks import Bits, Floats, Samples
from ...ofdm.receivers import DownlinkBurst, Reception
from ..node import Burst, Frame, Node
from ..profile import HEADER_CODE
from ..sides import Arqs
from ..wire.faults import Foreign, Replayed, UnknownVersion
from ..wire.version_1 import Content, Header, WordFormat
from .arq import Arq
from .clocks import EndClock

_KEPT_FRAMES = 256
"""More than can be under way, as each may come back inside a XOR."""
_SILENT_CYCLES = 4
"""After so many without its relay, an end follows any, for the relay may have restarted."""
_LOST_CYCLES = 3
"""By so many the relay's count may run ahead of an end that has lost samples."""


def _llrs(reception: Reception) -> Floats:
    return bpsk_llrs(reception.y, reception.gains("relay"), 1)


class FixedEndSide:
    def __init__(self, node: Node, session: int) -> None:
        profile, role, code = node.profile, node.role, node.profile.built_code
        self._node, self._profile, self._role, self._other = node, profile, role, other_end(role)
        self._session = session
        self._header_decoder = Decoder(HEADER_CODE)
        self._word_decoder = Decoder(code, profile.iterations)
        self._end_decoder = EndDecoder(code, role, profile.modulations, profile.iterations)
        self._mapper = Mapper(constellation_pair(profile.modulations)[ENDS.index(role)])
        self._format = WordFormat(profile)
        self._sent: dict[int, Bits] = {}
        self._forwarded = 0
        self._last_beacon: tuple[int, int] | None = None
        """Its number, and this end's cycle at that time."""
        self.round_trip_bytes = (2 * profile.lead_cycles + 4) * self._format.capacity(role)
        self.arq = Arq(self._format.capacity(role), session, profile.arq, profile.name)
        self.arqs: Arqs = {self._other: self.arq}

    def restart(self) -> None:
        self._clock = EndClock(self._node, self._profile.downlink_segments())

    def listen(self, step: Samples) -> Iterator[tuple[str, bytes]]:
        """The messages that this step completes."""
        timing, counters = self._clock.timing, self._node.counters
        upsets = timing.jumps + timing.slips
        for burst in self._clock.listen(step):
            errors, (header, reception) = counters["frame_errors"], self._read_header(burst)
            if header:
                yield from self._read_words(burst, header, reception)
                self._clock.on_beacon(burst.start, header.cycle, header.lateness, self.arq.has_news)
                self._note_forwarded(header)
                if timing.is_astray(header.lateness.get(self._other, 0)):
                    self.arq.sender.suspect()
            is_faultless = errors == counters["frame_errors"]
            self._clock.expect_next(header.lateness if header and is_faultless else None)
        if timing.jumps + timing.slips != upsets:
            self.arq.sender.suspect(range(self._forwarded + 1, counters["sent"] + 1))

    def _read_header(self, burst: DownlinkBurst) -> tuple[Header | None, Reception]:
        reception = burst.demodulate([HEADER_CODE.n])
        try:
            header = Header.from_bits(self._header_decoder.decode(_llrs(reception)).bits)
        except UnknownVersion as error:
            self._node.count_fault(error)
            return None, reception
        if header is None:
            self._node.count_fault(None)
        elif self._is_in_step(header) and self._node.accepts(header.fingerprint):
            self._last_beacon = header.cycle, self._cycle
            return header, reception
        return None, reception

    @property
    def _cycle(self) -> int:
        """By this end's own time."""
        return int(self._node.seconds * self._profile.rate) // self._profile.cycle

    def _is_in_step(self, header: Header) -> bool:
        """These frames name no relay, but ours counts its beacons."""
        if self._last_beacon is None or header.fingerprint != self._profile.fingerprint:
            return True
        number, cycle = self._last_beacon
        elapsed = self._cycle - cycle
        if (
            elapsed > _SILENT_CYCLES
            or 0 < (header.cycle - number) % 2**16 <= elapsed + _LOST_CYCLES
        ):
            return True
        self._node.count_fault(Foreign("a beacon out of step: of another relay, or an old one"))
        return False

    def _read_words(
        self, burst: DownlinkBurst, header: Header, reception: Reception
    ) -> Iterator[tuple[str, bytes]]:
        node = self._node
        if count := self._words_in(header):
            reception = burst.demodulate(self._profile.downlink_segments(count))
            words = self._decode(header, _llrs(reception)[HEADER_CODE.n :].reshape(count, -1))
            payload = self._checked_payload(words)
            cells, lost = (0, 1) if payload is None else (1, 0)
            bits = cells * self._profile.words(self._other) * self._profile.built_code.k
            node.on_frame(Frame(reception, slice(HEADER_CODE.n, None), "bpsk", cells, lost, bits))
            try:
                messages = self.arq.receive(payload, self._cycle) if payload else []
            except (Foreign, Replayed) as error:
                node.count_fault(error)
            else:
                yield from ((self._other, message) for message in messages)
        self._clock.receiver.lock(reception.arrivals["relay"].offset)
        node.note(reception)

    def _checked_payload(self, words: Bits | None) -> bytes | None:
        try:
            if words is not None and self._format.check(words, self._format.masks(self._other)):
                self._node.counters["received"] += 1
                return self._format.payload(words)
            self._node.count_fault(None)
        except UnknownVersion as error:
            self._node.count_fault(error)
        return None

    def _note_forwarded(self, header: Header) -> None:
        """The relay keeps order, so the bursts between this one and the last did not reach it."""
        is_forwarded = header.content in (Content.CODED, Content.BOTH, Content[self._role.upper()])
        if is_forwarded and header.serials[self._role] in self._sent:
            age = (self._session + self._node.counters["sent"] - header.serials[self._role]) % 2**16
            burst = self._node.counters["sent"] + 1 - age
            self.arq.sender.suspect(range(self._forwarded + 1, burst))
            self._forwarded = burst

    def _words_in(self, header: Header) -> int:
        """0 if there is nothing for this end, or nothing that this profile allows."""
        maps = self._profile.maps
        if header.content == Content.CODED and 1 <= header.map_number <= len(maps.names):
            return maps.streams
        if header.content == Content.BOTH and self._profile.protocol == "four-slot":
            return maps.bits_a + maps.bits_b
        return self._profile.words(self._other) if header.content.name == self._other.upper() else 0

    def _decode(self, header: Header, llrs: Floats) -> Bits | None:
        if header.content != Content.CODED:
            count = self._profile.words(self._other)
            rows = llrs[:count] if self._other == "a" else llrs[-count:]
            return np.array([self._word_decoder.decode(row).bits for row in rows])
        own = self._sent.get(header.serials[self._role])
        self._node.readings["map"] = mapping = map_name(header.map_number)
        return None if own is None else self._end_decoder.decode_llrs(mapping, llrs, own).bits

    def bursts_before(self, horizon: int) -> Iterator[Burst]:
        for start in self._clock.starts_before(horizon):
            yield Burst(start, self._uplink())

    def _uplink(self) -> Samples:
        serial = (self._session + self._node.counters["sent"]) % 2**16
        self._node.counters["sent"] += 1
        self._sent[serial] = words = self._format.pack(self._role, serial, self.arq.next_segment())
        self._sent.pop((serial - _KEPT_FRAMES) % 2**16, None)
        symbols = self._mapper.map(self._profile.built_code.encode(words))
        # The relay cannot take out two offsets, so each end brings its own to the relay's.
        return self._profile.waveform.modulate(self._role, [symbols], self._clock.receiver.offset)
