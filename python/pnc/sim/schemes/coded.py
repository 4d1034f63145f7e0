"""The coded schemes, through both stages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from ...codes import (
    CODE_HELP,
    Code,
    Decoder,
    RaCode,
    make_code,
)
from ...codes.base import ARITHMETICS, SCHEDULES
from ...codes.matrix_settings import MatrixSettings
from ...relaying.broadcast import ENDS, EndDecoder
from ...relaying.likelihoods import MAX_ANTENNAS
from ...relaying.plans import DECODERS, power_split
from ...relaying.rates import constrained_rates
from ...relaying.relay import RelayDecoder
from ...signals.channel import bpsk_llrs, combined
from ...signals.constellations import MODULATIONS, Mapper, Modulation, constellation_pair
from ...signals.limits import link_rate
from ...support import checks
from ...support.checks import Bits, Floats
from ...support.settings import name_setting, setting
from ..scheme import Counts, Frame, Trial, Trials, errors, record_of, throughput
from ..snrs import Snrs
from ..stages import Stages, flows_of, random_flows
from .coded_stages import CodedStages
from .coded_stages import end_to_end as end_to_end
from .fading import FadingScheme


@dataclass(frozen=True, kw_only=True)
class CodedScheme(MatrixSettings, FadingScheme):
    averages = ("iterations", "throughput", "information")

    code: str | Code = setting("ra", CODE_HELP)
    k: int | None = setting(None, "Information bits; by default 4096 for ra, or the recipe's.")
    q: int = setting(3, "Repetitions of an RA code.")
    code_seed: int = setting(0, "Seed of the interleaver, or of a recipe's graph.")
    iterations: int = setting(20, "The most iterations that a decoder may take.")
    schedule: str = setting("sweep", "flooding is the papers' schedule.", SCHEDULES)
    early_stop: bool = setting(True, "End decoding once it looks done. The papers do not.")
    new_interleaver: bool = setting(False, "For each packet that the ends send with an RA code.")

    @cached_property
    def built_code(self) -> Code:
        return make_code(self.code, self.k, self.q, self.code_seed, **self.matrix_options())

    def code_for(self, frame: Frame) -> Code:
        """That the ends send this frame with. The relay's own broadcast keeps the seed's."""
        if not self.new_interleaver:
            return self.built_code
        if not isinstance(self.built_code, RaCode):
            raise ValueError(f"new_interleaver needs an RA code, and {self.code} is none")
        return self.built_code.for_packet(frame.number)

    def binary_decoder(self, code: Code, arithmetic: str = "float") -> Decoder:
        return Decoder(code, self.iterations, self.schedule, self.early_stop, arithmetic)

    def code_record(self) -> dict[str, Any]:
        return record_of(self.built_code)


@dataclass(frozen=True, kw_only=True)
class ArrayScheme(CodedScheme):
    """A scheme whose first receiver may have several antennas."""

    antennas: int = setting(1, f"Of the relay, or of p2p's receiver; up to {MAX_ANTENNAS}.")

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.whole("antennas", self.antennas, 1, MAX_ANTENNAS)

    @property
    def has_limits(self) -> bool:
        return self.is_textbook and self.antennas == 1 and self.channel != "block"


@dataclass(frozen=True, kw_only=True)
class P2p(ArrayScheme):
    """One coded BPSK link."""

    name = "p2p"

    arithmetic: str = setting("float", "fast is 8 bits, for LDPC codes.", ARITHMETICS)

    @classmethod
    def snr_points(
        cls, snr: Snrs | None, snr_a: Snrs | None, snr_b: Snrs | None, paired: bool
    ) -> list[tuple[float, float]]:
        if snr is None and snr_b is None:
            snr, snr_a = snr_a, None
        return super().snr_points(snr, snr_a, snr_b, paired)

    def constrained_rates(self, snr_a: float, snr_b: float) -> dict[str, float]:
        return {"link": link_rate(snr_a, self.channel)} if self.has_limits else {}

    def trial(self) -> Trial:
        run = self._batched()
        return lambda frame: run([frame])[0]

    def trials(self) -> Trials:
        # A subclass may have a trial of its own.
        return self._batched() if type(self).trial is P2p.trial else super().trials()

    def _batched(self) -> Trials:
        k, mapper = self.built_code.k, Mapper("bpsk")
        decoder_of = lru_cache(1)(lambda code: self.binary_decoder(code, self.arithmetic))

        def received(frame: Frame, code: Code, bits: Bits) -> Floats:
            symbols = mapper.map(code.encode(bits))
            y, gains = self.send(frame, symbols, [frame.snr_a], antennas=self.antennas)
            return bpsk_llrs(*combined(y, gains[0]), 1)

        def run(frames: Sequence[Frame]) -> list[Counts]:
            if self.new_interleaver and len(frames) > 1:
                return [run([frame])[0] for frame in frames]
            code, sent = self.code_for(frames[0]), [frame.bits(1, k) for frame in frames]
            llrs = [received(frame, code, bits) for frame, bits in zip(frames, sent, strict=True)]
            out = decoder_of(code).decode(llrs)
            return [
                {"ber": wrong, "fer": (wrong[0] > 0, 1), "iterations": (iterations, 1)}
                | {"throughput": throughput([wrong], code.n)}
                for wrong, iterations in zip(
                    map(errors, out.bits, sent), out.iterations.tolist(), strict=True
                )
            ]

        return run


@dataclass(frozen=True, kw_only=True)
class TwoWayScheme(ArrayScheme):
    """Both stages of a coded exchange. Subclasses choose the relay's decoder."""

    soft: bool = setting(False, "Also report the information in the relay's LLRs, in bits a bit.")
    arithmetic: str = setting("float", "Of the relay's decoder; fast is 8 bits.", ARITHMETICS)

    def uplink_rates(
        self, modulations: str, snrs: Sequence[float], theta: float | None
    ) -> dict[str, float]:
        if not self.has_limits:
            return {}
        return constrained_rates(modulations, snrs[0], snrs[1], self.channel, theta)

    def two_way_stages(
        self,
        modulations: Sequence[Modulation],
        decoder: str,
        mapping: str = "adaptive",
        side_information: bool = True,
    ) -> CodedStages:
        pair = constellation_pair(modulations)
        at_relay = mapping, self.iterations, self.schedule, self.early_stop, decoder
        at_ends = self.iterations, self.schedule, side_information, self.early_stop
        return CodedStages(
            {end: Mapper(points) for end, points in zip(ENDS, pair, strict=True)},
            lambda code: RelayDecoder(code, pair, *at_relay, arithmetic=self.arithmetic),
            {end: EndDecoder(self.built_code, end, pair, *at_ends) for end in ENDS},
            self.soft,
        )

    def two_way_trial(
        self,
        modulations: Sequence[Modulation],
        decoder: str,
        theta: float | None,
        mapping: str = "adaptive",
        side_information: bool = True,
        uplink_snrs: Callable[[float, float], Sequence[float]] = lambda a, b: (a, b),
    ) -> Trial:
        stages = self.two_way_stages(modulations, decoder, mapping, side_information)

        def run(frame: Frame) -> Counts:
            snrs = frame.snr_a, frame.snr_b
            stages.uplink_code, sent = self.code_for(frame), random_flows(stages, frame)
            signals = [stages.transmit(end, flows_of(end, sent)) for end in ENDS]
            y, gains = self.send(frame, signals, uplink_snrs(*snrs), theta, antennas=self.antennas)
            heard = stages.decode(y, gains[0], gains[1])
            return stages.count(heard, self.at_the_ends(stages, frame, heard, sent), sent)

        return run


@dataclass(frozen=True, kw_only=True)
class Cohepnc(TwoWayScheme):
    """Coded heterogeneous PNC (Zhang and Cai, 2018)."""

    name = "cohepnc"

    modulations: str = name_setting("qpsk-bpsk", f"A's and B's, of {', '.join(MODULATIONS)}.")
    mapping: str = name_setting("adaptive", "adaptive, distance (the paper's), xor, or c1, c2, ...")
    decoder: str = setting("full", "The others use XOR unless a map is named.", DECODERS)
    theta: float | None = setting(None, "Phase of h_b / h_a in awgn; by default new each frame.")
    side_information: bool = setting(True, "Whether the ends decode with their own bits' help.")

    def trial(self) -> Trial:
        return self.two_way_trial(
            self.modulations, self.decoder, self.theta, self.mapping, self.side_information
        )

    def stages(self, snr_a: float, snr_b: float) -> Stages:
        return self.two_way_stages(
            self.modulations, self.decoder, self.mapping, self.side_information
        )

    def constrained_rates(self, snr_a: float, snr_b: float) -> dict[str, float]:
        return self.uplink_rates(self.modulations, (snr_a, snr_b), self.theta)


@dataclass(frozen=True, kw_only=True)
class SymmetricScheme(TwoWayScheme):
    """BPSK at both ends, and XOR at the relay."""

    theta: float = setting(0.0, "Phase of h_b / h_a in awgn.")
    random_theta: bool = setting(False, "Draw theta anew for each frame instead.")

    def bpsk_trial(self, decoder: str, **more: Any) -> Trial:
        theta = None if self.random_theta else self.theta
        return self.two_way_trial("bpsk-bpsk", decoder, theta, **more)

    def constrained_rates(self, snr_a: float, snr_b: float) -> dict[str, float]:
        return self.uplink_rates(
            "bpsk-bpsk", (snr_a, snr_b), None if self.random_theta else self.theta
        )


@dataclass(frozen=True, kw_only=True)
class Acnc(SymmetricScheme):
    """Decode the arithmetic sum, then XOR; RA code (Zhang and Liew, 2009)."""

    name = "acnc"

    decoder: str = setting("three-state", "full keeps 01 and 10 apart.", ["three-state", "full"])

    def trial(self) -> Trial:
        return self.bpsk_trial(self.decoder)

    def stages(self, snr_a: float, snr_b: float) -> Stages:
        return self.two_way_stages("bpsk-bpsk", self.decoder)


@dataclass(frozen=True, kw_only=True)
class Cnc1(SymmetricScheme):
    """Decode both packets by successive cancellation, then XOR."""

    name = "cnc1"

    power_split: bool = setting(True, "Share the ends' power so that both see the same SINR.")

    def trial(self) -> Trial:
        split = {"uplink_snrs": power_split} if self.power_split else {}
        a_first, b_first = (self.bpsk_trial(f"cancel-{end}", **split) for end in ENDS)
        return lambda frame: (a_first if frame.snr_a >= frame.snr_b else b_first)(frame)

    def constrained_rates(self, snr_a: float, snr_b: float) -> dict[str, float]:
        # The limits at equal powers do not bind ends that share theirs.
        return {} if self.power_split else super().constrained_rates(snr_a, snr_b)


@dataclass(frozen=True, kw_only=True)
class Cnc2(SymmetricScheme):
    """Fold each symbol to the XOR, then decode; RA code."""

    name = "cnc2"

    def trial(self) -> Trial:
        return self.bpsk_trial("separate-two-state")

    def stages(self, snr_a: float, snr_b: float) -> Stages:
        return self.two_way_stages("bpsk-bpsk", "separate-two-state")


@dataclass(frozen=True, kw_only=True)
class Gjcnc(Acnc):
    """Decode the arithmetic sum, then XOR; LDPC code (Lang and Wuebben)."""

    name = "gjcnc"

    code: str = setting("ldpc-0.188", CODE_HELP)


@dataclass(frozen=True, kw_only=True)
class Sjcnc(Cnc2):
    """Fold each symbol to the XOR, then decode; LDPC code."""

    name = "sjcnc"

    code: str = setting("ldpc-0.188", CODE_HELP)
