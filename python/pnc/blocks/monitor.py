"""A window for the experiments on ideal channels."""

import math
import time
from collections import deque
from collections.abc import Sequence

from gnuradio import blocks

from ..relaying.maps import map_name
from ..signals.constellations import Modulation, constellation_pair
from ..support import checks
from .hierarchy import COMPLEX, FLOAT, Hierarchy
from .panels import COLOURS, Chart, FadePlane, Window

_FLOOR = -6
"""Where a rate of 0 is drawn, as a power of ten."""


class error_monitor(Hierarchy):
    """Shows an error rate for each of `labels` on a logarithmic chart. `widget` is its QWidget.

    With `modulations` it has four more inputs: a relay's map and iterations, and the gains h_a and
    h_b. It then also draws the fade state on the regions of the best map.
    """

    def __init__(
        self, labels: Sequence[str], modulations: Sequence[Modulation] | None = None
    ) -> None:
        if isinstance(labels, str) or not all(isinstance(label, str) for label in labels):
            raise ValueError('labels must be a list of names, such as ["A to B", "B to A"]')
        count = checks.whole("the number of labels", len(labels), 1, len(COLOURS))
        sizes = [FLOAT] * count + ([] if modulations is None else [FLOAT, FLOAT, COMPLEX, COMPLEX])
        super().__init__("pnc_error_monitor", sizes, [])
        self._labels, self._started = list(labels), time.monotonic()
        self.widget = Window(self.redraw)
        self._probes = [
            (blocks.probe_signal_f if size == FLOAT else blocks.probe_signal_c)() for size in sizes
        ]
        for port, probe in enumerate(self._probes):
            self.connect((self, port), probe)
        self._chart = Chart(self.widget.add_plot("Error rates", 0, 0), (_FLOOR, 0))
        ticks = [(power, f"1e{power}" if power else "1") for power in range(_FLOOR + 1, 1)]
        self._chart.plot.getAxis("left").setTicks([[(_FLOOR, "none"), *ticks]])
        self._plane = None
        if modulations is not None:
            self._pair = tuple(tuple(points.tolist()) for points in constellation_pair(modulations))
            self._plane = FadePlane(self.widget.add_plot("Fade state and best map", 0, 1))
            self._states: deque[complex] = deque(maxlen=40)

    def redraw(self) -> None:
        now, levels = time.monotonic() - self._started, [probe.level() for probe in self._probes]
        parts = []
        for label, rate in zip(self._labels, levels, strict=False):
            self._chart.add(label, now, max(math.log10(rate), _FLOOR + 0.3) if rate > 0 else _FLOOR)
            parts.append(f"{label}: {rate:.1e}" if rate > 0 else f"{label}: no errors")
        self._chart.draw(now)
        text = "    ".join(parts)
        if self._plane and levels[-2]:
            number, iterations, h_a, h_b = levels[-4:]
            self._states.append(h_b / h_a)
            self._plane.draw(self._pair, self._states)
            text = f"Map {map_name(round(number))}, after {iterations:.0f} iterations\n{text}"
        self.widget.headline.setText(text)
