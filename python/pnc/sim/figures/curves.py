"""Error-rate curves, with intervals, theory and limits."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...hpnc.variants import FLOWS
from ..intervals import FEW_BAD_FRAMES
from ..result import Panel, Result
from .output import COLOURS, MARKERS, add_legend, new_figure, plain
from .overlays import limits_of, merged_limits, theory_of
from .series import Line, axis_label, lines_of

MAX_SERIES = 60
_PALE = {"linestyle": "none", "alpha": 0.4, "markersize": 4.5}
_BOUND = {"linestyle": "none", "marker": "v", "markersize": 4}
_DASHES = ("-", "--", "-.", ":")
_METRICS = {
    "rer": "relay error rate",
    "fer": "frame error rate",
    "ber": "bit error rate, end to end",
    "ser": "symbol error rate",
    "wer": "word error rate",
    "wer_relay": "word error rate at the relay",
    "throughput": "throughput (bits a symbol)",
    **{f"throughput_{flow}": f"throughput of {flow} (bits a symbol)" for flow in FLOWS},
    "throughput_paper": "throughput by eq. 25 (bits a symbol)",
}


@dataclass(frozen=True)
class _Series:
    line: Line
    metric: str

    @property
    def traits(self) -> tuple[str, str, str]:
        return self.line.curve.label, ", ".join(self.line.variation), self.metric


def _styles(series: list[_Series]) -> list[dict[str, Any]]:
    """Colour follows one trait, and marker and dashes follow the others."""
    traits = [each.traits for each in series]
    counts = [len(set(values)) for values in zip(*traits, strict=True)]
    varying = [place for place, count in enumerate(counts) if count > 1] or [0]
    lead = 2 if counts[2] > 2 else varying[0]
    colours = list(dict.fromkeys(trait[lead] for trait in traits))
    rests = [trait[:lead] + trait[lead + 1 :] for trait in traits]
    shapes = list(dict.fromkeys(rests))
    styles = []
    for trait, rest in zip(traits, rests, strict=True):
        colour, shape = colours.index(trait[lead]), shapes.index(rest)
        styles.append(
            {
                "color": COLOURS[colour % len(COLOURS)],
                "marker": MARKERS[(shape if len(shapes) > 1 else colour) % len(MARKERS)],
                "linestyle": _DASHES[shape % len(_DASHES)],
                "label": ", ".join(trait[place] for place in varying if trait[place]) or trait[0],
            }
        )
    return styles


def _draw_points(
    axes: Axes, series: _Series, style: dict[str, Any], is_rate: bool, rivals: list[float]
) -> dict[str, dict[str, Any]]:
    """`rivals` are the SNRs at which any line has errors of this kind. Returns the labels and
    styles of the marks that the legend must explain."""
    line, metric, colour = series.line, series.metric, style["color"]
    x, y = np.array(line.column(line.axis)), np.array(line.column(metric))
    low, high = (
        np.array([r.get(f"{metric}_{end}", r[metric]) for r in line.rows])
        for end in ("low", "high")
    )
    seen = y > 0 if is_rate else np.ones(len(y), bool)
    few = seen & is_rate & (np.array(line.bad_frames(metric)) < FEW_BAD_FRAMES)
    firm = seen & ~few
    axes.plot(x, np.where(firm, y, np.nan), **style, markersize=4.5, markerfacecolor="none", lw=1.2)
    axes.vlines(x[firm], low[firm], high[firm], colour, lw=0.8, alpha=0.6)
    notes: dict[str, dict[str, Any]] = {}
    if few.any():
        axes.plot(x[few], y[few], color=colour, marker=style["marker"], **_PALE)
        axes.vlines(x[few], low[few], high[few], colour, ":", lw=0.8, alpha=0.5)
        notes[f"fewer than {FEW_BAD_FRAMES} bad frames"] = {"color": "k", "marker": "o", **_PALE}
    # Bounds far from any error would only fill the plot.
    bounded = ~seen & ((np.convolve(seen, [1, 1, 1])[1:-1] > 0) | np.isin(x, rivals) | ~seen.any())
    if bounded.any():
        axes.plot(x[bounded], high[bounded], color=colour, **_BOUND)
        notes["no error: 95% upper bound"] = {"color": "k", **_BOUND}
    return notes


def _draw_limits(axes: Axes, limits: list[tuple[str, float]]) -> list[Line2D]:
    """Returns the legend's entries. A limit far from the points does not stretch the axis."""
    left, right = axes.get_xlim()
    reach = (right - left) / 6
    entries = []
    for (label, snrs), dashes in zip(
        merged_limits(limits, (right - left) / 50), itertools.cycle(_DASHES[::-1])
    ):
        values = " to ".join(dict.fromkeys(f"{snr:.2f}" for snr in (snrs[0], snrs[-1])))
        entry = axes.axvline(snrs[0], color="0.3", ls=dashes, lw=1, label=f"{label}: {values} dB")
        if left - reach <= snrs[0] <= right + reach:
            left, right = min(left, snrs[0] - reach / 8), max(right, snrs[0] + reach / 8)
        else:
            text = f"{entry.get_label()}, off the axis"
            entry.set_visible(False)
            entry = Line2D([], [], linestyle="none", label=text)
        entries.append(entry)
    axes.set_xlim(left, right)
    return entries


def _draw_theory(
    axes: Axes, series: _Series, values: list[dict[str, float]], style: dict[str, Any]
) -> bool:
    if not all(series.metric in each for each in values):
        return False
    y = [each[series.metric] for each in values]
    axes.plot(series.line.column(series.line.axis), y, **style)
    return True


def _draw_panel(axes: Axes, result: Result, panel: Panel) -> None:
    lines = lines_of(result, panel)
    series = [
        _Series(line, metric)
        for line in lines
        for metric in panel.metrics or line.metrics()[:1]
        if metric in line.metrics()
    ]
    if len(series) > MAX_SERIES:
        raise ValueError(f"that makes {len(series)} lines; a panel is limited to {MAX_SERIES}")
    is_rate = all(each.metric not in each.line.curve.averages for each in series)
    theories = {
        (id(line), overlay): theory_of(line, overlay == "paper")
        for line, overlay in itertools.product(lines, {"theory", "paper"} & set(panel.overlays))
    }
    legend = []
    notes: dict[str, dict[str, Any]] = {}
    for each, style in zip(series, _styles(series), strict=True):
        exact = theories.get((id(each.line), "theory"), [{}])
        thin = {"color": style["color"], "linestyle": style["linestyle"], "lw": 1.2}
        legend.append(Line2D([], [], **style, markerfacecolor="none"))
        if _draw_theory(axes, each, exact, thin):
            style = style | {"linestyle": "none"}
            notes["lines: exact theory"] = {"color": "k", "lw": 1.2}
        wide = {"lw": 4, "alpha": 0.22}
        if _draw_theory(
            axes,
            each,
            theories.get((id(each.line), "paper"), [{}]),
            thin | wide,
        ):
            notes["the paper's formula"] = {"color": "k", **wide}
        rivals = [row[line.axis] for line in lines for row in line.rows if row.get(each.metric)]
        notes |= _draw_points(axes, each, style, is_rate, rivals)
    legend += [Line2D([], [], label=label, **style) for label, style in notes.items()]
    if "limits" in panel.overlays and is_rate:
        legend += _draw_limits(axes, list(limits_of(lines)))

    metrics = list(dict.fromkeys(each.metric for each in series))
    general = "error rate" if is_rate else "mean"
    if all(metric.startswith("throughput") for metric in metrics):
        general = _METRICS["throughput"]
    axes.set_ylabel(plain(_METRICS.get(metrics[0], metrics[0]) if len(metrics) == 1 else general))
    axes.set_xlabel(axis_label(lines))
    axes.set_title(plain(panel.title), fontsize="medium")
    if is_rate:
        # Wide intervals and theory may reach far below what was measured.
        shown = [r[s.metric] or r[f"{s.metric}_high"] for s in series for r in s.line.rows]
        axes.set_yscale("log")
        axes.set_ylim(min(shown) / 2, min(1.3, 2 * max(*shown, axes.dataLim.ymax)))
    add_legend(axes, legend)


def draw_result(result: Result) -> Figure:
    """A Matplotlib figure of the result's panels, to change or to save."""
    panels = result.panels or [Panel()]
    figure, grid = new_figure(result.title, len(panels))
    for axes, panel in zip(grid, panels, strict=True):
        _draw_panel(axes, result, panel)
    return figure
