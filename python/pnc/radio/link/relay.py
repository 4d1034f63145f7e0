"""The relay: it is the clock, and it forwards nothing that has not passed its CRC."""

from collections import deque

import numpy as np

from ...relaying.maps import map_name
from ...signals.constellations import Mapper
from ...support.checks import Samples
from ..ofdm.detection import CHUNK
from ..ofdm.receivers import Reception, UplinkReceiver
from .frames import Content, Header, UnknownVersion
from .node import Burst, Node
from .profile import HEADER_CODE, Profile
from .timing import SlotWatch, wrapped
from .uplink import Heard, UplinkDecoder

_QUEUE = 4
_BPSK = Mapper("bpsk")


class Relay(Node):
    """A relay that `streams` does not know its radio's transmit latency. It finds it from the
    leak of its own beacon."""

    def __init__(self, profile: Profile, streams: bool = False) -> None:
        super().__init__(profile, "relay", ["cycles", "coded", "alone", "drops"])
        self._streams, self._decoder = streams, UplinkDecoder(profile)
        self._queue: deque[Heard] = deque()
        self.restart()

    def restart(self) -> None:
        super().restart()
        profile = self.profile
        self._receiver = UplinkReceiver(profile.waveform, profile.built_code.n, self._streams)
        self._next_beacon = self._first_beacon = profile.lead_samples + CHUNK
        self._slots = SlotWatch(profile)
        self._lateness: dict[str, int] = {}

    def _listen(self, step: Samples) -> None:
        receptions = self._receiver.feed(step)
        for position in self._receiver.echoes:
            self._slots.latency = (position - self._first_beacon) % self.profile.cycle
            self.readings["latency"] = self._slots.latency
        for reception in receptions:
            self._hear(reception)

    def _bursts_before(self, horizon: int) -> list[Burst]:
        bursts = []
        while self._next_beacon < horizon:
            bursts.append(Burst(self._next_beacon, self._downlink()))
            self._next_beacon += self.profile.cycle
            self.counters["cycles"] += 1
        return bursts

    def _hear(self, reception: Reception) -> None:
        self._note(reception)
        for end, arrival in reception.arrivals.items():
            slot = self._first_beacon + self.profile.uplink_starts[end]
            late = wrapped(arrival.start - self._slots.latency - slot, self.profile.cycle)
            self.readings[f"late_{end}"] = late
            if self._slots.is_credible(end, arrival.start, late):
                self._lateness[end] = late
        try:
            heard = self._decoder.decode(reception)
        except UnknownVersion as error:
            self._count_problem("unknown_version", str(error))
            return
        is_well = heard is not None and len(heard.serials) == len(self._slots.on_time) == 2
        self._receiver.expect_every(self.profile.cycle * is_well)
        if heard is None:
            self.counters["frame_errors"] += 1
        elif len(self._queue) == _QUEUE:
            self.counters["drops"] += 1
        else:
            self._queue.append(heard)

    def _next_content(self) -> Heard | None:
        """The oldest reception; with one of the other end's, if both were heard alone."""
        if not self._queue:
            return None
        first = self._queue.popleft()
        if not self._queue or {first.content, self._queue[0].content} != {Content.A, Content.B}:
            return first
        a, b = sorted([first, self._queue.popleft()], key=lambda heard: heard.content)
        serials, maps = a.serials | b.serials, self.profile.maps
        if self.profile.protocol == "four-slot":
            return Heard(Content.BOTH, np.vstack([a.words, b.words]), serials)
        return Heard(
            Content.CODED, maps.apply("xor", a.words, b.words), serials, maps.number("xor")
        )

    def _downlink(self) -> Samples:
        profile = self.profile
        heard = self._next_content() or Heard(Content.BEACON, np.zeros(0, np.uint8), {})
        header = Header(
            profile.fingerprint,
            self.counters["cycles"],
            heard.content,
            heard.map_number,
            heard.serials,
            self._lateness,
        )
        self._lateness = {}
        if heard.content == Content.CODED:
            self.counters["coded"] += 1
            self.readings["map"] = map_name(heard.map_number)
        elif heard.content != Content.BEACON:
            self.counters["alone"] += len(heard.serials)
        codewords = [
            HEADER_CODE.encode(header.to_bits()),
            *map(profile.built_code.encode, heard.words),
        ]
        return profile.waveform.modulate("relay", [_BPSK.map(word) for word in codewords])
