"""From a result's points to the lines of one panel."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...support.settings import nearest_key, typed_values
from .. import SCHEMES
from ..result import Curve, Panel, Result, Row
from ..scheme import Scheme


@dataclass(frozen=True)
class Line:
    """Points of one curve along one SNR, in rising order."""

    curve: Curve
    axis: str
    rows: list[Row]
    variation: tuple[str, ...]

    def column(self, key: str) -> list[Any]:
        return [row[key] for row in self.rows]

    def bad_frames(self, metric: str) -> list[int]:
        """For each row, the frames that had an error of this kind."""
        points = {(point.snr_a, point.snr_b): point for point in self.curve.points if point.frames}
        return [points[row["snr_a"], row["snr_b"]].tallies[metric].frames_hit for row in self.rows]

    def metrics(self) -> list[str]:
        own = (point.tallies for point in self.curve.points if point.frames)
        return [metric for metric in next(own) if all(metric in row for row in self.rows)]

    def scheme(self) -> Scheme | None:
        """A user's own scheme is not rebuilt from a file."""
        known = SCHEMES.get(self.curve.scheme)
        return known(**typed_values(known, self.curve.settings)) if known else None


def other_snr(axis: str) -> str:
    return "snr_b" if axis == "snr_a" else "snr_a"


def _is_same(value: Any, wanted: Any) -> bool:
    are_texts = isinstance(value, str) and isinstance(wanted, str)
    return value.lower() == wanted.lower() if are_texts else value == wanted


def _chosen_rows(curve: Curve, panel: Panel) -> list[Row]:
    def fits(values: Row) -> bool:
        return all(
            _is_same(values.get(key.replace("-", "_")), value) for key, value in panel.where.items()
        )

    return [row for row in curve.rows() if fits(row | curve.settings | {"scheme": curve.scheme})]


def _split(curve: Curve, rows: list[Row], axis: str, panel: Panel) -> Iterator[Line]:
    """A grid of SNRs becomes one line for each value of the other SNR."""
    other = other_snr(axis)
    is_grid = len({row[axis] for row in rows}) < len(rows)
    variation = tuple(f"{k} {v}" for k, v in curve.variation.items() if k not in panel.where)
    rows = sorted(rows, key=lambda row: row[axis])
    if not is_grid:
        yield Line(curve, axis, rows, variation)
        return
    for value in sorted({row[other] for row in rows}):
        mine = [row for row in rows if row[other] == value]
        yield Line(curve, axis, mine, (*variation, f"SNR {other[-1]} {value:g} dB"))


def lines_of(result: Result, panel: Panel) -> list[Line]:
    chosen = [(curve, rows) for curve in result.curves if (rows := _chosen_rows(curve, panel))]
    if not chosen:
        raise ValueError(f"no point has {panel.where}" if panel.where else "no frame has run yet")
    spread = {
        key: max(len({row[key] for row in rows}) for _, rows in chosen)
        for key in ("snr_b", "snr_a")
    }
    axis = max(spread, key=lambda key: spread[key])
    lines = [line for curve, rows in chosen for line in _split(curve, rows, axis, panel)]
    known = {metric for line in lines for metric in line.metrics()}
    for metric in set(panel.metrics) - known:
        raise ValueError(
            f"no curve has {metric!r:.40}; the nearest is {nearest_key(metric, known)!r}"
        )
    return lines


def axis_label(lines: list[Line]) -> str:
    axis = lines[0].axis
    rows = [row for line in lines for row in line.rows]
    other, gaps = other_snr(axis), {round(row["snr_a"] - row["snr_b"], 6) for row in rows}
    if gaps == {0}:
        return "Es/N0 (dB)"
    label = f"Es/N0 of {axis[-1].upper()} (dB)"
    if len({row[other] for row in rows}) == 1:
        return f"{label}; {other[-1].upper()} has {rows[0][other]:g} dB"
    return f"{label}; A minus B is {gaps.pop():g} dB" if len(gaps) == 1 else label
