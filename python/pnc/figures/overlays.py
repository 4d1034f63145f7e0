"""What theory adds to a panel."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..channel import MAX_SNR, MIN_SNR
from ..limits import thresholds
from ..sim.workers import all_cores
from .series import Line

_REACH = 6
"""How many dB below a curve's first point a limit is still shown."""
_NAMES = {"xor": "XOR", "joint": "joint", "network": "network-coded", "link": "one link"}


def theory_of(line: Line, paper: bool) -> list[dict[str, float]]:
    scheme = line.scheme()
    if scheme is None:
        return [{}]
    # The integrals release the GIL.
    with ThreadPoolExecutor(all_cores()) as pool:
        return list(pool.map(scheme.paper_theory if paper else scheme.theory, line.rows))


def _limits_of(line: Line, slope: float, offset: float) -> dict[str, float]:
    scheme, code = line.scheme(), line.curve.code

    def rates(snr: float) -> dict[str, float]:
        pair = np.clip([snr, slope * snr + offset], MIN_SNR, MAX_SNR)
        return (
            scheme.constrained_rates(*pair[:: 1 if line.axis == "snr_a" else -1]) if scheme else {}
        )

    snrs = line.column(line.axis)
    return thresholds(rates, code["k"] / code["n"], snrs[0] - _REACH, snrs[-1] + 1)


def limits_of(lines: list[Line]) -> Iterator[tuple[str, float]]:
    """A label and an SNR for each limit. Where lines differ in theirs, the lowest of each."""
    found: dict[tuple[object, ...], tuple[Line, dict[str, float]]] = {}
    for line in lines:
        x, other = (line.column(key) for key in sorted(("snr_a", "snr_b"), key=line.axis.__ne__))
        slope = (
            round((other[-1] - other[0]) / (x[-1] - x[0]), 6) if len(x) > 1 else float(x == other)
        )
        offsets = {round(b - slope * a, 4) for a, b in zip(x, other, strict=True)}
        if not line.curve.code or len(offsets) > 1 or line.scheme() is None:
            continue
        settings, code = line.curve.settings, line.curve.code
        setup = [
            settings.get(key)
            for key in ("channel", "modulations", "theta", "random_theta", "power_split")
        ]
        key = (*setup, round(code["k"] / code["n"], 3), slope, min(offsets))
        if key not in found:
            found[key] = line, _limits_of(line, slope, min(offsets))
    is_shared = len(found) == 1 and all(line.scheme() for line in lines)
    for line, limits in found.values():
        if is_shared:
            yield from ((f"limit, {_NAMES[kind]}", snr) for kind, snr in limits.items())
        elif limits:
            kind = min(limits, key=lambda kind: (round(limits[kind], 2), kind != "network"))
            whose = line.variation[-1] if line.variation else line.curve.label
            yield f"limit, {whose}", limits[kind]
