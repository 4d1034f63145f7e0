"""The papers' figures that need no simulation."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...hpnc.design import throughput_bound
from ...hpnc.variants import make_variant
from ...support import checks
from ...support.settings import check_keys, typed
from ...udc.code import MAX_USERS, UdcCode
from ...udc.configuration import Udc
from ..experiment import Experiment
from .map_regions import draw_map_regions
from .output import COLOURS, MARKERS, add_legend, new_figure, plain


def _plot(axes: Any, x: Any, curves: dict[str, Any], markers: bool, **labels: str) -> None:
    drawn = [
        axes.plot(x, y, color=colour, marker=marker * markers, ms=4, mfc="none", label=label)[0]
        for (label, y), colour, marker in zip(curves.items(), COLOURS, MARKERS, strict=False)
    ]
    axes.set(**labels)
    add_legend(axes, drawn)


def _map_regions(modulations: str = "qpsk-bpsk", max_gamma: float = 1.0) -> Figure:
    return draw_map_regions(modulations, checks.real("max_gamma", max_gamma, 0.01, 100))


def _hpnc_bounds(max_ratio: float = 5.0) -> Figure:
    figure, grid = new_figure("", 3)
    ratios = np.linspace(0, checks.real("max_ratio", max_ratio, 0.01, 1000), 201)
    cases = [
        ("qpsk-bpsk", 1, "beta1", lambda beta: (1, 1, beta, beta)),
        ("8qam-case1", 2, "beta1", lambda beta: (1, 1, beta, beta)),
        ("8qam-case2", 1, "beta2", lambda beta: (2, 1, beta, 2 * beta)),
    ]
    for axes, (name, relay_bits, ratio, traffic) in zip(grid, cases, strict=True):
        split = make_variant(name, relay_bits)
        schemes = {"H-PNC": split, "BPSK-BPSK PNC": make_variant("bpsk-bpsk"), "hop by hop": None}
        hops = split.ar + split.ab, split.ba
        curves = {
            label: [throughput_bound(scheme, traffic(beta), hops) for beta in ratios]
            for label, scheme in schemes.items()
        }
        _plot(
            axes,
            ratios,
            curves,
            False,
            title=name,
            xlabel=f"traffic ratio {ratio}",
            ylabel="bits a slot",
        )
    return figure


def _users(most: int) -> range:
    return range(2, checks.whole("max_users", most, 3, MAX_USERS) + 1)


def _udc_sum_rate(max_users: int = 112) -> Figure:
    figure, (axes,) = new_figure("", 1)
    users = _users(max_users)
    rates = np.array([UdcCode.for_users(count).sum_rate for count in users])
    _plot(
        axes,
        users,
        {"the shortest code for M users": rates},
        True,
        xlabel="users M",
        ylabel="sum rate (bits a chip)",
    )
    return figure


def _udc_throughput(max_users: int = 48) -> Figure:
    figure, (axes,) = new_figure("", 1)
    users = _users(max_users)
    links = [Udc(count, "df", k=96) for count in users]
    curves = {
        "UDC by eq. 25, and AF as sent": [link.paper_throughput for link in links],
        "UDC, DF as sent": [link.throughput for link in links],
        "classical PNC, eq. 26": [count / (2 * count - 2) for count in users],
    }
    _plot(axes, users, curves, True, xlabel="users M", ylabel="throughput (bits a symbol)")
    return figure


_DRAWINGS: dict[str, Callable[..., Figure]] = {
    "map-regions": _map_regions,
    "hpnc-bounds": _hpnc_bounds,
    "udc-sum-rate": _udc_sum_rate,
    "udc-throughput": _udc_throughput,
}


def draw(experiment: Experiment) -> Figure:
    options = dict(experiment.drawing)
    function = _DRAWINGS[checks.choice("kind of drawing", options.pop("kind", None), _DRAWINGS)]
    known = inspect.signature(function).parameters
    given = check_keys(options, known)
    figure = function(**{key: typed(key, given[key], known[key].annotation) for key in given})
    figure.suptitle(plain(experiment.title))
    return figure
