"""H-PNC in the simulator."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from ...codes import (
    CODE_HELP,
    Code,
    check_no_file,
    make_code,
)
from ...codes.matrix_settings import MatrixSettings
from ...hpnc.configuration import Hpnc
from ...hpnc.design import design_hpnc
from ...hpnc.paper import hpnc_paper_theory
from ...hpnc.theory import hpnc_theory
from ...hpnc.variants import FLOWS, VARIANT_HELP
from ...support.settings import name_setting, setting
from ..scheme import Counts, Frame, Trial, record_of
from ..stages import Stages, flows_of, random_flows
from .fading import FadingScheme
from .hpnc_stages import HpncStages


@dataclass(frozen=True, kw_only=True)
class HpncScheme(MatrixSettings, FadingScheme):
    """Hierarchical-modulation PNC (Zhang, Zheng and Cai, 2017)."""

    name = "hpnc"
    averages = ("lambda1", "lambda2", "throughput", *(f"throughput_{flow}" for flow in FLOWS))

    variant: str = name_setting("qpsk-bpsk", VARIANT_HELP)
    relay_bits: int | None = setting(None, "Bits for A in a broadcast slot; by default the most.")
    lambda1: float | None = setting(None, "Of A's constellation; by default the best uncoded.")
    lambda2: float | None = setting(None, "Of the relay's; by default the best uncoded.")
    theta: float | None = setting(None, "Phase of h_b / h_a in awgn; by default new each frame.")
    code: str | Code | None = setting(None, f"By default none. {CODE_HELP}")
    k: int | None = setting(None, "Symbols of a frame, or with a code its k; by default 4096.")
    q: int = setting(3, "Repetitions of an RA code.")
    iterations: int = setting(20, "The most iterations that a decoder may take.")
    early_stop: bool = setting(True, "With a code, end decoding once it looks done.")

    def _built_code(self) -> Code | None:
        if not self.code:
            check_no_file("a scheme without a code", self.matrix_options())
            if not self.early_stop:
                raise ValueError("early_stop is for a decoder, and this scheme has no code")
            return None
        return make_code(self.code, self.k, self.q, **self.matrix_options())

    def stages(self, snr_a: float, snr_b: float) -> Stages:
        return self._stages_with(self._built_code(), snr_a, snr_b)

    def _stages_with(self, code: Code | None, snr_a: float, snr_b: float) -> Stages:
        lambda1, lambda2 = self.lambda1, self.lambda2
        if lambda1 is None or lambda2 is None:
            best = design_hpnc(
                snr_a, snr_b, self.variant, self.relay_bits, self.channel, None, lambda1
            )
            lambda1, lambda2 = best[0], best[1] if lambda2 is None else lambda2
        link = Hpnc(
            self.variant,
            lambda1,
            lambda2,
            4096 if self.k is None else self.k,
            self.relay_bits,
            code,
            iterations=self.iterations,
            early_stop=self.early_stop,
        )
        return HpncStages(link, lambda1, lambda2)

    def trial(self) -> Trial:
        stages_at = lru_cache(maxsize=1)(partial(self._stages_with, self._built_code()))

        def run(frame: Frame) -> Counts:
            stages = stages_at(frame.snr_a, frame.snr_b)
            sent = random_flows(stages, frame)
            signals = [stages.transmit(end, flows_of(end, sent)) for end in "ab"]
            y, gains = self.send(frame, signals, (frame.snr_a, frame.snr_b), self.theta)
            heard = stages.decode(y, gains[0], gains[1])
            return stages.count(heard, self.at_the_ends(stages, frame, heard, sent), sent)

        return run

    def code_record(self) -> dict[str, Any]:
        return record_of(code) if (code := self._built_code()) else {}

    def theory(self, point: Mapping[str, float]) -> dict[str, float]:
        if self.code or not self.is_textbook or not point.keys() >= {"lambda1", "lambda2"}:
            return {}
        link = Hpnc(self.variant, point["lambda1"], point["lambda2"], 1, self.relay_bits)
        return hpnc_theory(link, point["snr_a"], point["snr_b"], self.channel, self.theta)

    def paper_theory(self, point: Mapping[str, float]) -> dict[str, float]:
        keys = "lambda1", "lambda2", "snr_a", "snr_b"
        is_the_papers = self.variant == "qpsk-bpsk" and self.relay_bits != 0 and self.theta is None
        if (
            self.code
            or not (is_the_papers and self.is_textbook)
            or not all(key in point for key in keys)
        ):
            return {}
        lambda1, lambda2, snr_a, snr_b = (point[key] for key in keys)
        return hpnc_paper_theory(lambda1, lambda2, snr_a, snr_b, self.channel != "awgn")
