"""Constrained rates of the relay, by what it decodes. The method is in `signals.limits`."""

from collections.abc import Sequence

import numpy as np

from ..signals.constellations import Modulation, constellation_pair
from ..signals.limits import Array, channel_cases, rates_by_kernel, scaled, subspaces
from .maps import NetworkMaps


def constrained_rates(
    modulations: Sequence[Modulation],
    snr_a: float,
    snr_b: float,
    channel: str = "awgn",
    theta: float | None = None,
) -> dict[str, float]:
    """The highest code rate for a relay that decodes the `xor` alone, the `joint` label, or
    whatever gives a `network`-coded word most easily. In "awgn" without `theta`, the worst phase
    counts. Block fading has no such rate.

    >>> {kind: round(r, 2) for kind, r in constrained_rates("bpsk-bpsk", 20, 20, theta=0).items()}
    {'xor': 1.0, 'joint': 0.5, 'network': 1.0}
    """
    a, b = constellation_pair(modulations)
    maps, (members, *_) = NetworkMaps((a, b)), subspaces(a.size * b.size)

    def inside_kernel(name: str) -> Array:
        masks = maps.masks(name)
        moves = [any((mask & x).bit_count() % 2 for mask in masks) for x in range(a.size * b.size)]
        return members @ moves == 0

    xor = np.flatnonzero(inside_kernel("xor"))[-1]
    useful = np.any([inside_kernel(name) for name in maps.names], axis=0)
    cases = channel_cases(scaled(a, snr_a), scaled(b, snr_b), channel, theta)
    rates = np.clip([rates_by_kernel(*case) for case in cases], 0, 1)
    kinds = {"xor": rates[:, xor], "joint": rates[:, 0], "network": rates[:, useful].max(axis=1)}
    return {kind: float(values.min()) for kind, values in kinds.items()}
