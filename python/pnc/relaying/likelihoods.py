"""What the relay knows of each joint label, from any number of antennas or from a user's model."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..signals.constellations import Modulation, constellation_pair
from ..support import checks

MAX_ANTENNAS = 4


def by_antenna(y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike, n: int) -> list[list[checks.Samples]]:
    """Each antenna's y, h_a and h_b. The gains broadcast against y."""
    if np.ndim(y) != 2:
        return [
            [checks.samples("y", y, (n,)), checks.gain("h_a", h_a, n), checks.gain("h_b", h_b, n)]
        ]
    antennas = len(np.asarray(y))
    if not 1 <= antennas <= MAX_ANTENNAS:
        raise ValueError(f"y has shape {np.shape(y)}; a relay has 1 to {MAX_ANTENNAS} antennas")
    shapes = (), (1,), (n,), *((rows, columns) for rows in {1, antennas} for columns in (1, n))
    arrays = [checks.samples("y", y, (antennas, n))]
    for name, gain in (("h_a", h_a), ("h_b", h_b)):
        values = np.atleast_2d(checks.samples(name, gain, *shapes))
        arrays.append(np.broadcast_to(values, (antennas, values.shape[1])))
    return [list(rows) for rows in zip(*arrays, strict=True)]


def log_likelihoods(
    modulations: Sequence[Modulation],
    y: ArrayLike,
    h_a: ArrayLike,
    h_b: ArrayLike,
    noise_var: float,
) -> checks.Floats:
    """Of Gaussian noise, as `RelayDecoder.decode_likelihoods` takes them: a row for each symbol,
    and in it a column for each joint label. `y` has shape (n,) or (antennas, n).

    >>> log_likelihoods("bpsk-bpsk", [2], 1, 1, noise_var=1).tolist()
    [[0.0, -4.0, -4.0, -16.0]]
    """
    n = checks.whole("the number of samples", (np.shape(y) or (0,))[-1], 1, checks.MAX_FRAME // 8)
    seen = by_antenna(y, h_a, h_b, n), n, checks.positive("noise_var", noise_var)
    return _native.log_likelihoods(*constellation_pair(modulations), *seen)


def checked_logs(logs: ArrayLike, n: int, labels: int) -> checks.Floats:
    """Each row less its largest, so that single precision loses nothing to the offset."""
    values = checks.shaped("logs", checks.numeric("logs", logs, "iuf"), (n, labels))
    values = values if values.dtype.kind == "f" else values.astype(float)
    best = values.max(axis=1, keepdims=True)
    for row in np.flatnonzero(~np.isfinite(best))[:1]:
        cause = "rules every label out" if best[row] < 0 else "holds NaN or +inf"
        raise ValueError(f"row {row} of logs {cause}; for an erasure, make all its values equal")
    with np.errstate(over="ignore"):
        return (values - best).astype(np.float32)
