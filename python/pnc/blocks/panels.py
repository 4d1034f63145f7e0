"""The parts of the QT monitors. They draw little and seldom, for Python blocks share their lock."""

import html
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from PyQt5 import QtCore, QtGui, QtWidgets
from scipy import ndimage

# It takes whichever binding of Qt has been imported, so it comes second.
import pyqtgraph as pg  # isort: skip

from ..relaying.maps import NetworkMaps
from ..signals.constellations import Modulation

_Pair = str | tuple[Modulation, ...]

COLOURS = ("#1f77b4", "#ff7f0e", "#2ca02c", "#9467bd", "#7f7f7f", "#d62728", "#8c564b", "#17becf")
SECONDS = 20
"""What a chart shows of the past."""

_REDRAW_MS = 400
_POINTS = 4000
_MOST_GAMMA = 1.6
_GRID_REACH = 4
_PASTELS = np.array(
    [
        (141, 211, 199),
        (255, 255, 179),
        (190, 186, 218),
        (251, 170, 160),
        (160, 197, 225),
        (253, 200, 140),
        (199, 232, 145),
        (252, 215, 235),
    ],
    np.uint8,
)


def _literal(label: QtWidgets.QLabel) -> QtWidgets.QLabel:
    label.setTextFormat(QtCore.Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


class Window(QtWidgets.QWidget):
    """A headline, a line for warnings, and a grid of plots. It calls `redraw` now and then."""

    def __init__(self, redraw: Callable[[], None]) -> None:
        if QtWidgets.QApplication.instance() is None:
            raise ValueError("a monitor needs a QApplication: set Generate Options to QT GUI")
        super().__init__()
        self.headline, self.warning = _literal(QtWidgets.QLabel()), _literal(QtWidgets.QLabel())
        self.headline.setStyleSheet("font-size: 12pt; font-weight: bold")
        self.warning.setStyleSheet("color: #b00020")
        self.plots = pg.GraphicsLayoutWidget()
        self.plots.setBackground("w")
        self.plots.setMinimumSize(560, 300)
        layout = QtWidgets.QVBoxLayout(self)
        for widget in (self.headline, self.warning):
            layout.addWidget(widget)
        layout.addWidget(self.plots, 1)
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(redraw)
        self._timer.start(_REDRAW_MS)

    def add_plot(self, title: str, row: int, column: int, rows: int = 1) -> pg.PlotItem:
        plot = self.plots.addPlot(row, column, rowspan=rows)
        plot.setTitle(title, color="k", size="10pt")
        plot.setMenuEnabled(False)
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        for side in ("left", "bottom"):
            plot.getAxis(side).setPen("#555")
            plot.getAxis(side).setTextPen("k")
        return plot


class Chart:
    """Named series over the last seconds. Their range is at least `least`. NaN leaves a gap."""

    def __init__(self, plot: pg.PlotItem, least: tuple[float, float]) -> None:
        self.plot, self._least = plot, least
        self._series: dict[str, tuple[pg.PlotDataItem, deque[tuple[float, float]]]] = {}
        plot.showGrid(y=True, alpha=0.15)
        plot.setLabel("bottom", "seconds")
        plot.setYRange(*least)
        plot.addLegend(
            offset=(4, 1), colCount=4, labelTextColor="k", labelTextSize="8pt", horSpacing=18
        )

    def add(self, name: str, time: float, value: float, colour: str | None = None) -> None:
        if name not in self._series:
            # Without antialiasing, pyqtgraph 0.13.1 fails to draw wide lines on Debian 12.
            pen = pg.mkPen(colour or COLOURS[len(self._series) % len(COLOURS)], width=2)
            self._series[name] = (
                self.plot.plot(name=html.escape(name), pen=pen, antialias=True),
                deque(maxlen=_POINTS),
            )
        self._series[name][1].append((time, value))

    def draw(self, now: float) -> None:
        low, high = self._least
        for curve, points in self._series.values():
            while len(points) > 1 and points[0][0] < now - SECONDS:
                points.popleft()
            times, values = np.array(points).T
            curve.setData(times, values, connect="finite")
            low, high = np.nanmin(values, initial=low), np.nanmax(values, initial=high)
        # The legend takes the top.
        self.plot.setRange(
            xRange=(max(0, now - SECONDS), max(now, SECONDS)),
            yRange=(low, high + (high - low) * 0.4),
            padding=0.02,
        )


@cache
def _regions(modulations: _Pair) -> np.ndarray | None:
    """The best map's number by theta and gamma; None for a pair that has no list of maps."""
    try:
        maps = NetworkMaps(modulations)
    except ValueError:
        return None
    size = 160 if len(maps.names) < 20 else 40
    theta, gamma = (np.arange(0.5, size)[:, None] * 2 * np.pi / size, np.arange(0.5, size // 2))
    return maps.farthest(gamma * _MOST_GAMMA / (size // 2) * np.exp(1j * theta))


def _brush_of(map_name: str | None) -> QtGui.QBrush:
    if map_name is None:
        return pg.mkBrush("k")
    number = map_name.removeprefix("c")
    return pg.mkBrush(*_PASTELS[int(number) % len(_PASTELS)] if number.isdigit() else "w")


class GridPlane:
    """Sums on a lattice whose points are 1 apart."""

    def __init__(self, plot: pg.PlotItem) -> None:
        self._plot, self._dots = plot, pg.ScatterPlotItem(pen=None, brush=COLOURS[0], size=2.5)
        plot.addItem(self._dots)
        plot.setAspectLocked()
        plot.showGrid(x=True, y=True, alpha=0.2)
        plot.setLabel("bottom", "the middle of the grid, in units of its spacing")

    def draw(self, sums: Sequence[complex]) -> None:
        points = np.asarray(sums)
        reach = min(np.ceil(np.quantile(abs(points.real), 0.98)), _GRID_REACH) + 0.5
        self._dots.setData(points.real, points.imag)
        self._plot.setRange(xRange=(-reach, reach), yRange=(-reach, reach), padding=0)


class FadePlane:
    """The latest fade states, each in the colour of the map that was used for it. Behind them lie
    the regions that the distance rule would give to the maps."""

    def __init__(self, plot: pg.PlotItem) -> None:
        self._plot, self._image, self._shown = plot, pg.ImageItem(), object()
        self._names: list[pg.TextItem] = []
        self._trail = pg.ScatterPlotItem(pen=pg.mkPen("k"))
        self.used = pg.TextItem("", "k", anchor=(0.5, 1.3), fill="#ffffffc0")
        for item in (self._image, self._trail, self.used):
            plot.addItem(item)
        self.used.setZValue(1)
        plot.setRange(xRange=(0, 2), yRange=(0, _MOST_GAMMA), padding=0.03)
        plot.setLabel("bottom", "phase of h_b / h_a, over π")
        plot.setLabel("left", "|h_b / h_a|")

    def draw(
        self, modulations: _Pair | None, states: Sequence[complex], maps: Sequence[str | None]
    ) -> None:
        """Without `modulations` it draws no regions. A frame that was lost has the map None."""
        if modulations != self._shown:
            self._shown = modulations
            self._draw_regions(_regions(modulations) if modulations else None)
        turns, sizes = np.angle(states) / np.pi % 2, np.minimum(np.abs(states), _MOST_GAMMA)
        widths = [7] * (len(states) - 1) + [14]
        self._trail.setData(turns, sizes, size=widths, brush=[*map(_brush_of, maps)])
        self.used.setText(f"used {maps[-1]}" if maps[-1] else "lost")
        self.used.setPos(np.clip(turns[-1], 0.25, 1.75), min(sizes[-1], 0.9 * _MOST_GAMMA))

    def _draw_regions(self, numbers: np.ndarray | None) -> None:
        while self._names:
            self._plot.removeItem(self._names.pop())
        if numbers is None:
            self._image.clear()
            return
        self._image.setImage(_PASTELS[numbers % len(_PASTELS)], levels=(0, 255))
        self._image.setRect(QtCore.QRectF(0, 0, 2, _MOST_GAMMA))
        used = np.unique(numbers)
        for number in used if used.size <= len(_PASTELS) else ():
            depth = ndimage.distance_transform_edt(np.pad(numbers == number, 1))[1:-1, 1:-1]
            place = np.add(np.unravel_index(depth.argmax(), depth.shape), 0.5) / depth.shape
            self._names.append(name := pg.TextItem(f"c{number}", "k", anchor=(0.5, 0.5)))
            name.setPos(*(place * (2, _MOST_GAMMA)))
            self._plot.addItem(name)
