"""What the papers compare PNC with. As in CoHePNC, a relay that decodes sends BPSK."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...codes import Code
from ...relaying.analog import amplify, cancel_own
from ...relaying.broadcast import ENDS, EndDecoder
from ...relaying.demapper import NetworkDemapper
from ...relaying.maps import NetworkMaps
from ...signals.channel import bpsk_llrs, combined
from ...signals.constellations import MODULATIONS, Mapper, constellation_pair
from ...signals.demapper import Demapper
from ...support.checks import Bits, Floats, Samples
from ...support.settings import name_setting, setting
from ..scheme import Counts, Frame, Trial, errors, pooled, throughput
from .coded import ArrayScheme, CodedScheme, end_to_end

_BPSK = Mapper("bpsk")


@dataclass(frozen=True, kw_only=True)
class _Baseline(CodedScheme):
    modulations: str = name_setting("bpsk-bpsk", f"A's and B's, of {', '.join(MODULATIONS)}.")


class _Ends:
    """What the two ends send in a frame, on the same bits as in the other schemes."""

    def __init__(self, scheme: _Baseline) -> None:
        pair, self._scheme = constellation_pair(scheme.modulations), scheme
        self.maps = NetworkMaps(pair)
        self._mappers, self.demappers = [*map(Mapper, pair)], [*map(Demapper, pair)]
        self.decoder_of = lru_cache(2)(scheme.binary_decoder)

    def sent(self, frame: Frame) -> tuple[Code, list[Bits], list[Samples]]:
        code = self._scheme.code_for(frame)
        own = np.split(frame.bits(self.maps.bits_a + self.maps.bits_b, code.k), [self.maps.bits_a])
        return code, own, [m.map(code.encode(x)) for m, x in zip(self._mappers, own, strict=True)]


def _downlink(scheme: _Baseline, frame: Frame, end: int, words: Bits) -> Floats:
    """The LLRs of these coded words at an end."""
    snr = (frame.snr_a, frame.snr_b)[end]
    y, gains = scheme.send(frame, _BPSK.map(words.ravel()), [snr], link=end + 1)
    return bpsk_llrs(y, gains[0], 1).reshape(words.shape)


@dataclass(frozen=True, kw_only=True)
class FourSlot(_Baseline, ArrayScheme):
    """Routing: the relay decodes each end in a slot of its own, and forwards each in another."""

    name = "four-slot"

    def _first_hops(self, ends: _Ends, frame: Frame) -> tuple[list[Bits], list[Bits]]:
        """Each end's words, and what the relay makes of them."""
        (code, own, symbols), heard = ends.sent(frame), []
        for end, (snr, link) in enumerate(((frame.snr_a, 0), (frame.snr_b, 3))):
            y, gains = self.send(frame, symbols[end], [snr], link=link, antennas=self.antennas)
            llrs = ends.demappers[end].llrs(*combined(y, gains[0]), 1)
            heard.append(ends.decoder_of(code).decode(llrs).bits)
        return own, heard

    def trial(self) -> Trial:
        ends, code = _Ends(self), self.built_code

        def run(frame: Frame) -> Counts:
            own, heard = self._first_hops(ends, frame)
            at_relay, at_end = pooled(*map(errors, heard, own)), []
            for end in range(2):
                llrs = _downlink(self, frame, end, code.encode(heard[1 - end]))
                at_end.append(errors(ends.decoder_of(code).decode(llrs).bits, own[1 - end]))
            counts = {"rer": at_relay, "fer": (at_relay[0] > 0, 1), **end_to_end(*at_end)}
            return counts | {"throughput": throughput(at_end, code.n * (2 + sum(map(len, own))))}

        return run


@dataclass(frozen=True, kw_only=True)
class ThreeSlot(FourSlot):
    """Network coding: the relay decodes each end in a slot of its own, and broadcasts their XOR."""

    name = "three-slot"

    def trial(self) -> Trial:
        ends, code = _Ends(self), self.built_code
        options = self.modulations, self.iterations, self.schedule, True, self.early_stop
        receivers = [EndDecoder(code, end, *options) for end in ENDS]

        def run(frame: Frame) -> Counts:
            own, heard = self._first_hops(ends, frame)
            coded, at_end = ends.maps.apply("xor", *heard), []
            at_relay = errors(coded, ends.maps.apply("xor", *own))
            for end, receiver in enumerate(receivers):
                llrs = _downlink(self, frame, end, code.encode(coded))
                at_end.append(
                    errors(receiver.decode_llrs("xor", llrs, own[end]).bits, own[1 - end])
                )
            counts = {"rer": at_relay, "fer": (at_relay[0] > 0, 1), **end_to_end(*at_end)}
            return counts | {"throughput": throughput(at_end, code.n * (2 + len(coded)))}

        return run


@dataclass(frozen=True, kw_only=True)
class _TwoSlots(_Baseline):
    """The relay does not decode, so `fer` counts the frames with an error at an end."""

    theta: float | None = setting(None, "Phase of h_b / h_a in awgn; by default new each frame.")

    @staticmethod
    def _counts(at_end: list[tuple[int, int]], symbols: int) -> Counts:
        rates = end_to_end(*at_end)
        return rates | {"fer": (rates["ber"][0] > 0, 1), "throughput": throughput(at_end, symbols)}


@dataclass(frozen=True, kw_only=True)
class Analog(_TwoSlots):
    """Analog network coding: the relay amplifies the sum, and each end subtracts its own signal."""

    name = "analog"

    def trial(self) -> Trial:
        ends = _Ends(self)

        def run(frame: Frame) -> Counts:
            (code, own, symbols), snrs, at_end = ends.sent(frame), (frame.snr_a, frame.snr_b), []
            y, gains = self.send(frame, symbols, snrs, self.theta)
            forwarded, factor = amplify(y, *gains)
            for end, other in ((0, 1), (1, 0)):
                y, (h,) = self.send(frame, forwarded, [snrs[end]], link=end + 1)
                link = cancel_own(y, h, factor, gains[end], gains[other], symbols[end])
                llrs = ends.demappers[other].llrs(*link, 1)
                at_end.append(errors(ends.decoder_of(code).decode(llrs).bits, own[other]))
            return self._counts(at_end, 2 * code.n)

        return run


@dataclass(frozen=True, kw_only=True)
class EndToEnd(_TwoSlots):
    """End-to-end coded PNC: the relay takes each symbol's XOR alone, and only the ends decode."""

    name = "end-to-end"

    def trial(self) -> Trial:
        ends, demapper = _Ends(self), NetworkDemapper(self.modulations)
        options = self.modulations, self.iterations, self.schedule, True, self.early_stop
        receivers_of = lru_cache(1)(lambda code: [EndDecoder(code, end, *options) for end in ENDS])

        def run(frame: Frame) -> Counts:
            (code, own, symbols), at_end = ends.sent(frame), []
            y, (h_a, h_b) = self.send(frame, symbols, (frame.snr_a, frame.snr_b), self.theta)
            soft = demapper.llrs(y, h_a, h_b, 1)
            # The relay tells the ends how often it expects to be wrong.
            decided, trust = (soft < 0).astype(np.uint8), np.tanh(abs(soft) / 2).mean(1, float)
            for end, receiver in enumerate(receivers_of(code)):
                both = trust[:, None] * np.tanh(_downlink(self, frame, end, decided) / 2)
                llrs = 2 * np.arctanh(both * (1 - 1e-9))
                at_end.append(
                    errors(receiver.decode_llrs("xor", llrs, own[end]).bits, own[1 - end])
                )
            at_relay = errors(decided, code.encode(ends.maps.apply("xor", *own)))
            return self._counts(at_end, code.n * (1 + len(decided))) | {"rer": at_relay}

        return run
