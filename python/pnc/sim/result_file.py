"""Results as JSON and CSV files. docs/formats.md describes both."""

import csv
import dataclasses
import io
import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..signals.channel import MAX_SNR, MIN_SNR
from ..support import checks
from ..support.files import StrPath, read_json, write_whole
from ..support.settings import check_keys, typed
from .result import Curve, Panel, Result
from .tally import Point, Tally

FORMAT = "gr-pnc result"
VERSION = 1
MAX_BYTES = 64 * 2**20


def save_result(result: Result, path: StrPath) -> None:
    """Writes the file whole or not at all, in place of any that is there."""
    record = {"format": FORMAT, "version": VERSION, **dataclasses.asdict(result)}
    # JSON keeps no order of keys, and the first metric is the one drawn by default.
    for curve in record["curves"]:
        curve["metrics"] = list(
            dict.fromkeys(m for point in curve["points"] for m in point["tallies"])
        )
    write_whole({Path(path): json.dumps(record, indent=1, allow_nan=False, default=repr).encode()})


def load_result(path: StrPath) -> Result:
    """Reads a result file of this or any earlier release."""
    record = read_json(path, MAX_BYTES)
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ValueError(f"{path} is no result file; pnc sim writes one with --out")
    if record.get("version") not in (VERSION, str(VERSION)):
        raise ValueError(
            f"{path} has format version {record.get('version')!r:.20}, and this gr-pnc reads "
            f"version {VERSION}; try a later release"
        )
    try:
        return Result(
            _get(record, "title", str),
            [_curve(curve) for curve in _get(record, "curves", list)],
            [panel_of(panel) for panel in _get(record, "panels", list)],
            _get(record, "software", list),
            _get(record, "complete", bool),
        )
    except ValueError as error:
        raise ValueError(f"{path} is damaged: {error}") from None


def _get(record: Any, key: str, kind: type) -> Any:
    if not isinstance(record, Mapping) or key not in record:
        raise ValueError(f"{key} is missing")
    return typed(key, record[key], kind)


def panel_of(table: Any) -> Panel:
    kinds = {"title": str, "metrics": list, "where": dict, "overlays": list}
    return Panel(**{key: _get(table, key, kinds[key]) for key in check_keys(table, kinds)})


def _curve(record: Any) -> Curve:
    tables = {key: _get(record, key, dict) for key in ("variation", "settings", "code", "sweep")}
    for table in tables.values():
        for key, value in table.items():
            if isinstance(value, float):
                checks.real(key, value)
    if tables["code"]:
        checks.whole(
            "k", tables["code"].get("k"), 1, checks.whole("n", tables["code"].get("n"), 1, 2**32)
        )
    return Curve(
        label=_get(record, "label", str),
        scheme=_get(record, "scheme", str),
        averages=_get(record, "averages", list),
        points=[
            _point(point, _get(record, "metrics", list), record["averages"])
            for point in _get(record, "points", list)
        ],
        **tables,
    )


def _point(record: Any, metrics: list[str], averages: list[str]) -> Point:
    snrs = [
        checks.real(key, _get(record, key, float), MIN_SNR, MAX_SNR) for key in ("snr_a", "snr_b")
    ]
    point = Point(snrs[0], snrs[1], checks.whole("frames", _get(record, "frames", int), 0, 2**62))
    tallies = _get(record, "tallies", dict)
    for metric in set(tallies).difference(map(str, metrics)):
        raise ValueError(f"{metric!r:.40} is not among the curve's metrics")
    for metric in sorted(tallies, key=metrics.index):
        counts = tallies[metric]
        # A mean may leave out frames, as a measured SNR does those that were missed.
        least = 1 if metric in averages else max(point.frames, 1)
        out_of = checks.whole("out_of", _get(counts, "out_of", int), least, 2**62)
        bounds = (-1e100, 1e100) if metric in averages else (0, out_of)
        checks.real(f"the total of {metric}", _get(counts, "total", float), *bounds)
        checks.real(
            f"the squares of {metric}", _get(counts, "squares", float), 0, sys.float_info.max
        )
        hit = checks.whole(
            "frames_hit", _get(counts, "frames_hit", int), counts["total"] > 0, point.frames
        )
        point.tallies[metric] = Tally(counts["total"], out_of, counts["squares"], hit)
    if bool(point.frames) != bool(point.tallies):
        raise ValueError("a point has frames without counts, or counts without frames")
    return point


def _as_text(value: Any) -> Any:
    """Keeps a spreadsheet from running a label as a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + value if is_formula else value


def result_csv(result: Result) -> str:
    """A line per point, with its curve's settings and seed."""
    rows = [
        {"curve": curve.name, "scheme": curve.scheme, **row, "seed": curve.sweep.get("seed")}
        | {f"set_{key}": value for key, value in curve.settings.items()}
        for curve in result.curves
        for row in curve.rows()
    ]
    columns = list(dict.fromkeys(key for row in rows for key in row))
    text = io.StringIO()
    lines: list[list[Any]] = [columns, *([row.get(key) for key in columns] for row in rows)]
    csv.writer(text).writerows(map(_as_text, line) for line in lines)
    return text.getvalue()
