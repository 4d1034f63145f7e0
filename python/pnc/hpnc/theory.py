"""Error rates of uncoded H-PNC by numerical integration over the decision regions."""

from functools import reduce
from typing import Any

import numpy as np

from .. import _native
from ..signals.channel import FADINGS, MAX_SNR
from ..support import checks
from ..support.checks import Floats, Samples
from .configuration import Hpnc

_NOBODY = np.zeros(1, np.complex64)
_GOLDEN, _PLASTIC = 0.3819660113, 0.7548776662
"""Steps whose multiples fill a circle evenly."""

_Case = tuple[complex, float, float]
"""h_b / h_a, the SNR of A, and a weight."""


def _wrong_bits(size: int) -> Floats:
    """By sent and by received label."""
    return np.array([[(i ^ j).bit_count() for j in range(size)] for i in range(size)], float)


def linear_snrs(*snrs: float) -> list[float]:
    return [10 ** (checks.real("an SNR in dB", snr, -50, MAX_SNR) / 10) for snr in snrs]


def _detection(a: Samples, b: Samples, cases: list, rays: int, fades: bool = False) -> Floats:
    return np.reshape(
        _native.detection_probabilities(a, b, cases, rays, fades), (a.size * b.size, -1)
    )


def _singular_ratios(link: Hpnc) -> list[complex]:
    """The values of h_b / h_a, other than 0, at which two joint labels coincide. Their order does
    not depend on lambda1, so the nodes around each move smoothly with it."""
    steps_a, steps_b = (
        [complex(x - y) for x in points for y in points if x != y]
        for points in (link.points_a, link.points_b)
    )
    ratios = np.divide.outer(steps_a, steps_b).ravel()
    return ratios[np.sort(np.unique(ratios.round(4), return_index=True)[1])].tolist()


def _spiral(low: float, high: float, count: int, start: float) -> tuple[Samples, Floats]:
    """Nodes even in angle and in log |z|^2 from `low` to `high`, and the area of each."""
    step = np.log(high / low) / count
    power = low * np.exp(step * (np.arange(count) + (0.5 + start * _PLASTIC) % 1))
    turns = _GOLDEN * np.arange(count) + start * _PLASTIC**2
    return np.sqrt(power) * np.exp(2j * np.pi * turns), np.pi * step * power


def _fading_cases(link: Hpnc, s_a: float, s_b: float, count: int) -> list[_Case]:
    """Given h_b / h_a, Rayleigh fading leaves |h_a|^2 a gamma law, which the kernel integrates.

    Errors crowd into small spots around 0 and the singular ratios, which one grid would hit or
    miss by chance. So each gets a spiral of its own, and the spirals share the plane smoothly.
    """

    def snr(ratio: Any) -> Any:
        return 2 / (1 / s_a + abs(ratio) ** 2 / s_b)

    centres = [0j, *_singular_ratios(link)]
    each = max(count * 2 // 3 // len(centres), 4)
    spirals = [_spiral(1e-4 * min(1, s_b) / s_a, 1e4 * max(1, s_b / s_a), count // 3, 0)]
    for place, centre in enumerate(centres[1:], 1):
        spirals.append(_spiral(1e-3 / max(snr(centre), 1), 30, each, place))
    cases: list[_Case] = []
    for place, (offsets, areas) in enumerate(spirals):
        ratios = centres[place] + offsets
        claims = (abs(ratios[:, None] - np.array(centres)) ** 2 + 1e-30) ** -2
        # The spiral around 0 also takes what is far from all.
        claims[:, 0] += 1
        density = s_a / s_b / np.pi / (1 + abs(ratios) ** 2 * s_a / s_b) ** 2
        weights = areas * density * claims[:, place] / claims.sum(axis=1)
        cases += zip(ratios.tolist(), snr(ratios).tolist(), weights.tolist(), strict=True)
    return cases


def _fixed_cases(s_a: float, s_b: float, angles: Floats) -> list[_Case]:
    return [(np.sqrt(s_b / s_a) * np.exp(1j * angle), s_a, 1 / len(angles)) for angle in angles]


def uplink_detection(
    link: Hpnc, snr_a: float, snr_b: float, channel: str, theta: float | None, effort: float = 1
) -> Floats:
    """By map, sent and detected joint label: P(that map, and that label | what was sent)."""
    s_a, s_b = linear_snrs(snr_a, snr_b)
    fades = checks.choice("channel", channel, FADINGS) != "awgn"
    # The work grows with the square of the labels, and many labels also average out more.
    thinning = 8 if effort < 1 and link.points_a.size * link.points_b.size > 16 else 1
    if fades:
        cases, rays = _fading_cases(link, s_a, s_b, int(effort * 30_000) // thinning), 12
    elif theta is None:
        count = 192 // thinning
        cases, rays = _fixed_cases(s_a, s_b, 2 * np.pi * ((np.arange(count) + 0.5) / count)), 48
    else:
        cases, rays = _fixed_cases(s_a, s_b, np.array([checks.real("theta", theta)])), 4096
    by_map: list[list[_Case]] = [[] for _ in link.variant.tables]
    for ratio, snr, weight in cases:
        by_map[link._format.choose_map(snr**0.5, snr**0.5 * ratio)].append((ratio, snr, weight))
    joint = np.array([_detection(link.points_a, link.points_b, own, rays, fades) for own in by_map])
    if channel == "fast":
        # The frame's map then has nothing to do with a symbol's gains.
        shares = [sum(weight for *_, weight in own) for own in by_map]
        joint = np.multiply.outer(shares, joint.sum(axis=0))
    return joint / joint.sum(axis=(0, 2), keepdims=True)


def relay_rates(link: Hpnc, detection: Floats) -> dict[str, float]:
    """`ser` is the rate of wrong symbols S_n, and `rer` that of their bits."""
    split, labels = link.variant, np.arange(detection.shape[1])
    networks = np.array(split.tables)[:, labels % 2 ** (split.ab + split.ba)]
    wrong = _wrong_bits(2**split.bits_n)[networks[:, :, None], networks[:, None]]
    rates = {
        "ser": (detection * (wrong > 0)).sum(),
        "rer": (detection * wrong).sum() / split.bits_n,
    }
    if split.ar:
        s_ar = labels >> split.ab + split.ba
        rates["ber_ar"] = (
            detection * _wrong_bits(2**split.ar)[np.ix_(s_ar, s_ar)]
        ).sum() / split.ar
    return {key: float(value / labels.size) for key, value in rates.items()}


def _downlink(link: Hpnc, snr: float, channel: str) -> tuple[Floats, Floats]:
    """P(S_n received | sent), and the rate of wrong bits of S_ra given S_n."""
    split, (s,) = link.variant, linear_snrs(snr)
    powers = np.geomspace(1e-3 / max(s, 1), 20, 60) if channel != "awgn" else np.ones(1)
    weights = powers * np.exp(-powers)
    weights /= weights.sum()
    base, extra = 2**split.ba, 2**split.ra
    rays = 1024 if channel == "awgn" else 96
    slot = np.array([_detection(link.points_relay, _NOBODY, [(0, s * p, 1)], rays) for p in powers])
    slot = slot.reshape(-1, base, extra, base, extra)
    cluster = slot.sum(axis=(2, 4)) / extra
    if channel == "block":
        whole = np.tensordot(
            weights, [reduce(np.kron, [each] * split.slots) for each in cluster], 1
        )
    else:
        whole = reduce(np.kron, [np.tensordot(weights, cluster, 1)] * split.slots)
    padding, size = 2 ** (split.slots * split.ba - split.bits_n), 2**split.bits_n
    by_cluster = np.einsum("w,wbxcy,xy->b", weights, slot, _wrong_bits(extra)) / extra
    sent = np.arange(size) * padding
    relay_bits = sum(by_cluster[sent // base**place % base] for place in range(split.slots))
    return whole[::padding].reshape(size, size, padding).sum(axis=2), relay_bits / max(
        link.words["ra"], 1
    )


def end_to_end_rates(
    link: Hpnc, detection: Floats, snr_a: float, snr_b: float, channel: str
) -> dict[str, float]:
    split, labels = link.variant, np.arange(detection.shape[1])
    pairs, size = labels % 2 ** (split.ab + split.ba), 2**split.bits_n
    # By map and sent label, the law of the relay's S_n.
    forwarded = detection @ np.eye(size)[np.array(split.tables)[:, pairs]] / labels.size
    s_ab, s_ba = np.divmod(pairs, 2**split.ba)
    rates = {}
    for end, flow, snr, own, other in (
        ("a", "ba", snr_a, s_ab, s_ba),
        ("b", "ab", snr_b, s_ba, s_ab),
    ):
        heard, relay_bits = _downlink(link, snr, channel)
        invert = np.vectorize(link._ends[end].invert)
        guess = invert(*np.indices((len(split.tables), own.max() + 1, size)))[:, own]
        wrong = _wrong_bits(other.max() + 1)[other[:, None], guess]
        rates[f"ber_{flow}"] = float((forwarded @ heard * wrong).sum() / link.words[flow])
        if end == "a" and split.ra:
            rates["ber_ra"] = float((forwarded @ relay_bits).sum())
    return rates


def hpnc_theory(
    link: Hpnc, snr_a: float, snr_b: float, channel: str = "awgn", theta: float | None = None
) -> dict[str, float]:
    """The rates that `pnc sim hpnc` measures. The map's header is taken to arrive."""
    if link.code is not None:
        raise ValueError("the theory is that of the uncoded scheme")
    detection = uplink_detection(link, snr_a, snr_b, channel, theta)
    return relay_rates(link, detection) | end_to_end_rates(link, detection, snr_a, snr_b, channel)
