"""SNR points as users write them."""

import itertools
import math
import warnings
from collections.abc import Sequence

MAX_POINTS = 10_000
SNR_KEYS = ("snr", "snr_a", "snr_b", "paired")

Snrs = str | float | Sequence[float]


def parse_snrs(snrs: Snrs) -> list[float]:
    """A number, a list, or an inclusive range first:last:step. What makes sense only as
    MATLAB's first:step:last is read so.

    >>> parse_snrs("-1.5"), parse_snrs("0,2,4"), parse_snrs("0:0.3:0.1")
    ([-1.5], [0.0, 2.0, 4.0], [0.0, 0.1, 0.2, 0.3])
    >>> parse_snrs("0:0.5:1")
    [0.0, 0.5, 1.0]
    """
    if isinstance(snrs, str):
        parts = snrs.split(",")
    else:
        parts = [str(snr) for snr in (snrs if hasattr(snrs, "__iter__") else [snrs])]
    if not parts:
        raise ValueError("the list of SNRs is empty")
    values: list[float] = []
    for part in parts:
        values += _expand(part)
        _check_count(len(values))
    return values


def _expand(text: str) -> list[float]:
    try:
        numbers = [float(number) for number in text.replace("\N{MINUS SIGN}", "-").split(":")]
    except ValueError:
        numbers = []
    if not 1 <= len(numbers) <= 3 or not all(map(math.isfinite, numbers)):
        raise ValueError(f"{text!r} is no SNR: write a number, a list 0,2,4 or a range 0:10:0.5")
    if len(numbers) == 1:
        return numbers
    first, last, step = _ordered(text, *numbers) if len(numbers) == 3 else (*numbers, 1.0)
    if step == 0:
        raise ValueError(f"the SNR range {text} has a step of 0")
    steps = (last - first) / step
    if steps < 0:
        raise ValueError(f"the SNR range {text} is reversed: write {last:g}:{first:g}:{step:g}")
    _check_count(steps)
    return [round(first + index * step, 10) for index in range(int(steps + 1e-9) + 1)]


def _ordered(text: str, first: float, second: float, third: float) -> tuple[float, float, float]:
    """As first, last and step."""
    ours = (second - first) / third if third else -1
    matlabs = (third - first) / second if second else -1
    if matlabs < 1 - 1e-9:
        return first, second, third
    if ours < 1 - 1e-9 and ours != 0:
        return first, third, second
    if second != third and _is_whole(matlabs) and (ours == 0 or not _is_whole(ours)):
        warnings.warn(
            f"the SNR range {text} is read as first:last:step; "
            f"for MATLAB's meaning write {first:g}:{third:g}:{second:g}",
            stacklevel=2,
        )
    return first, second, third


def _is_whole(steps: float) -> bool:
    return abs(math.remainder(steps, 1)) < 1e-9 if math.isfinite(steps) else False


def _check_count(count: float) -> None:
    if count > MAX_POINTS:
        raise ValueError(f"that is more SNR points than the limit of {MAX_POINTS}")


def snr_points(
    snr: Snrs | None = None,
    snr_a: Snrs | None = None,
    snr_b: Snrs | None = None,
    paired: bool = False,
) -> list[tuple[float, float]]:
    """`snr` sets both ends. Two lists give every combination, or with `paired` go side by side."""
    if snr is not None and snr_a is None and snr_b is None:
        return [(value, value) for value in parse_snrs(snr)]
    if snr is not None or snr_a is None or snr_b is None:
        raise ValueError("give either snr, or both snr-a and snr-b")
    values_a, values_b = parse_snrs(snr_a), parse_snrs(snr_b)
    if not paired:
        _check_count(len(values_a) * len(values_b))
        return list(itertools.product(values_a, values_b))
    if len(values_a) != len(values_b):
        raise ValueError(f"{len(values_a)} SNRs of A cannot be paired with {len(values_b)} of B")
    return list(zip(values_a, values_b, strict=True))
