"""The error rates of the paper's section IV as it prints them, for the two-user pair."""

import numpy as np
from scipy.special import ndtr

from ..signals.channel import FADINGS, bpsk_error, linear_snr
from ..support import checks
from .configuration import DECISIONS, MODES
from .theory import Array, fade_powers, gain_pairs

# The words of Table III, with the levels -x, -y, y, x numbered from 0.
_WORDS = np.array([(0, 0), (0, 1), (1, 0), (2, 2), (2, 3), (3, 2)])


def _level_transitions(snr: float, faded: bool) -> Array:
    """Eq. 8 to 11: between the levels, with thresholds at -h1, 0 and h1, where h1 > h2."""
    powers, weights = fade_powers(faded)
    scales = np.sqrt(2 * snr * powers)[:, None, None]
    result = np.zeros((4, 4))
    for *gains, share in gain_pairs(faded):
        h1, h2 = max(gains), min(gains)
        levels = np.array([-h1 - h2, h2 - h1, h1 - h2, h1 + h2])[:, None]
        below = ndtr(scales * (np.array([-np.inf, -h1, 0, h1, np.inf]) - levels))
        result += share * np.tensordot(weights * powers, np.diff(below), 1)
    return result


def udc_paper_theory(
    snr: float, mode: str = "df", decision: str = "soft", channel: str = "awgn"
) -> dict[str, float]:
    """`ser` by eq. 13 to 20. These are approximations; `udc_theory` is exact."""
    soft = checks.choice("decision", decision, DECISIONS) == "soft"
    faded = checks.choice("channel", channel, FADINGS) != "awgn"
    levels, words = _level_transitions(linear_snr(snr), faded), _WORDS
    if not faded:
        # At equal gains y and -y are one level.
        merged = np.array([0, 1, 1, 2])
        levels, words = (levels @ np.eye(3)[merged])[[0, 1, 3]], merged[words]
    moves = levels[words[:, None], words].prod(axis=-1)
    outside = 1 - moves.sum(axis=1).mean()
    wrong = (moves * (words[:, None] != words).mean(axis=-1)).sum(axis=1)
    if checks.choice("mode", mode, MODES) == "af":
        both_slots = (moves / (1 - outside) @ (wrong + outside)).mean()
        return {"ser": float(both_slots if soft else 1 - moves.diagonal().mean() ** 2)}
    powers, weights = fade_powers(faded)
    broadcast = weights @ bpsk_error(linear_snr(snr) * powers)
    ser = 1 - (1 - wrong.mean() / (1 - outside)) * (1 - broadcast)
    return {"ser": float(ser if soft else (1 - outside) * ser + outside)}
