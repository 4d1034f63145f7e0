"""Experiments: some sweeps and the panels that show them, as a TOML file describes them."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..codes import code_beside
from ..support import checks
from ..support.files import StrPath
from ..support.settings import check_keys, kinds_of, normal_keys, read_toml, typed, typed_values
from . import SCHEMES
from .result import Panel
from .result_file import panel_of
from .scheme import Scheme
from .snrs import SNR_KEYS
from .sweep import MAX_POINTS, STOPPING_KEYS, Sweep

MAX_CURVES = 200
MAX_PANELS = 12
_OF_THE_FILE = ("title", "curve", "panel", "quick", "drawing")
_OF_A_CURVE = ("scheme", "label", "vary", "seed", *SNR_KEYS, *STOPPING_KEYS)


@dataclass(frozen=True)
class Experiment:
    """`drawing` describes a figure that needs no simulation."""

    title: str = ""
    sweeps: list[Sweep] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    drawing: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.whole("the number of curves", len(self.sweeps), not self.drawing, MAX_CURVES)
        checks.whole("the number of panels", len(self.panels), 0, MAX_PANELS)
        checks.whole("the number of points", sum(len(s.snrs) for s in self.sweeps), 0, MAX_POINTS)


def variations(scheme: type[Scheme], vary: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Every combination of the values that `vary` lists for some settings."""
    lists = {
        key: typed(key, values, list) for key, values in check_keys(vary, kinds_of(scheme)).items()
    }
    checks.whole("the number of curves", math.prod(map(len, lists.values())), 1, MAX_CURVES)
    for values in itertools.product(*lists.values()):
        yield typed_values(scheme, dict(zip(lists, values, strict=True)))


def _sweeps(table: Mapping[str, Any], path: StrPath) -> Iterator[Sweep]:
    if "scheme" not in table:
        check_keys(table, {*_OF_THE_FILE, *_OF_A_CURVE}.union(*map(kinds_of, SCHEMES.values())))
        raise ValueError(f"a curve needs a scheme: one of {', '.join(SCHEMES)}")
    scheme = SCHEMES[checks.any_case("scheme", table["scheme"], SCHEMES)]
    check_keys(table, [*kinds_of(scheme), *_OF_A_CURVE, *_OF_THE_FILE])
    for key in set(table) & set(_OF_THE_FILE):
        raise ValueError(f"{key} belongs at the top of the file, not in a curve")
    settings = typed_values(scheme, {k: v for k, v in table.items() if k not in _OF_A_CURVE})
    numbers = {key: typed(key, table[key], int) for key in ("seed", *STOPPING_KEYS) if key in table}
    paired = typed("paired", table.get("paired", False), bool)
    snrs = scheme.snr_points(table.get("snr"), table.get("snr_a"), table.get("snr_b"), paired)
    label = typed("label", table.get("label", scheme.name), str)
    for variation in variations(scheme, table.get("vary", {})):
        values = settings | variation
        if values.get("code"):
            values["code"] = code_beside(path, values["code"])
        yield Sweep(scheme(**values), snrs, label=label, variation=variation, **numbers)


def _tables(table: Mapping[str, Any], key: str, most: int) -> list[dict[str, Any]]:
    tables = table.get(key, [])
    if not isinstance(tables, list) or not all(isinstance(each, dict) for each in tables):
        raise ValueError(f"write each {key} as [[{key}]], in double brackets")
    checks.whole(f"the number of {key}s", len(tables), 0, most)
    return [normal_keys(each) for each in tables]


def _lower(value: Any) -> Any:
    if isinstance(value, list):
        return [each.lower() if isinstance(each, str) else each for each in value]
    return value.lower() if isinstance(value, str) else value


def _lowered(table: Mapping[str, Any]) -> dict[str, Any]:
    """For a table whose texts are all names."""
    return {key: _lower(value) for key, value in normal_keys(table).items()}


def _panel(table: dict[str, Any]) -> Panel:
    names = _lowered({key: table[key] for key in ("metrics", "overlays") if key in table})
    where = normal_keys(typed("where", table.get("where", {}), dict))
    return panel_of(table | names | {"where": where})


def load_experiment(path: StrPath, quick: bool = False) -> Experiment:
    """Reads an experiment file. With `quick`, its [quick] table says when points stop, and a
    curve's own `quick` table goes before that."""
    try:
        return _experiment(normal_keys(read_toml(path)), path, quick)
    except ValueError as error:
        raise ValueError(str(error) if str(path) in str(error) else f"{path}: {error}") from None


def _experiment(table: dict[str, Any], path: StrPath, quick: bool) -> Experiment:
    title = typed("title", table.get("title", ""), str)
    if "drawing" in table:
        check_keys(table, ("title", "drawing"))
        return Experiment(title, drawing=_lowered(typed("drawing", table["drawing"], dict)))
    shared = {key: value for key, value in table.items() if key not in _OF_THE_FILE}
    smaller = check_keys(table.get("quick", {}), STOPPING_KEYS)
    sweeps: list[Sweep] = []
    for curve in _tables(table, "curve", MAX_CURVES) or [{}]:
        own = check_keys(curve.pop("quick", {}), STOPPING_KEYS)
        # A count of frames for all would otherwise overrule the curve's own limits.
        own = {k: v for k, v in smaller.items() if k != "frames" or not own} | own
        merged = shared | curve
        if quick and own:
            merged = {k: v for k, v in merged.items() if k != "frames"} | own
        sweeps += _sweeps(merged, path)
        # Refuses too much before more is built.
        Experiment(title, sweeps)
    panels = [_panel(panel) for panel in _tables(table, "panel", MAX_PANELS)]
    known = {"scheme", "snr_a", "snr_b"}.union(*(sweep.scheme.settings() for sweep in sweeps))
    for panel in panels:
        check_keys(panel.where, known)
    return Experiment(title, sweeps, panels)
