"""The best lambdas (eq. 5 to 8), throughput, and the choice of a variant (section VI)."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import scipy

from ..support import checks
from .configuration import Hpnc
from .theory import end_to_end_rates, hpnc_theory, relay_rates, uplink_detection
from .variants import FLOWS, Variant, make_variant

BLOCK_BITS = 256
_EFFORT = 0.1
_CANDIDATES = [
    ("bpsk-bpsk", 0),
    ("heterogeneous", 0),
    ("qpsk-bpsk", 1),
    *((name, bits) for name in ("8qam-case1", "8qam-case2") for bits in (1, 2)),
    ("16qam-qpsk", 2),
]


def _minimise(cost: Callable[[float], float]) -> float:
    grid = np.linspace(np.log(0.07), np.log(30), 15)

    def logged(x: float) -> float:
        return float(np.log(max(cost(float(np.exp(x))), 1e-290)))

    # Of equal costs, as where they underflow, the middle one.
    costs = np.array([logged(x) for x in grid])
    tied = np.flatnonzero(costs == costs.min())
    best = tied[tied.size // 2]
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    found = scipy.optimize.minimize_scalar(
        logged, bounds=bounds, method="bounded", options={"xatol": 1e-3}
    )
    return round(float(np.exp(found.x if found.fun < costs[best] else grid[best])), 3)


def _flow_values(name: str, values: Sequence[float]) -> dict[str, float]:
    if len(values) != 4 or not any(values):
        raise ValueError(
            f"{name} must be four numbers, not all 0, for the flows {', '.join(FLOWS)}"
        )
    return {flow: checks.real(name, value, 0) for flow, value in zip(FLOWS, values, strict=True)}


@lru_cache(maxsize=1024)
def _best_lambda1(
    snr_a: float, snr_b: float, variant: str, channel: str, to_ends: float, to_relay: float
) -> float:
    def cost(value: float) -> float:
        link = Hpnc(variant, value, 1, 1)
        rates = relay_rates(link, uplink_detection(link, snr_a, snr_b, channel, None, _EFFORT))
        return to_ends * rates["ser"] + to_relay * rates["ber_ar"]

    return _minimise(cost)


@lru_cache(maxsize=1024)
def design_hpnc(
    snr_a: float,
    snr_b: float,
    variant: str = "qpsk-bpsk",
    relay_bits: int | None = None,
    channel: str = "awgn",
    weights: tuple[float, ...] | None = None,
    lambda1: float | None = None,
) -> tuple[float, float]:
    """lambda1, unless it is given, and lambda2, by the exact theory with theta uniform.

    `weights` are those of the flows ab, ba, ar and ra; by default their bits. A lambda that a
    variant does not have is 1.
    """
    split = make_variant(variant, relay_bits)
    weight: Mapping[str, float] = (
        split.words if weights is None else _flow_values("weights", weights)
    )
    if lambda1 is None:
        shares = weight["ab"] + weight["ba"], weight["ar"]
        lambda1 = _best_lambda1(snr_a, snr_b, variant, channel, *shares) if split.ar else 1.0
    uplink = Hpnc(variant, lambda1, 1, 1, relay_bits)
    detection = uplink_detection(uplink, snr_a, snr_b, channel, None, _EFFORT)

    def cost(value: float) -> float:
        link = Hpnc(variant, lambda1, value, 1, relay_bits)
        rates = end_to_end_rates(link, detection, snr_a, snr_b, channel)
        return sum(weight[key.removeprefix("ber_")] * rate for key, rate in rates.items())

    return lambda1, _minimise(cost) if split.ra else 1.0


def throughput_bound(
    split: Variant | None, traffic: Sequence[float], hop_bits: tuple[int, int]
) -> float:
    """Bits a slot without errors, for traffic in the ratio ab : ba : ar : ra. What the scheme does
    not carry, or all if it is None, goes hop by hop with `hop_bits` a slot on A's and B's link.

    >>> throughput_bound(make_variant("qpsk-bpsk"), [1, 1, 1, 1], (2, 1))
    2.0
    """
    amount, words = _flow_values("traffic", traffic), split.words if split else {}
    per_bit = {f: 1 / hop_bits[0] + ("b" in f) / hop_bits[1] for f in FLOWS}

    def slots(rounds: float) -> float:
        left = sum(max(0, amount[f] - rounds * words.get(f, 0)) * per_bit[f] for f in FLOWS)
        return rounds * (1 + (split.slots if split else 0)) + left

    return sum(amount.values()) / min(
        map(slots, [0, *(amount[f] / w for f, w in words.items() if w)])
    )


def throughput(split: Variant, rates: Mapping[str, float]) -> float:
    """Bits a slot in blocks of 256 without an error, if errors fall independently."""
    good = (w * (1 - rates[f"ber_{flow}"]) ** BLOCK_BITS for flow, w in split.words.items() if w)
    return sum(good) / (1 + split.slots)


def select_hpnc(
    snr_a: float,
    snr_b: float,
    traffic: Sequence[float] = (1, 1, 1, 1),
    target: float = 1e-3,
    channel: str = "awgn",
) -> dict[str, Any]:
    """The variant with the highest bound for this traffic, of those whose every flow meets the
    target bit error rate. Hops count with the variant's own modulations."""
    checks.real("target", target, 1e-15, 0.5)

    def bound(candidate: tuple[str, int]) -> float:
        split = make_variant(*candidate)
        return throughput_bound(split, traffic, (split.ar + split.ab, split.ba))

    for name, bits in sorted(_CANDIDATES, key=bound, reverse=True):
        lambda1, lambda2 = design_hpnc(snr_a, snr_b, name, bits, channel)
        rates = hpnc_theory(Hpnc(name, lambda1, lambda2, 1, bits), snr_a, snr_b, channel)
        if all(rate <= target for key, rate in rates.items() if key.startswith("ber")):
            settings = {"variant": name, "relay_bits": bits, "lambda1": lambda1, "lambda2": lambda2}
            return settings | rates | {"throughput_bound": bound((name, bits))}
    raise RuntimeError(f"no uncoded variant reaches {target:g} at these SNRs; use a code")
