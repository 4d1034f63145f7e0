"""An EXIT chart as a figure."""

import numpy as np
from matplotlib.figure import Figure

from ...relaying.exit_chart import ExitChart
from .output import plain


def draw_exit_chart(chart: ExitChart, title: str) -> Figure:
    figure = Figure(figsize=(5.6, 5.4), layout="constrained")
    axes = figure.add_subplot(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    axes.plot(*chart.accumulator.T, "o-", markersize=3, label="accumulator and channel")
    axes.plot(*chart.repetition.T[::-1], "s-", markersize=3, label="repetitions, axes swapped")
    outcome = "decoded" if chart.converges else "not decoded"
    label = f"the decoder: {outcome} after {len(chart.trajectory)} iterations"
    axes.step(*np.vstack([(0, 0), chart.trajectory]).T, "k", where="post", lw=0.8, label=label)
    axes.set_xlabel("information into the accumulator (bits a network-coded bit)")
    axes.set_ylabel("information out of it")
    axes.set_title(plain(f"{title}, map {chart.mapping}"), fontsize="medium")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return figure
