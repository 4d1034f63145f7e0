"""H-PNC in the simulator."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ...codes import (
    CODE_HELP,
    FORM_HELP,
    FORMS,
    LIFTING_HELP,
    N_HELP,
    Code,
    check_no_file,
    make_code,
)
from ...hpnc.configuration import Hpnc
from ...hpnc.design import BLOCK_BITS, design_hpnc
from ...hpnc.paper import hpnc_paper_theory
from ...hpnc.theory import hpnc_theory
from ...hpnc.variants import FLOWS, VARIANT_HELP
from ...support.checks import Bits
from ...support.settings import name_setting, setting
from ..scheme import Counts, Frame, Trial, errors, pooled, record_of
from .fading import FadingScheme


def _good_bits(received: Bits, sent: Bits) -> int:
    """Those in blocks without an error."""
    wrong = (received != sent).ravel()
    starts = np.arange(0, wrong.size, BLOCK_BITS)
    return int(np.diff(starts, append=wrong.size)[~np.logical_or.reduceat(wrong, starts)].sum())


@dataclass(frozen=True, kw_only=True)
class HpncScheme(FadingScheme):
    """Hierarchical-modulation PNC (Zhang, Zheng and Cai, 2017)."""

    name = "hpnc"
    averages = ("lambda1", "lambda2", "throughput", *(f"throughput_{flow}" for flow in FLOWS))

    variant: str = name_setting("qpsk-bpsk", VARIANT_HELP)
    relay_bits: int | None = setting(None, "Bits for A in a broadcast slot; by default the most.")
    lambda1: float | None = setting(None, "Of A's constellation; by default the best uncoded.")
    lambda2: float | None = setting(None, "Of the relay's; by default the best uncoded.")
    theta: float | None = setting(None, "Phase of h_b / h_a in awgn; by default new each frame.")
    code: str | None = setting(None, f"By default none. {CODE_HELP}")
    k: int | None = setting(None, "Symbols of a frame, or with a code its k; by default 4096.")
    q: int = setting(3, "Repetitions of an RA code.")
    lifting: int | None = setting(None, LIFTING_HELP)
    n: int | None = setting(None, N_HELP)
    form: str = setting("auto", FORM_HELP, FORMS)
    iterations: int = setting(20, "The most iterations that a decoder may take.")
    early_stop: bool = setting(True, "With a code, end decoding once it looks done.")

    def _built_code(self) -> Code | None:
        if not self.code:
            check_no_file("a scheme without a code", self.lifting, self.n, self.form)
            if not self.early_stop:
                raise ValueError("early_stop is for a decoder, and this scheme has no code")
            return None
        return make_code(self.code, self.k, self.q, lifting=self.lifting, n=self.n, form=self.form)

    def trial(self) -> Trial:
        code = self._built_code()

        @lru_cache(maxsize=1)
        def configure(*snrs: float) -> tuple[Hpnc, float, float]:
            lambda1, lambda2 = self.lambda1, self.lambda2
            if lambda1 is None or lambda2 is None:
                best = design_hpnc(
                    *snrs, self.variant, self.relay_bits, self.channel, None, lambda1
                )
                lambda1, lambda2 = best[0], best[1] if lambda2 is None else lambda2
            k = 4096 if self.k is None else self.k
            link = Hpnc(
                self.variant,
                lambda1,
                lambda2,
                k,
                self.relay_bits,
                code,
                None,
                self.iterations,
                self.early_stop,
            )
            return link, lambda1, lambda2

        def run(frame: Frame) -> Counts:
            link, lambda1, lambda2 = configure(frame.snr_a, frame.snr_b)
            counts = self._exchange(link, frame)
            return counts | {"lambda1": (lambda1, 1), "lambda2": (lambda2, 1)}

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

    def _exchange(self, link: Hpnc, frame: Frame) -> Counts:
        ends = np.cumsum(list(link.words.values()))
        sent = dict(zip(link.words, np.split(frame.bits(ends[-1], link.k), ends[:-1]), strict=True))
        signals = [link.map_a(sent["ar"], sent["ab"]), link.map_b(sent["ba"])]
        y, gains = self.send(frame, signals, (frame.snr_a, frame.snr_b), self.theta)
        heard = link.receive(y, gains[0], gains[1], 1)
        symbols, got = link.broadcast(heard, sent["ra"]), {"ar": heard.from_a}
        y, gains = self.send(frame, symbols, [frame.snr_a], link=1)
        got["ba"], got["ra"] = link.demap("a", y, gains[0], 1, sent["ab"])
        y, gains = self.send(frame, symbols, [frame.snr_b], link=2)
        got["ab"], _ = link.demap("b", y, gains[0], 1, sent["ba"])

        pair = np.vstack([sent["ab"], sent["ba"]])
        symbol = np.array(link.variant.tables[heard.map])[2 ** np.arange(len(pair))[::-1] @ pair]
        wrong = heard.network != (symbol >> np.arange(len(heard.network))[::-1, None] & 1)
        flows = [flow for flow, words in link.words.items() if words]
        by_flow = {f"ber_{flow}": errors(got[flow], sent[flow]) for flow in flows}
        slots = link.n + link.length
        good = {f"throughput_{flow}": _good_bits(got[flow], sent[flow]) for flow in flows}
        return {
            "rer": errors(wrong, 0),
            "ser": errors(wrong.any(axis=0), 0),
            "fer": (bool(wrong.any() or errors(got["ar"], sent["ar"])[0]), 1),
            "ber": pooled(*by_flow.values()),
            **by_flow,
            "throughput": (sum(good.values()), slots),
            **{metric: (bits, slots) for metric, bits in good.items()},
        }
