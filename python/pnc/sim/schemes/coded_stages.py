"""The stages of a coded exchange."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...codes import Code
from ...relaying.broadcast import EndDecoder
from ...relaying.relay import RelayDecoded, RelayDecoder
from ...signals.constellations import Mapper
from ...support.checks import Bits, Floats, Samples
from ..scheme import Counts, errors, pooled, throughput
from ..stages import Flows

_SENT_BY = {"a": "ab", "b": "ba"}


def end_to_end(at_a: tuple[int, int], at_b: tuple[int, int]) -> Counts:
    return {"ber": pooled(at_a, at_b), "ber_ab": at_b, "ber_ba": at_a}


def _information(llrs: Floats, bits: Bits) -> tuple[float, int]:
    """For a receiver that takes the LLRs at their word. Overconfident ones give less than 0."""
    surprise = np.logaddexp(0, np.where(bits, llrs, -llrs), dtype=float).sum() / np.log(2)
    return float(bits.size - surprise), bits.size


@dataclass(frozen=True)
class _Heard:
    out: RelayDecoded
    llrs: Floats | None


class CodedStages:
    """`uplink_code` may be changed between frames. The broadcast keeps the ends' decoders' code."""

    def __init__(
        self,
        mappers: dict[str, Mapper],
        make_relay: Callable[[Code], RelayDecoder],
        ends: dict[str, EndDecoder],
        soft: bool,
    ) -> None:
        self._mappers, self._ends, self._soft = mappers, ends, soft
        self._relay_for = lru_cache(1)(make_relay)
        self._broadcast = ends["a"].broadcast
        self.uplink_code, maps = self._broadcast.code, self._broadcast.maps
        self.k, self.words = self.uplink_code.k, {"ab": maps.bits_a, "ba": maps.bits_b}
        self.uplink_length, self.downlink_length = self.uplink_code.n, self._broadcast.length

    def transmit(self, end: str, own: Flows) -> Samples:
        return self._mappers[end].map(self.uplink_code.encode(own[_SENT_BY[end]]))

    def decode(self, y: Samples, h_a: Samples, h_b: Samples) -> _Heard:
        relay = self._relay_for(self.uplink_code)
        out = relay.decode(y, h_a, h_b, 1)
        return _Heard(out, relay.llrs() if self._soft else None)

    def broadcast(self, heard: _Heard, own: Flows) -> Samples:
        return self._broadcast.modulate(heard.out.mapping, heard.out.bits)

    def receive(self, end: str, y: Samples, h: Samples, own: Flows) -> Flows:
        flow = _SENT_BY[end]
        return {flow[::-1]: self._ends[end].decode(y, h, 1, own[flow]).bits}

    def count(self, heard: _Heard | None, received: Flows, sent: Flows) -> Counts:
        wrong = {flow: errors(bits, sent[flow]) for flow, bits in received.items()}
        if heard is None:
            return {f"ber_{flow}": count for flow, count in wrong.items()}
        coded = self._broadcast.maps.apply(heard.out.mapping, sent["ab"], sent["ba"])
        at_relay = errors(heard.out.bits, coded)
        counts: Counts = {"rer": at_relay, "fer": (at_relay[0] > 0, 1)}
        if wrong:
            counts |= end_to_end(wrong["ba"], wrong["ab"])
        counts["iterations"] = heard.out.iterations, 1
        if wrong:
            symbols = self.uplink_length + self.downlink_length
            counts["throughput"] = throughput(list(wrong.values()), symbols)
        if heard.llrs is not None:
            counts["information"] = _information(heard.llrs, coded)
        return counts
