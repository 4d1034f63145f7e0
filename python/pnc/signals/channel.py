"""The superposition channel, on NumPy arrays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _native
from ..support import checks

FADINGS = ("awgn", "fast", "block")
MAX_SNR = 120
MIN_SNR = -300
MAX_INTERLEAVING = 4096


def check_snr(name: str, value: float) -> float:
    return value if value == -math.inf else checks.real(f"{name} in dB", value, MIN_SNR, MAX_SNR)


@dataclass(frozen=True)
class Channel:
    """y = sum of h_i x_i + n with N0 = 1, so that the mean of `|h_i|^2` is source i's Es/N0.

    `snrs` has one Es/N0 in dB per source. `fading` is "awgn" (fixed gains), "fast" (Rayleigh, new
    each symbol) or "block" (Rayleigh, new each frame). Without fading, `theta` is the phase of
    the other sources against the first; None draws it anew for each frame. Channels of one seed
    but different `link` are independent.

    Fast fading keeps each gain for `coherence` symbols. With `real_gains`, fading changes the
    magnitude alone. With `precoding` each source inverts its own channel, but sends at most
    `power_limit` dB above its usual power; the gains are then those of precoder and fade together.

    `rician_k` is the power of a fade's steady part, whose phase is `theta`, over that of the rest.
    With `interleaving`, so many frames share the air symbol by symbol, so each meets more fades.
    With `csi_error` the gains that come out are estimates. Each fade's has an error of that
    variance, over the gain's mean power.

    >>> y, gains = Channel([20, 0], theta=0).apply(np.ones((2, 5)))
    >>> y.shape, gains[:, 0].real.tolist()
    ((5,), [10.0, 1.0])
    """

    snrs: Sequence[float]
    fading: str = "awgn"
    theta: float | None = None
    seed: int = 0
    link: int = 0
    coherence: int = 1
    real_gains: bool = False
    precoding: bool = False
    power_limit: float | None = None
    rician_k: float = 0
    csi_error: float = 0
    interleaving: int = 1

    def __post_init__(self) -> None:
        self.native()

    @property
    def noise_var(self) -> float:
        """What a receiver should assume: the noise, and what the errors of its gains add."""
        return 1 + self.csi_error * sum(10 ** (snr / 10) for snr in self.snrs)

    def antenna(self, number: int) -> "Channel":
        """The independent channel to another antenna of the same receiver. 0 is this one."""
        return replace(self, seed=self.seed ^ checks.whole("antenna", number, 0, 7) << 44)

    def native(self) -> _native.Channel:
        if np.ndim(self.snrs) != 1 or not len(self.snrs):
            raise ValueError(f"snrs must be a list with one SNR per source, not {self.snrs!r}")
        if self.rician_k and self.fading == "awgn":
            raise ValueError("rician_k describes fading; choose the channel fast or block")
        if self.interleaving != 1 and self.fading != "fast":
            raise ValueError("interleaving needs a coherence time, and so the channel fast")
        link = checks.whole("link", self.link, 0, 2**16)
        limit = math.inf
        if self.power_limit is not None:
            limit = checks.real("power_limit in dB", self.power_limit, 0, MAX_SNR)
            if not self.precoding:
                raise ValueError("a power limit needs precoding")
        if self.precoding and self.csi_error:
            raise ValueError("precoding needs the true gains, so it cannot go with csi_error")
        return _native.Channel(
            [check_snr("an SNR", snr) for snr in self.snrs],
            getattr(_native.Fading, checks.choice("channel", self.fading, FADINGS)),
            None if self.theta is None else checks.real("theta", self.theta),
            checks.seed(self.seed) ^ (link << 47),
            checks.whole("coherence", self.coherence, 1, checks.MAX_FRAME),
            bool(self.real_gains),
            limit if self.precoding else None,
            checks.real("rician_k", self.rician_k, 0, 1e9),
            checks.real("csi_error", self.csi_error, 0, 100),
            checks.whole("interleaving", self.interleaving, 1, MAX_INTERLEAVING),
        )

    def apply(self, signals: ArrayLike, frame: int = 0) -> tuple[checks.Samples, checks.Samples]:
        """From one row per source to y and the true gains, one row per source.

        The draws depend on the seed, the link and the frame's number alone.
        """
        return self.apply_with_power(signals, frame)[:2]

    def apply_with_power(
        self, signals: ArrayLike, frame: int = 0
    ) -> tuple[checks.Samples, checks.Samples, float]:
        """The same, and the sources' mean power, which precoding raises above 1."""
        sent = np.atleast_2d(checks.numeric("signals", signals))
        sent = checks.samples("signals", sent, (len(self.snrs), sent.shape[-1]))
        return self.native().apply(checks.whole("frame", frame, 0, checks.MAX_SEED), sent)


def bpsk_llrs(y: ArrayLike, h: ArrayLike, noise_var: float) -> checks.Floats:
    """LLRs, log P(0)/P(1), of y = h x + n. What is not finite gives 0.

    >>> bpsk_llrs([1, -0.5, float("nan")], 1, 2).tolist()
    [2.0, -1.0, 0.0]
    """
    n = np.size(y)
    return _native.bpsk_llrs(
        checks.samples("y", y, (n,)),
        checks.gain("h", h, n),
        checks.positive("noise_var", noise_var),
    )


def combined(y: checks.Samples, h: checks.Samples) -> tuple[checks.Samples, checks.Samples]:
    """One source's y and h at several antennas as those of one, by maximum-ratio combining."""
    if y.ndim == 1:
        return y, h
    gain = np.linalg.norm(h, axis=0)
    return (h.conj() * y).sum(axis=0) / np.maximum(gain, 1e-30), gain.astype(np.complex64)


def linear_snr(snr: float) -> float:
    return 10 ** (checks.real("an SNR in dB", snr, MIN_SNR, MAX_SNR) / 10)


def bpsk_error(snr: Any) -> Any:
    """The bit error rate of BPSK at a linear Es/N0, or at an array of them."""
    return special.erfc(np.sqrt(snr)) / 2
