"""The best network map over the fade states (Zhang and Cai, 2018, Fig. 4)."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...relaying.maps import NetworkMaps

_MOST_IN_LEGEND = 10


def draw_map_regions(modulations: str, max_gamma: float) -> Figure:
    maps = NetworkMaps(modulations)
    columns, rows = (720, 300) if len(maps.names) < 20 else (360, 150)
    theta = (np.arange(columns) + 0.5) * 2 * np.pi / columns
    gamma = (np.arange(rows) + 0.5) * max_gamma / rows
    numbers = maps.farthest(gamma[:, None] * np.exp(1j * theta))
    used, place = np.unique(numbers, return_inverse=True)
    if used.size <= _MOST_IN_LEGEND:
        colours = colormaps["Set3"](np.arange(used.size))
    else:
        colours = 0.45 + 0.55 * colormaps["turbo"](np.arange(used.size) * 0.618 % 1)

    figure = Figure(figsize=(9, 4.6), layout="constrained")
    axes = figure.add_subplot()
    image = colours[place.reshape(numbers.shape)]
    axes.imshow(image, origin="lower", extent=(0, 2, 0, max_gamma), aspect="auto")
    legend: list[Patch | Line2D] = [
        Patch(color=colour, label=f"c{number}: {maps.describe(f'c{number}')}")
        for number, colour in zip(used, colours, strict=True)
        if used.size <= _MOST_IN_LEGEND
    ]
    states = maps.singular_states()
    for removable, marker, label in (
        (True, "o", "singular fade state"),
        (False, "x", "one that no linear\nmap removes"),
    ):
        shown = [s for s, m in states.items() if bool(m) == removable and abs(s) <= max_gamma]
        if shown:
            turns = np.angle(shown) / np.pi % 2
            legend += axes.plot(
                turns, np.abs(shown), "k" + marker, ms=5, clip_on=False, label=label
            )
    axes.set(xlabel=r"$\theta$ / $\pi$", ylabel=r"$\gamma = |h_b / h_a|$")
    axes.set_title(f"{modulations.upper()}: best of {len(maps.names)} maps by the distance rule")
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return figure
