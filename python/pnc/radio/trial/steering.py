"""Bringing an end to an SNR at the relay, by attenuating it."""

import statistics

from ..slots.headers import MAX_ATTENUATION, STEPS_A_DECIBEL

_FIRST_ROUND, _LONGEST_ROUND = 4, 64
"""Frames whose SNRs are averaged for one correction. Each round is twice as long as the last, so
that a steady link settles soon, and a fading one is not chased."""
_CLOSE = 0.15
_TOO_WEAK = 0.4
"""Both in dB."""


class Steering:
    """`attenuation` is in the steps of an `Order`. It only scales the samples, so the radio's own
    gain must let the end reach the highest SNR."""

    def __init__(self, end: str) -> None:
        self._end, self.attenuation = end, 0
        self._target: float | None = None

    def aim(self, target: float) -> None:
        if self._target is not None:
            self._correct(self._target - target)
        self._target, self._round, self.is_settled = target, _FIRST_ROUND, False
        self._snrs: list[float] = []

    def hear(self, snr: float, attenuation: int) -> None:
        """A burst that the end sent with this attenuation. Some obey an older order."""
        assert self._target is not None
        if attenuation == self.attenuation:
            self._snrs.append(snr)
        if len(self._snrs) < self._round:
            return
        reached = statistics.fmean(self._snrs)
        excess, is_sure = reached - self._target, self._round > _FIRST_ROUND
        is_at_full_power = self.attenuation == 0
        if is_sure and is_at_full_power and excess < -_TOO_WEAK:
            raise RuntimeError(
                f"end {self._end} reaches {reached:.1f} dB at full power, and not "
                f"{self._target:g} dB; raise its tx_gain"
            )
        is_close = abs(excess) <= _CLOSE or (is_at_full_power and excess < 0)
        self.is_settled |= (is_sure and is_close) or self._round == _LONGEST_ROUND
        self._correct(excess)
        self._round, self._snrs = min(2 * self._round, _LONGEST_ROUND), []

    def _correct(self, excess: float) -> None:
        wanted = self.attenuation + round(excess * STEPS_A_DECIBEL)
        self.attenuation = min(max(wanted, 0), MAX_ATTENUATION * STEPS_A_DECIBEL)
