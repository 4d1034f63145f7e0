"""The EXIT chart of the relay's decoder for an RA code (ten Brink, 2001).

Two parts take turns: the accumulator, which sees the channel, and the repetitions. A message is a
distribution over joint labels, and its information counts the network-coded bits alone. The code is
linear, so every message is shifted until label 0 is the true one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import hadamard

from ..codes.base import MAX_ITERATIONS
from ..codes.ra import MAX_Q
from ..signals.channel import Channel
from ..signals.constellations import Modulation, constellation_pair
from ..support import checks
from ..support.checks import Floats
from .likelihoods import log_likelihoods
from .maps import NetworkMaps, map_name

_STEPS, _CHAINS = 100, 200
"""Many short accumulators stand for one long one, as NumPy can run them side by side."""
_FLOOR = 1e-12
_DONE = 0.9995
"""The measured information never quite reaches 1."""


@dataclass(frozen=True)
class ExitChart:
    """The curves have a row for each point: the information in, and out. `trajectory` has a row
    for each iteration: the information that the accumulator gets, and that it gives."""

    mapping: str
    accumulator: Floats
    repetition: Floats
    trajectory: Floats
    converges: bool


def _normal(messages: Floats) -> Floats:
    return np.maximum(messages / messages.sum(axis=-1, keepdims=True), _FLOOR)


def _accumulate(evidence: Floats, priors: Floats) -> Floats:
    """The extrinsic messages on the inputs of accumulators, by step and chain. A XOR of labels is a
    product of Hadamard spectra."""
    transform = hadamard(evidence.shape[-1], float)
    spectra, sweeps = priors @ transform, []
    for steps, shift in ((range(_STEPS), 0), (range(_STEPS - 1, -1, -1), 1)):
        # Each chain is a ring, and the first lap only warms it up.
        state, states = np.ones_like(evidence[0]), np.empty_like(evidence)
        for step in [*steps[-_STEPS // 4 :], *steps]:
            states[step] = state @ transform
            state = _normal((states[step] * spectra[step]) @ transform * evidence[step - shift])
        sweeps.append(states)
    return _normal((sweeps[0] * sweeps[1]) @ transform)


def exit_chart(
    snr_a: float,
    snr_b: float,
    modulations: Sequence[Modulation] = ("qpsk", "bpsk"),
    theta: float = 0,
    mapping: str = "distance",
    q: int = 3,
    iterations: int = 50,
    seed: int = 0,
) -> ExitChart:
    """Measured on 20,000 messages, for fixed gains.

    For the curves, what a part is told comes from the same channel at another SNR, so it confuses
    the same labels. The trajectory needs no such model: it passes the messages themselves.
    """
    pair, maps = constellation_pair(modulations), NetworkMaps(modulations)
    random, size = np.random.default_rng(checks.seed(seed)), _STEPS * _CHAINS
    checks.whole("q", q, 2, MAX_Q)
    gap = checks.real("snr_b", snr_b, -60, 60) - checks.real("snr_a", snr_a, -60, 60)
    if mapping == "distance":
        mapping = map_name(
            maps.farthest(10 ** (gap / 20) * np.exp(1j * checks.real("theta", theta))).item()
        )
    labels, masks = np.arange(pair[0].size * pair[1].size), maps.masks(mapping)
    is_right = np.array([not any((m & x).bit_count() % 2 for m in masks) for x in labels.tolist()])

    def heard(change: float) -> Floats:
        sent = random.integers(0, labels.size, size)
        signals = pair[0][sent // pair[1].size], pair[1][sent % pair[1].size]
        snrs = [snr_a + change, snr_b + change]
        y, (h_a, h_b) = Channel(snrs, "awgn", theta, seed).apply(signals, random.integers(2**32))
        logs = np.take_along_axis(log_likelihoods(pair, y, h_a, h_b, 1), sent[:, None] ^ labels, 1)
        return _normal(np.exp(logs - logs.max(axis=1, keepdims=True), dtype=float))

    def information(messages: Floats) -> float:
        return min(max(1 + np.log2(messages @ is_right).mean().item() / len(masks), 0), 1)

    def accumulated(priors: Floats) -> Floats:
        shape = _STEPS, _CHAINS, labels.size
        return _accumulate(heard(0).reshape(shape), priors.reshape(shape)).reshape(size, -1)

    def repeated(messages: Floats) -> Floats:
        return _normal(np.prod([random.permutation(messages) for _ in range(q - 1)], axis=0))

    told = [heard(snr - min(snr_a, snr_b)) for snr in (-80, *np.arange(-24, 10, 1.5), 25)]
    curves = [
        [(information(x), information(part(x))) for x in told] for part in (accumulated, repeated)
    ]
    priors, trajectory = np.full((size, labels.size), 1 / labels.size), []
    for _ in range(checks.whole("iterations", iterations, 1, MAX_ITERATIONS)):
        trajectory.append((information(priors), information(out := accumulated(priors))))
        if information(priors := repeated(out)) > _DONE:
            break
    accumulator, repetition = np.array(curves)
    is_done = information(priors) > _DONE
    return ExitChart(mapping, accumulator, repetition, np.array(trajectory), is_done)
