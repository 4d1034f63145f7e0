"""Searches for a protograph by density evolution, for a given number of sweeps.

A message is one number, the Es/N0 of a BPSK link that tells as much. These add at a column, and
their reciprocals add at a check (Chung's reciprocal channel approximation, 2000).
"""

import itertools
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import special

from ..support import checks
from .protograph import Array, Protograph, parity_part

_LOG_SNRS = np.linspace(-32, 3.5, 2048)
_TARGET = np.log(1e-4)
_MAX_CHECK_DEGREE, _MAX_COLUMN_DEGREE, _MAX_PARALLEL = 12, 20, 2
_BROOD = 100


@cache
def _reciprocals() -> Array:
    """For each SNR, the one whose capacity makes up the rest to 1."""
    snrs = np.exp(_LOG_SNRS)
    noise = np.linspace(-14, 14, 2801)
    llrs = 4 * snrs[:, None] + np.sqrt(8 * snrs[:, None]) * noise
    loss = np.logaddexp(0, -llrs) @ special.softmax(-(noise**2) / 2) / np.log(2)
    capacity = np.where(snrs < 1e-4, snrs / np.log(2), 1 - loss)
    odds = np.log(capacity / loss)
    return np.exp(np.interp(-odds, odds, _LOG_SNRS))


def _reciprocal(snrs: Array) -> Array:
    table, step = _reciprocals(), _LOG_SNRS[1] - _LOG_SNRS[0]
    place = np.clip((np.log(np.maximum(snrs, 1e-14)) - _LOG_SNRS[0]) / step, 0, len(table) - 1.001)
    below = place.astype(int)
    return table[below] + (place - below) * (table[below + 1] - table[below])


def _log_error_rates(bases: Array, punctured: int, snrs: Array, sweeps: int) -> Array:
    """For each of some protographs and its SNR in dB, leaving out the columns of degree 1."""
    count, rows, columns = bases.shape
    # The decoder takes the light checks first.
    bases = np.take_along_axis(bases, bases.sum(axis=2).argsort(1, "stable")[..., None], 1)
    ends = (bases.cumsum(axis=2)[..., None] <= np.arange(bases.sum(axis=2).max())).sum(axis=2)
    is_edge = ends < columns
    ends += np.arange(count)[:, None, None] * (columns + 1)
    beliefs = np.zeros((count, columns + 1))
    beliefs[:, punctured:columns] = 10 ** (snrs[:, None] / 10)
    flat, messages = beliefs.ravel(), np.zeros(ends.shape)
    for row in list(range(rows)) * sweeps:
        heard = _reciprocal(flat[ends[:, row]] - messages[:, row]) * is_edge[:, row]
        answers = _reciprocal(heard.sum(axis=1, keepdims=True) - heard) * is_edge[:, row]
        flat += np.bincount(ends[:, row].ravel(), (answers - messages[:, row]).ravel(), flat.size)
        messages[:, row] = answers
    errors, counted = special.erfc(np.sqrt(abs(beliefs[:, :-1]))) / 2, bases.sum(axis=1) > 1
    return np.log((errors * counted).sum(axis=1) / counted.sum(axis=1) + 1e-30)


def threshold(protograph: Protograph, sweeps: int) -> float:
    """The Es/N0 in dB at which an endless lift has a bit error rate of 1e-4 after these sweeps."""
    found = -2.0
    for reach in (10, 0.4):
        snrs = np.linspace(found - reach, found + reach, 51)
        bases = np.repeat(protograph.base[None], snrs.size, axis=0)
        rates = _log_error_rates(bases, protograph.punctured, snrs, sweeps)
        found = float(np.interp(-_TARGET, -rates, snrs))
    return found


def _has_full_rank(matrix: Array) -> bool:
    pivots: list[int] = []
    for row in ((matrix % 2) @ (1 << np.arange(matrix.shape[1]))).tolist():
        for pivot in pivots:
            row = min(row, row ^ pivot)
        if not row:
            return False
        pivots.append(row)
    return True


def _is_sound(base: Array) -> bool:
    """Within the limits, encodable, and free of the light codewords that make an error floor."""
    columns, rows = base.sum(axis=0), base.sum(axis=1)
    leaves = base[:, columns == 1].sum(axis=1)
    if not (
        0 <= base.min() <= base.max() <= _MAX_PARALLEL
        and 1 <= columns.min() <= columns.max() <= _MAX_COLUMN_DEGREE
        and 3 <= rows.min() <= rows.max() <= _MAX_CHECK_DEGREE
        and leaves.max() <= 1
    ):
        return False
    # A check with a column of degree 1 never makes the others certain, so the rest must.
    core = base[leaves == 0][:, columns > 1]
    degrees = core.sum(axis=0)
    return degrees.min() >= 2 and _has_full_rank(core[:, degrees == 2].T) and _has_full_rank(base)


def _first_guess(k: int, rows: int, punctured: int, random: np.random.Generator) -> Array:
    """An accumulator as the core, and checks with a column of their own around it."""
    core = min(rows, max(3, k // 2 + punctured))
    for _ in range(1000):
        base = np.eye(rows, rows + k, k, int)
        base[(np.arange(core) + 1) % core, k + np.arange(core)] += 1
        base[core // 2, k] += 1
        for column in np.repeat(np.arange(k), 3):
            load = base[:core].sum(axis=1) + 3 * base[:core, column] + random.random(core)
            base[load.argmin(), column] += 1
        for row in range(core, rows):
            base[row, random.choice(k + core, 2, False)] += 1
            base[row, row % max(punctured, 1)] += 1
        if _is_sound(base):
            return base
    raise ValueError("no protograph of these sizes was found; try a lower rate or a larger k")


def _is_encodable(base: Array, core: int) -> bool:
    """Of the form that `QcCode` takes, with no information column lighter than 3 in the core."""
    k = base.shape[1] - len(base)
    return (
        0 <= base.min() <= base.max() <= 1
        and base[:core, :k].sum(axis=0).min() >= 3
        and 3 <= (degrees := base.sum(axis=1)).min() <= degrees.max() <= 2 * _MAX_CHECK_DEGREE
        and np.array_equal(base[:core, k:], (parity := parity_part(len(base), core))[:core])
        and np.array_equal(base[core:, k + core :], parity[core:, core:])
    )


def _encodable_guess(k: int, rows: int, core: int, random: np.random.Generator) -> Array:
    base = np.hstack([np.zeros((rows, k), int), parity_part(rows, core)])
    base[:, 0] = 1
    for column in range(1, k):
        base[(base[:core].sum(axis=1) + random.random(core)).argsort()[:3], column] = 1
    for row in range(core, rows):
        base[row, 1 + random.choice(k + core - 1, 2, False)] = 1
    return base


def _encodable_mutant(base: Array, core: int, random: np.random.Generator) -> Array:
    """Only the columns of information and of the core's parity take part."""
    base, width = base.copy(), base.shape[1] - len(base) + core
    base[:, :width] = _mutant(base[:, :width], random)
    return base


def _mutant(base: Array, random: np.random.Generator) -> Array:
    """With a few edges added, dropped, moved or swapped."""
    base = base.copy()
    for _ in range(random.integers(1, 4)):
        edges = np.argwhere(base)
        (r, c), (other_r, other_c) = edges[random.integers(len(edges), size=2)]
        new_r, new_c = random.integers(base.shape)
        dropped, added = [
            ([], [(new_r, new_c)]),
            ([(r, c)], []),
            ([(r, c)], [(new_r, c)]),
            ([(r, c)], [(r, new_c)]),
            ([(r, c), (other_r, other_c)], [(r, other_c), (other_r, c)]),
        ][random.integers(5)]
        for change, places in ((-1, dropped), (1, added)):
            for place in places:
                base[place] += change
    return base


def design_protograph(
    k: int = 8,
    n: int = 24,
    punctured: int = 1,
    sweeps: int = 18,
    generations: int = 400,
    seed: int = 0,
    show: Callable[[float], None] = lambda fraction: None,
    encodable: bool = False,
) -> Protograph:
    """Hill climbing on the threshold, for `k` columns of information and `n` transmitted.

    An `encodable` one is for `QcCode`, which encodes in linear time and has the fastest decoders.
    """
    k = checks.whole("k", k, 2, 24)
    n, punctured = checks.whole("n", n, k + 3, 48), checks.whole("punctured", punctured, 0, k - 1)
    checks.whole("sweeps", sweeps, 5, 200)
    random = np.random.default_rng(checks.seed(seed))
    rows = n + punctured - k
    core = min(rows, 4 + k // 8)
    mutate: Callable[[Array], Array]
    is_sound: Callable[[Array], bool]
    if encodable:
        base = _encodable_guess(k, rows, core, random)
        mutate = partial(_encodable_mutant, core=core, random=random)
        is_sound = partial(_is_encodable, core=core)
    else:
        base = _first_guess(k, rows, punctured, random)
        mutate, is_sound = partial(_mutant, random=random), _is_sound
    for generation in range(checks.whole("generations", generations, 0, 100_000)):
        if generation % 8 == 0:
            snr = threshold(Protograph.of(base, punctured), sweeps)
        mutants = (mutate(base) for _ in range(50 * _BROOD))
        brood = np.array([base, *itertools.islice(filter(is_sound, mutants), _BROOD)])
        base = brood[_log_error_rates(brood, punctured, np.full(len(brood), snr), sweeps).argmin()]
        show(generation / generations)
    return Protograph.of(base, punctured)
