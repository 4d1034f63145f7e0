"""An end: it follows the relay's beacon, and swaps messages with the other end."""

import secrets
from collections.abc import Callable
from typing import Any

import numpy as np

from ...codes import Decoder
from ...relaying.broadcast import ENDS, EndDecoder
from ...relaying.maps import map_name
from ...signals.channel import bpsk_llrs
from ...signals.constellations import Mapper, constellation_pair
from ...support.checks import Bits, Floats, Samples, choice
from ..ofdm.receivers import DownlinkBurst, DownlinkReceiver, Reception
from ..ofdm.tracking import tone
from .arq import Arq
from .frames import Content, Header, UnknownVersion, WordFormat
from .node import Burst, Node
from .profile import HEADER_CODE, Profile
from .timing import TimingAdvance

_KEPT_FRAMES = 256
_CYCLES_BEFORE_SEARCH = 6


def _llrs(reception: Reception) -> Floats:
    return bpsk_llrs(reception.y, reception.gains("relay"), 1)


class End(Node):
    """Give messages to `arq.sender.offer`; those of the other end go to `deliver`."""

    def __init__(
        self, profile: Profile, role: str, streams: bool = False, session: int | None = None
    ) -> None:
        counters = ["beacons", "sent", "received", "bytes", "drops", "foreign"]
        super().__init__(profile, choice("end", role, ENDS), counters)
        code = profile.built_code
        self._other = "b" if role == "a" else "a"
        self._streams = streams
        self._header_decoder = Decoder(HEADER_CODE)
        self._word_decoder = Decoder(code, profile.iterations)
        self._end_decoder = EndDecoder(code, role, profile.modulations, profile.iterations)
        self._mapper = Mapper(constellation_pair(profile.modulations)[ENDS.index(role)])
        self._format = WordFormat(profile)
        self._sent: dict[int, Bits] = {}
        # By default not seeded: it must differ from that of an earlier run.
        self._session = session or secrets.randbelow(2**32 - 1) + 1
        self.arq = Arq(self._format.capacity(role), self._session, profile.arq)
        self.deliver: Callable[[bytes], None] = lambda message: None
        self.restart()

    def restart(self) -> None:
        super().restart()
        profile = self.profile
        self._receiver = DownlinkReceiver(
            profile.waveform,
            profile.downlink_segments(),
            profile.max_offset / profile.rate,
            _CYCLES_BEFORE_SEARCH * profile.cycle,
        )
        self._timing = TimingAdvance(profile, self.role, self._streams)
        self._busy_until = 0

    def status(self) -> dict[str, Any]:
        goodput = 8 * self.counters["bytes"] / max(self.seconds, 1e-9)
        return super().status() | {"resent": self.arq.sender.resent, "goodput": round(goodput)}

    def process(self, chunk: Samples) -> list[Burst]:
        answers = []
        for burst in self._receiver.feed(chunk):
            try:
                header = self._read(burst)
            except UnknownVersion as error:
                self._count_problem("unknown_version", str(error))
                continue
            if header:
                self._timing.on_beacon(header.lateness)
                answers += self._answer(burst.start)
        self.now += chunk.size
        return answers

    def _read(self, burst: DownlinkBurst) -> Header | None:
        reception = burst.demodulate([HEADER_CODE.n])
        header = Header.from_bits(self._header_decoder.decode(_llrs(reception)).bits)
        if header is None:
            self.counters["frame_errors"] += 1
            return None
        if header.fingerprint != self.profile.fingerprint:
            self._count_problem("foreign", "the relay uses another profile")
            return None
        if words := self._words_in(header):
            reception = burst.demodulate(self.profile.downlink_segments(words))
            self._accept(self._decode(header, _llrs(reception)[HEADER_CODE.n :].reshape(words, -1)))
        self._receiver.lock(reception.arrivals["relay"].offset)
        self._note("relay", reception.arrivals["relay"])
        self.counters["beacons"] += 1
        return header

    def _words_in(self, header: Header) -> int:
        """0 if there is nothing for this end, or nothing that this profile allows."""
        maps = self.profile.maps
        if header.content == Content.CODED and 1 <= header.map_number <= len(maps.names):
            return maps.streams
        if header.content == Content.BOTH and self.profile.protocol == "four-slot":
            return maps.bits_a + maps.bits_b
        return self.profile.words(self._other) if header.content.name == self._other.upper() else 0

    def _decode(self, header: Header, llrs: Floats) -> Bits | None:
        if header.content != Content.CODED:
            count = self.profile.words(self._other)
            rows = llrs[:count] if self._other == "a" else llrs[-count:]
            return np.array([self._word_decoder.decode(row).bits for row in rows])
        own = self._sent.get(header.serials[self.role])
        self.readings["map"] = mapping = map_name(header.map_number)
        return None if own is None else self._end_decoder.decode_llrs(mapping, llrs, own).bits

    def _accept(self, words: Bits | None) -> None:
        if words is None or not self._format.check(words, self._format.masks(self._other)):
            self.counters["frame_errors"] += 1
            return
        self.counters["received"] += 1
        for message in self.arq.receive(self._format.payload(words)):
            self.counters["bytes"] += len(message)
            self.deliver(message)

    def _answer(self, beacon: int) -> list[Burst]:
        profile = self.profile
        if not self._timing.take_turn(self.arq.has_news):
            return []
        self.readings["advance"] = self._timing.signed
        start = beacon + profile.uplink_starts[self.role] - self._timing.signed
        start += profile.lead_cycles * profile.cycle
        if start < self.now + profile.lead_samples:
            start += profile.cycle
        if start < self._busy_until:
            return []
        serial = (self._session + self.counters["sent"]) % 2**16
        self.counters["sent"] += 1
        self._sent[serial] = words = self._format.pack(self.role, serial, self.arq.next_segment())
        self._sent.pop((serial - _KEPT_FRAMES) % 2**16, None)
        samples = profile.waveform.modulate(
            self.role, [self._mapper.map(profile.built_code.encode(words))]
        )
        self._busy_until = start + samples.size
        # The relay cannot take out two offsets, so each end brings its own to the relay's.
        return [Burst(start, samples * tone(self._receiver.offset, samples.size))]
