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
_STALE_SECONDS = 3
"""After so long without a frame, the last rate says nothing of the link."""


def _height(rate: float | None) -> float:
    if rate is None or math.isnan(rate):
        return math.nan
    return max(math.log10(rate), _FLOOR + 0.3) if rate > 0 else _FLOOR


class _Rate:
    """One input's latest rate, and when it came."""

    def __init__(self, label: str, probe: blocks.probe_signal_f) -> None:
        self.label, self._probe = label, probe
        self._frames, self._last_frame = 0, -math.inf

    def read(self, now: float) -> float | None:
        """None if no frame has come of late."""
        frames = self._probe.nitems_read(0) if self._probe.detail() else 0
        if frames and frames != self._frames:
            self._last_frame = now
        self._frames = frames
        return self._probe.level() if now - self._last_frame < _STALE_SECONDS else None

    def describe(self, rate: float | None, now: float) -> str:
        if rate is not None:
            return f"{self.label}: {rate:.1e}" if rate != 0 else f"{self.label}: no errors"
        if self._last_frame == -math.inf:
            return f"{self.label}: no frame yet"
        return f"{self.label}: no frame for {now - self._last_frame:.0f} s"


class error_monitor(Hierarchy):
    """Shows an error rate for each of `labels` on a logarithmic chart. `widget` is its QWidget.

    With `modulations` it has four more inputs: a relay's map and iterations, and the gains h_a and
    h_b. It then also draws the fade state on the regions of the best map. An input that has had no
    frame for three seconds is said to have none, and its line stops.
    """

    def __init__(
        self, labels: Sequence[str], modulations: Sequence[Modulation] | None = None
    ) -> None:
        if isinstance(labels, str) or not all(isinstance(label, str) for label in labels):
            raise ValueError('labels must be a list of names, such as ["A to B", "B to A"]')
        count = checks.whole("the number of labels", len(labels), 1, len(COLOURS))
        sizes = [FLOAT] * count + ([] if modulations is None else [FLOAT, FLOAT, COMPLEX, COMPLEX])
        super().__init__("pnc_error_monitor", sizes, [])
        self._started = time.monotonic()
        self.widget = Window(self.redraw)
        self._probes = [
            (blocks.probe_signal_f if size == FLOAT else blocks.probe_signal_c)() for size in sizes
        ]
        for port, probe in enumerate(self._probes):
            self.connect((self, port), probe)
        self._rates = list(map(_Rate, labels, self._probes))
        self._chart = Chart(self.widget.add_plot("Error rates", 0, 0), (_FLOOR, 0))
        ticks = [(power, f"1e{power}" if power else "1") for power in range(_FLOOR + 1, 1)]
        self._chart.plot.getAxis("left").setTicks([[(_FLOOR, "none"), *ticks]])
        self._plane = None
        if modulations is not None:
            self._pair = tuple(tuple(points.tolist()) for points in constellation_pair(modulations))
            self._plane = FadePlane(self.widget.add_plot("Fade state and the map used", 0, 1))
            self._states: deque[complex] = deque(maxlen=40)
            self._maps: deque[str] = deque(maxlen=40)

    def redraw(self) -> None:
        now = time.monotonic() - self._started
        rates = {each: each.read(now) for each in self._rates}
        for each, rate in rates.items():
            self._chart.add(each.label, now, _height(rate))
        self._chart.draw(now)
        text = "    ".join(each.describe(rate, now) for each, rate in rates.items())
        is_alive = any(rate is not None for rate in rates.values())
        levels = [probe.level() for probe in self._probes[len(rates) :]]
        if self._plane and is_alive and levels[-2]:
            number, iterations, h_a, h_b = levels
            self._states.append(h_b / h_a)
            self._maps.append(map_name(round(number)))
            self._plane.draw(self._pair, self._states, self._maps)
            text = f"Map {self._maps[-1]}, at iteration {iterations:.0f}\n{text}"
        self.widget.headline.setText(text)
