"""UDC-based PNC in the simulator, and classical PNC beside it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...signals.channel import Channel
from ...support import checks
from ...support.checks import Bits, Samples
from ...support.settings import setting
from ...udc.code import MAX_USERS, PAIR, PlainBits, UdcCode
from ...udc.configuration import DECISIONS, DETECTORS, ERASED, LABELINGS, MODES, Udc
from ...udc.paper import udc_paper_theory
from ...udc.theory import classical_theory, udc_theory
from ..scheme import Counts, Frame, Trial, errors, pooled
from .fading import FadingScheme


@dataclass(frozen=True, kw_only=True)
class ManyUserScheme(FadingScheme):
    """SNR a is user 0's, and SNR b every other user's. Fast fading is new for each codeword."""

    frames_per_task = 4
    averages = ("throughput", "throughput_paper", "power")

    users: int | None = setting(None, f"From 2, the default, to {MAX_USERS}.")
    k: int = setting(4096, "Codewords of each user in a frame.")
    theta: float = setting(0.0, "Phase of the other users against user 0 in awgn.")
    real_gains: bool = setting(True, "Fading changes the magnitude alone, as in the paper.")
    precoding: bool = setting(False, "Each user inverts its own channel.")
    power_limit: float | None = setting(None, "The most dB that precoding may add.")

    @property
    def user_count(self) -> int:
        return checks.whole("users", 2 if self.users is None else self.users, 2, MAX_USERS)

    def has_theory(self, point: Mapping[str, float]) -> bool:
        """Whether the channel is the one that the theory is for."""
        is_real = self.theta == 0 if self.channel == "awgn" else self.real_gains
        is_plain = self.is_textbook and not self.precoding
        return is_real and is_plain and point["snr_a"] == point["snr_b"]

    def uplink(
        self, frame: Frame, link: Udc, signals: Any, number: int = 0
    ) -> tuple[Samples, Samples, float]:
        snrs = [frame.snr_a] + [frame.snr_b] * (link.users - 1)
        channel = self._channel(
            frame,
            snrs,
            number,
            link.n // link.k,
            precoding=self.precoding,
            power_limit=self.power_limit,
        )
        return channel.apply_with_power(signals, self.draw_of(frame))

    def downlink(
        self, frame: Frame, link: Udc, symbols: Samples, user: int, number: int
    ) -> tuple[Samples, Samples]:
        snr = frame.snr_b if user else frame.snr_a
        channel = self._channel(frame, [snr], number, link.length // link.k)
        y, gains = channel.apply(symbols, self.draw_of(frame))
        return y, gains[0]

    def _channel(
        self, frame: Frame, snrs: list[float], number: int, coherence: int, **precoding: Any
    ) -> Channel:
        more = {"coherence": coherence, "real_gains": self.real_gains, **precoding}
        return self.channel_of(frame, snrs, self.theta, number, **more)


def _wrong_chips(book: Bits) -> Any:
    """By sent and received index. An erasure has all chips wrong."""
    table = np.full((len(book), ERASED + 1), book.shape[1])
    table[:, : len(book)] = (book[:, None] != book).sum(axis=-1)
    return table


@dataclass(frozen=True, kw_only=True)
class UdcScheme(ManyUserScheme):
    """Many users through uniquely decodable codes (Yu, Li, Meng and Xiang, 2019)."""

    name = "udc"

    mode: str = setting("df", "Forward the detected sum, or XORs of the words.", MODES)
    decision: str = setting("soft", "The nearest word, or symbol by symbol.", DECISIONS)
    codebooks: str | None = setting(None, f"Your own, such as {PAIR}.")
    modulation: str = setting("bpsk", "The labeling.", list(LABELINGS))
    detector: str = setting("auto", "The recursion takes all gains as equal.", DETECTORS)

    def link(self) -> Udc:
        code = UdcCode.for_users(self.user_count)
        if self.codebooks is not None:
            code = UdcCode(self.codebooks)
            if self.users not in (None, code.users):
                raise ValueError(f"these codebooks are for {code.users} users, not {self.users}")
        link = Udc(code, self.mode, self.decision, self.modulation, self.k, self.detector)
        if self.precoding and self.detector == "auto" and not link.can_search:
            # Past the power limit gains differ, which the recursion must then bear.
            return Udc(code, self.mode, self.decision, self.modulation, self.k, "recursion")
        return link

    def _is_the_pair(self, point: Mapping[str, float]) -> bool:
        return (
            self.has_theory(point) and self.modulation == "bpsk" and str(self.link().code) == PAIR
        )

    def theory(self, point: Mapping[str, float]) -> dict[str, float]:
        if not self._is_the_pair(point):
            return {}
        link = self.link()
        rates = udc_theory(point["snr_a"], self.mode, self.decision, self.channel)
        bounds = {"throughput": link.throughput, "throughput_paper": link.paper_throughput}
        return rates | {metric: bound * (1 - rates["ser"]) for metric, bound in bounds.items()}

    def paper_theory(self, point: Mapping[str, float]) -> dict[str, float]:
        if not self._is_the_pair(point):
            return {}
        return udc_paper_theory(point["snr_a"], self.mode, self.decision, self.channel)

    def trial(self) -> Trial:
        link = self.link()
        users = range(link.users)
        wrong_chips = [_wrong_chips(book) for book in link.code.codebooks]

        def run(frame: Frame) -> Counts:
            rows = frame.bits(link.users, max(link.bits))
            bits = [row[:count] for row, count in zip(rows, link.bits, strict=True)]
            sent = np.array([link.pack(user, bits[user]) for user in users])
            y, gains, power = self.uplink(frame, link, [link.modulate(u, sent[u]) for u in users])
            heard = link.receive(y, gains)
            words = chips = 0
            bit_errors = []
            for user in users:
                y, h = self.downlink(frame, link, heard.broadcast, user, user + 1)
                got = link.recover(user, y, h, sent[user])
                wrong = got != sent
                words += np.count_nonzero(wrong)
                for sender in np.flatnonzero(wrong.any(axis=1)):
                    chips += wrong_chips[sender][sent[sender], got[sender]].sum()
                    bit_errors.append(errors(link.unpack(sender, got[sender]), bits[sender]))
            pairs = link.users * (link.users - 1) * link.k
            ser = chips / (pairs * link.code.length)
            at_relay = errors((heard.indices != sent).any(axis=0), 0)
            return {
                "wer_relay": at_relay,
                "erasures": errors(heard.indices[0] == ERASED, 0),
                "fer": (at_relay[0] > 0, 1),
                "wer": (words, pairs),
                "ser": (chips, pairs * link.code.length),
                "ber": (pooled(*bit_errors)[0], (link.users - 1) * sum(link.bits)),
                "throughput": (link.throughput * (1 - ser), 1),
                "throughput_paper": (link.paper_throughput * (1 - ser), 1),
                "power": (power, 1),
            }

        return run


@dataclass(frozen=True, kw_only=True)
class Classical(ManyUserScheme):
    """Uncoded BPSK PNC for M users: user 0 swaps with each other in turn, in 2M - 2 slots."""

    name = "classical"

    def theory(self, point: Mapping[str, float]) -> dict[str, float]:
        if not self.has_theory(point):
            return {}
        return classical_theory(point["snr_a"], self.user_count, self.channel)

    def trial(self) -> Trial:
        users, link = self.user_count, Udc(PlainBits(), k=self.k)
        zeros = np.zeros(link.k, np.uint8)

        def run(frame: Frame) -> Counts:
            bits = frame.bits(users, link.k)
            # Where each user mistakes the XOR of user 0's bits and each other user's.
            mistakes = np.zeros((users, users, link.k), bool)
            at_relay, power = [], 0.0
            for other in range(1, users):
                signals = [link.modulate(0, bits[0]), link.modulate(1, bits[other])]
                number = (other - 1) * (users + 1)
                y, gains, used = self.uplink(frame, link, signals, number)
                heard, xor = link.receive(y, gains), bits[0] ^ bits[other]
                at_relay.append(errors(heard.indices[0] ^ heard.indices[1], xor))
                power += used
                for user in range(users):
                    y, h = self.downlink(frame, link, heard.broadcast, user, number + user + 1)
                    mistakes[user, other] = link.recover(0, y, h, zeros)[1] != xor
            own_turn = mistakes[range(users), range(users)][:, None]
            wrong = np.count_nonzero(mistakes ^ own_turn), users * (users - 1) * link.k
            return {
                "rer": pooled(*at_relay),
                "fer": (pooled(*at_relay)[0] > 0, 1),
                "ser": wrong,
                "throughput": (users * (1 - wrong[0] / wrong[1]) / (2 * users - 2), 1),
                "power": (power / (users - 1), 1),
            }

        return run
