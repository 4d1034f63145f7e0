"""The relay's part in frames of version 1."""

from collections import deque
from typing import Any

import numpy as np

from ....relaying.maps import map_name
from ....signals.constellations import Mapper
from ....support.checks import Samples
from ...ofdm.receivers import Reception, UplinkReceiver
from ..node import Frame, Node
from ..parts.checked import Parts
from ..profile import HEADER_CODE
from ..sides import Arqs
from ..slot_watch import SlotWatch
from ..wire.faults import UnknownVersion
from ..wire.version_1 import Content, Header
from .clocks import RelayClock
from .uplink import Heard, UplinkDecoder

_QUEUE = 4
"""Receptions that may wait. More than one a cycle come only from ends that are out of step."""
_BPSK = Mapper("bpsk")


class FixedRelaySide:
    def __init__(self, node: Node, parts: Parts) -> None:
        for name in ("rate_control", "scheduler"):
            if getattr(parts, name):
                raise ValueError(
                    f"a fixed link has one rate and one cycle, so it takes no {name}; "
                    "make the profile adaptive"
                )
        self._node, self._profile = node, node.profile
        self._decoder = UplinkDecoder(node.profile, parts.pair_decoder)
        self._queue: deque[Heard] = deque()
        self.arqs: Arqs = {}

    def set_protocol(self, protocol: str) -> None:
        if protocol != self._profile.protocol:
            raise ValueError("a fixed link keeps its protocol; use an adaptive one")

    def rung_statistics(self) -> list[dict[str, Any]]:
        return []

    def restart(self, slots: SlotWatch) -> None:
        profile = self._profile
        receiver = UplinkReceiver(profile.waveform, profile.built_code.n, self._node.streams)
        self._clock = RelayClock(self._node, receiver, slots)

    @property
    def next_start(self) -> int:
        return self._clock.next_start

    def listen(self, step: Samples) -> list[tuple[str, bytes]]:
        """No message is for the relay itself."""
        for reception in self._clock.listen(step):
            self._hear(reception)
        return []

    def _hear(self, reception: Reception) -> None:
        node, profile = self._node, self._profile
        node.note(reception)
        self._clock.note_arrivals(reception)
        try:
            heard = self._decoder.decode(reception)
        except UnknownVersion as error:
            node.count_fault(error)
            return
        pair = tuple(profile.modulations.split("-")) if len(reception.arrivals) == 2 else ()
        maps = {map_name(heard.map_number): 1} if heard and heard.map_number else {}
        bits = profile.built_code.k * sum(map(profile.words, heard.serials if heard else ()))
        outcome = profile.modulations, int(bool(heard)), int(not heard), bits
        node.hear_frame(Frame(reception, slice(None), *outcome, pair, maps))
        self._clock.expect_next(heard is not None and len(heard.serials) == 2)
        if heard is None:
            node.count_fault(None)
        elif len(self._queue) == _QUEUE:
            node.counters["drops"] += 1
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
        serials, maps = a.serials | b.serials, self._profile.maps
        if self._profile.protocol == "four-slot":
            return Heard(Content.BOTH, np.vstack([a.words, b.words]), serials)
        return Heard(
            Content.CODED, maps.apply("xor", a.words, b.words), serials, maps.number("xor")
        )

    def downlink(self) -> Samples:
        profile = self._profile
        heard = self._next_content() or Heard(Content.BEACON, np.zeros(0, np.uint8), {})
        header = Header(
            profile.fingerprint,
            self._node.counters["cycles"],
            heard.content,
            heard.map_number,
            heard.serials,
            self._clock.take_beacon(),
        )
        if heard.content == Content.CODED:
            self._node.counters["coded"] += 1
            self._node.readings["map"] = map_name(heard.map_number)
        elif heard.content != Content.BEACON:
            self._node.counters["alone"] += len(heard.serials)
        codewords = [
            HEADER_CODE.encode(header.to_bits()),
            *map(profile.built_code.encode, heard.words),
        ]
        return profile.waveform.modulate("relay", [_BPSK.map(word) for word in codewords])
