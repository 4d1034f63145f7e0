"""What theory adds to a panel."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...signals.channel import MAX_SNR, MIN_SNR
from ...signals.limits import thresholds
from ..scheme import Scheme
from ..workers import all_cores
from .series import Line, other_snr

_REACH = 6
"""How many dB below a curve's first point a limit is still shown."""
_SET_THE_LIMITS = ("channel", "modulations", "theta", "random_theta", "power_split")
_NAMES = {"xor": "XOR", "joint": "joint", "network": "network-coded", "link": "one link"}


def theory_of(line: Line, paper: bool) -> list[dict[str, float]]:
    scheme = line.scheme()
    if scheme is None:
        return [{}]
    # The integrals release the GIL.
    with ThreadPoolExecutor(all_cores()) as pool:
        return list(pool.map(scheme.paper_theory if paper else scheme.theory, line.rows))


def _straight_path(line: Line) -> tuple[float, float] | None:
    """The slope and offset that give the other SNR from the one on the axis, if any do."""
    x, other = line.column(line.axis), line.column(other_snr(line.axis))
    slope = round((other[-1] - other[0]) / (x[-1] - x[0]), 6) if len(x) > 1 else float(x == other)
    offsets = {round(b - slope * a, 4) for a, b in zip(x, other, strict=True)}
    return (slope, offsets.pop()) if len(offsets) == 1 else None


def _limits_of(
    line: Line, scheme: Scheme, code_rate: float, path: tuple[float, float]
) -> dict[str, float]:
    def rates(snr: float) -> dict[str, float]:
        own, other = np.clip([snr, path[0] * snr + path[1]], MIN_SNR, MAX_SNR)
        return scheme.constrained_rates(**{line.axis: own, other_snr(line.axis): other})

    snrs = line.column(line.axis)
    return thresholds(rates, code_rate, snrs[0] - _REACH, snrs[-1] + 1)


def _owner(lines: list[Line]) -> str:
    """What lines that share their limits have in common."""
    labels = " and ".join(dict.fromkeys(line.curve.label for line in lines))
    common = [part for part in lines[0].variation if all(part in line.variation for line in lines)]
    return ", ".join([labels, *common])


def limits_of(lines: list[Line]) -> Iterator[tuple[str, float]]:
    """A label and an SNR for each limit. Where lines differ in theirs, the lowest of each."""
    found: dict[tuple[object, ...], tuple[list[Line], dict[str, float]]] = {}
    for line in lines:
        scheme, path, code = line.scheme(), _straight_path(line), line.curve.code
        if scheme and path and code:
            code_rate = code["k"] / code["n"]
            key = (*map(line.curve.settings.get, _SET_THE_LIMITS), round(code_rate, 3), path)
            if key not in found:
                found[key] = [], _limits_of(line, scheme, code_rate, path)
            found[key][0].append(line)
    shown = [(owners, limits) for owners, limits in found.values() if limits]
    is_shared = len(shown) == 1 and all(line.scheme() for line in lines)
    for owners, limits in shown:
        if is_shared:
            yield from ((f"limit, {_NAMES[kind]}", snr) for kind, snr in limits.items())
        else:
            kind = min(limits, key=lambda kind: (round(limits[kind], 2), kind != "network"))
            yield f"limit, {_NAMES[kind]} ({_owner(owners)})", limits[kind]


def merged_limits(limits: list[tuple[str, float]], gap: float) -> list[tuple[str, list[float]]]:
    """Limits within `gap` dB would overprint, so they share a label. Their SNRs rise.

    >>> merged_limits([("limit, XOR", -5), ("limit, joint", -7), ("limit, one link", -7.1)], 0.2)
    [('limit, one link; joint', [-7.1, -7]), ('limit, XOR', [-5])]
    """
    merged: list[tuple[str, list[float]]] = []
    for label, snr in sorted(limits, key=lambda limit: round(limit[1], 2)):
        if merged and snr - merged[-1][1][0] <= gap:
            first, snrs = merged[-1]
            merged[-1] = f"{first}; {label.removeprefix('limit, ')}", [*snrs, snr]
        else:
            merged.append((label, [snr]))
    return merged
