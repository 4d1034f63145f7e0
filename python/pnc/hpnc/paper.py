"""The approximations of the paper's section V, for QPSK-BPSK with labeling 1."""

import numpy as np
from scipy import special

from ..signals.channel import bpsk_error
from ..support import checks
from .theory import linear_snrs

_RAYS = np.exp(2j * np.pi * (np.arange(512) + 0.5) / 512)[:, None]


def _leaves(*borders: np.ndarray) -> np.ndarray:
    """Eq. 9 summed round a convex region, each border given by its point nearest to the signal."""
    reach = np.max(
        [(_RAYS * np.conj(border)).real / abs(border) ** 2 for border in borders], axis=0
    )
    return np.exp(-1 / np.maximum(reach, 1e-9) ** 2).mean(axis=0)


def _bpsk(snr: float, fades: bool) -> float:
    return (1 - np.sqrt(snr / (1 + snr))) / 2 if fades else bpsk_error(snr)


def hpnc_paper_theory(
    lambda1: float, lambda2: float, snr_a: float, snr_b: float, fades: bool = False
) -> dict[str, float]:
    """Eq. 10 to 18, or with Rayleigh fading 19 to 21, where eq. 20 takes lambda2."""
    s_a, s_b = linear_snrs(snr_a, snr_b)
    d1 = np.sqrt(s_a / (1 + checks.positive("lambda1", lambda1) ** 2))
    d2, share = lambda1 * d1, 1 / (1 + checks.positive("lambda2", lambda2) ** 2)
    if fades:
        power = np.geomspace(1e-7, 20, 1500)
        weights = power * np.exp(-power) / np.sum(power * np.exp(-power))
        margin = d2 * np.sqrt(power)[:, None] - np.sqrt(s_b * power)
        ber_ar, ber_r = weights @ special.erfc(margin) @ weights / 2, _bpsk(s_b, True)
    else:
        b = np.sqrt(s_b) * np.exp(2j * np.pi * (np.arange(256) + 0.5) / 256)
        target = d1 + 1j * d2 + b
        second = np.where(b.real < 0, -target, -1j * d2)
        ber_ar = np.mean(_leaves(-1j * d2 - b, second) * (b.imag < 0))
        ber_r = _leaves(-b, 0 * b - d1, 0 * b - 1j * d2).mean()
    rates = {"rer": ber_r, "ber_ar": ber_ar, "ber_ra": _bpsk(s_a * share, fades)}
    for flow, snr in (("ab", s_b), ("ba", s_a)):
        base = _bpsk(snr * (1 - share), fades)
        rates[f"ber_{flow}"] = ber_r * (1 - base) + (1 - ber_r) * base
    return {key: float(value) for key, value in rates.items()}
