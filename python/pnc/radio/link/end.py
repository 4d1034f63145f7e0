"""An end: it follows the relay's beacon, and swaps messages with the other end."""

import secrets
import sys
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from ...codes import Decoder
from ...relaying.broadcast import ENDS, EndDecoder
from ...relaying.maps import map_name
from ...signals.channel import bpsk_llrs
from ...signals.constellations import Mapper, constellation_pair
from ...support import checks
from ...support.checks import Bits, Floats, Samples, choice
from ..ofdm.receivers import DownlinkBurst, DownlinkReceiver, Reception
from .arq import Arq
from .frames import Content, Header, UnknownVersion, WordFormat
from .node import Burst, Node
from .profile import HEADER_CODE, Profile
from .timing import TimingAdvance

_KEPT_FRAMES = 256
_CYCLES_BEFORE_SEARCH = 6
_INBOX_BYTES = 2**26


def _llrs(reception: Reception) -> Floats:
    return bpsk_llrs(reception.y, reception.gains("relay"), 1)


class End(Node):
    """Messages of the other end wait for `receive`, unless you replace `deliver`."""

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
        self._inbox: list[bytes] = []
        self._inbox_bytes = self._forwarded = 0
        self.deliver: Callable[[bytes], None] = self._keep
        self.restart()

    def send(self, data: bytes) -> bool:
        """Queues a message of up to 64 KiB, to arrive in order and once. False if there is no
        room now."""
        return self.arq.sender.offer(checks.message(data))

    def receive(self) -> list[bytes]:
        """The messages that have come since the last call. While 64 MiB wait, no more come."""
        messages, self._inbox, self._inbox_bytes = self._inbox, [], 0
        return messages

    def _keep(self, message: bytes) -> None:
        self._inbox.append(message)
        self._inbox_bytes += sys.getsizeof(message)

    def restart(self) -> None:
        super().restart()
        profile = self.profile
        self._receiver = DownlinkReceiver(
            profile.waveform,
            profile.downlink_segments(),
            profile.max_offset / profile.rate,
            _CYCLES_BEFORE_SEARCH * profile.cycle,
            self.role if self._streams else None,
        )
        self._timing = TimingAdvance(profile, self.role, self._streams)
        self._due: deque[int] = deque()
        self._busy_until = 0

    def status(self) -> dict[str, Any]:
        goodput = 8 * self.counters["bytes"] / max(self.seconds, 1e-9)
        return super().status() | {"resent": self.arq.sender.resent, "goodput": round(goodput)}

    def _listen(self, step: Samples) -> None:
        bursts, upsets = self._receiver.feed(step), self._timing.jumps + self._timing.slips
        for position in self._receiver.echoes:
            self._timing.on_echo(position)
        for burst in bursts:
            errors = self.counters["frame_errors"]
            try:
                header = self._read(burst)
            except UnknownVersion as error:
                self._count_problem("unknown_version", str(error))
                continue
            is_well = header is not None and not self._timing.is_astray(
                header.lateness.get(self.role)
            )
            is_well &= errors == self.counters["frame_errors"]
            self._receiver.expect_every(self.profile.cycle * is_well)
            if header:
                self._timing.on_arrival(burst.start, header.cycle)
                self._timing.on_beacon(header.lateness)
                self._plan_answer(burst.start)
                self._note_forwarded(header)
                if self._timing.is_astray(header.lateness.get(self._other, 0)):
                    self.arq.sender.suspect()
        if self._timing.jumps + self._timing.slips != upsets:
            self.arq.sender.suspect(range(self._forwarded + 1, self.counters["sent"] + 1))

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
        self._note(reception)
        self.counters["beacons"] += 1
        return header

    def _note_forwarded(self, header: Header) -> None:
        """The relay keeps order, so the bursts between this one and the last did not reach it."""
        is_forwarded = header.content.name in ("CODED", "BOTH", self.role.upper())
        if is_forwarded and header.serials[self.role] in self._sent:
            age = (self._session + self.counters["sent"] - header.serials[self.role]) % 2**16
            turn = self.counters["sent"] + 1 - age
            self.arq.sender.suspect(range(self._forwarded + 1, turn))
            self._forwarded = turn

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
        if self._inbox_bytes > _INBOX_BYTES:
            return
        for message in self.arq.receive(self._format.payload(words)):
            self.counters["bytes"] += len(message)
            self.deliver(message)

    def _plan_answer(self, beacon: int) -> None:
        profile = self.profile
        if not self._timing.take_turn(self.arq.has_news):
            return
        self.readings["advance"] = self._timing.signed
        start = beacon + profile.uplink_starts[self.role] - self._timing.signed
        start += profile.lead_cycles * profile.cycle
        if start < self.now + profile.lead_samples:
            start += profile.cycle
        if start >= self._busy_until:
            self._due.append(start)
            self._busy_until = start + profile.waveform.burst_length("a", [profile.built_code.n])

    def _bursts_before(self, horizon: int) -> list[Burst]:
        bursts = []
        while self._due and self._due[0] < horizon:
            self._timing.on_sent(self._due[0])
            bursts.append(Burst(self._due.popleft(), self._uplink()))
        return bursts

    def _uplink(self) -> Samples:
        serial = (self._session + self.counters["sent"]) % 2**16
        self.counters["sent"] += 1
        self._sent[serial] = words = self._format.pack(self.role, serial, self.arq.next_segment())
        self._sent.pop((serial - _KEPT_FRAMES) % 2**16, None)
        symbols = self._mapper.map(self.profile.built_code.encode(words))
        # The relay cannot take out two offsets, so each end brings its own to the relay's.
        return self.profile.waveform.modulate(self.role, [symbols], self._receiver.offset)
