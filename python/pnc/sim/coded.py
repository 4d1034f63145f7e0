"""The coded schemes, through both stages."""

from dataclasses import dataclass
from functools import cached_property

from ..broadcast import ENDS, Broadcast, EndDecoder
from ..channel import bpsk_llrs
from ..codes import Code, Decoder, RaCode
from ..codes.base import SCHEDULES
from ..constellations import Mapper, constellation_pair
from ..relay import RelayDecoder
from .scheme import Counts, Frame, Scheme, Trial, errors, pooled, setting


@dataclass(frozen=True, kw_only=True)
class CodedScheme(Scheme):
    code: str = setting("ra", "The channel code.", ["ra"])
    k: int = setting(4096, "Information bits of an RA codeword.")
    q: int = setting(3, "Repetitions of an RA code.")
    code_seed: int = setting(0, "Seed of the interleaver.")
    iterations: int = setting(20, "The most iterations that a decoder may take.")
    schedule: str = setting("sweep", "flooding is the papers' schedule.", SCHEDULES)

    @cached_property
    def built_code(self) -> Code:
        return RaCode(self.k, self.q, self.code_seed)


@dataclass(frozen=True, kw_only=True)
class P2p(CodedScheme):
    """One coded BPSK link."""

    name = "p2p"

    def trial(self) -> Trial:
        code, mapper = self.built_code, Mapper("bpsk")
        decoder = Decoder(code, self.iterations, self.schedule)

        def run(frame: Frame) -> Counts:
            bits = frame.bits(1, code.k)
            y, gains = frame.send(mapper.map(code.encode(bits)), [frame.snr_a], self.channel)
            out = decoder.decode(bpsk_llrs(y, gains[0], 1))
            wrong = errors(out.bits, bits[0])
            return {"ber": wrong, "fer": (wrong[0] > 0, 1), "iterations": (out.iterations, 1)}

        return run


@dataclass(frozen=True, kw_only=True)
class Cohepnc(CodedScheme):
    """Coded heterogeneous PNC (Zhang and Cai, 2018)."""

    name = "cohepnc"

    modulations: str = setting("qpsk-bpsk", "A's and B's, of bpsk, qpsk, 8psk and 16qam.")
    mapping: str = setting("adaptive", "adaptive, distance (the paper's), xor, or c1, c2, ...")
    theta: float | None = setting(None, "Phase of h_b / h_a in awgn; by default new each frame.")
    side_information: bool = setting(True, "Whether the ends decode with their own bits' help.")

    def trial(self) -> Trial:
        code, modulations = self.built_code, constellation_pair(self.modulations)
        mappers = [Mapper(modulation) for modulation in modulations]
        relay = RelayDecoder(code, modulations, self.mapping, self.iterations, self.schedule)
        broadcast = Broadcast(code, modulations)
        maps = broadcast.maps
        ends = [
            EndDecoder(
                code, end, modulations, self.iterations, self.schedule, self.side_information
            )
            for end in ENDS
        ]

        def run(frame: Frame) -> Counts:
            snrs = frame.snr_a, frame.snr_b
            bits = frame.bits(maps.bits_a + maps.bits_b, code.k)
            own = bits[: maps.bits_a], bits[maps.bits_a :]
            sent = [mappers[end].map(code.encode(own[end])) for end in range(2)]
            y, gains = frame.send(sent, snrs, self.channel, self.theta)
            out = relay.decode(y, gains[0], gains[1], 1)
            at_relay = errors(out.bits, maps.apply(out.mapping, *own))

            symbols = broadcast.modulate(out.mapping, out.bits)
            at_end = []
            for end in range(2):
                y, gains = frame.send(symbols, [snrs[end]], self.channel, link=end + 1)
                at_end.append(errors(ends[end].decode(y, gains[0], 1, own[end]).bits, own[1 - end]))
            return {
                "rer": at_relay,
                "fer": (at_relay[0] > 0, 1),
                "ber": pooled(*at_end),
                "ber_ab": at_end[1],
                "ber_ba": at_end[0],
                "iterations": (out.iterations, 1),
            }

        return run
