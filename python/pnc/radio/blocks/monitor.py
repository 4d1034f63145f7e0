"""A window on a running link."""

import contextlib
import sys
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import pmt
from gnuradio import gr

from ...blocks.panels import COLOURS, Chart, FadePlane, GridPlane, Window
from ..link.wire.rungs import bits_of
from .lifetime import KeptWhileConnected

Record = dict[str, Any]

_WAITING = 4096
"""Messages that may wait for the window. Past that the oldest go."""
_PERIOD = 0.5
"""Seconds over which frames are summed up."""
_WARNING_SECONDS = 5
_SWITCH_SECONDS = 3e-4
_NAMES = {"a": "A", "b": "B", "relay": "relay"}
_COLOUR_OF = dict(zip(("a", "b", "relay"), COLOURS, strict=False))
_MODES = {
    "aligned": "Aligned",
    "pnc": "Both ends at once",
    "hpnc": "H-PNC",
    "overlay": "In turns with overlays",
    "turns": "In turns",
    "idle": "Idle",
}
_KEPT_SUMS = 8192
"""Those of a few frames, since a dense grid has few near its middle."""
_FLOWS = {
    ("b", "bytes"): "A→B",
    ("a", "bytes"): "B→A",
    ("relay", "bytes"): "A→R",
    ("a", "bytes_relay"): "R→A",
}


def _bits_a_symbol(frame: Record) -> float:
    """Of information. The name of a lattice or of overlaid turns does not tell."""
    if "bits_a_symbol" in frame:
        return float(frame["bits_a_symbol"])
    modulations, _, rate = frame["rung"].partition(" ")
    bits = sum(bits_of(name.removeprefix("h")) for name in modulations.split("-"))
    return bits * float(Fraction(rate or 1))


class link_monitor(KeptWhileConnected, gr.basic_block):
    """Draws what the ports "frames" and "status" of one or more radio nodes say. `widget` is its
    QWidget. A slow window loses messages, and never holds a node up."""

    def __init__(self) -> None:
        super().__init__("pnc_link_monitor", None, None)
        # While the window is drawn, a node waits this long each time that it needs the lock.
        sys.setswitchinterval(min(sys.getswitchinterval(), _SWITCH_SECONDS))
        self.widget = window = Window(self.redraw)
        self._waiting: deque[tuple[Callable[[Record], None], pmt.pmt_base]] = deque(maxlen=_WAITING)
        for port, handler in (("frames", self._keep_frame), ("status", self._keep_status)):
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)
        self._snrs = Chart(window.add_plot("SNR (dB)", 0, 0), (0, 10))
        self._rungs = Chart(window.add_plot("Rung (bits a symbol)", 1, 0), (0, 2))
        self._goodput = Chart(window.add_plot("Goodput (kbit/s)", 0, 1), (0, 100))
        self._errors = Chart(window.add_plot("Frames with errors (%)", 1, 1), (0, 10))
        self._plane_plot = window.add_plot("Fade state and the map used", 0, 2, rows=2)
        self._grid_plot = window.add_plot("Both ends on one grid", 0, 3, rows=2)
        self._plane, self._grid = FadePlane(self._plane_plot), GridPlane(self._grid_plot)
        window.plots.removeItem(self._grid_plot)
        self._shows_grid, self._sums = False, deque[complex](maxlen=_KEPT_SUMS)
        window.plots.setMinimumSize(820, 400)
        window.headline.setText("Waiting for the first frame")
        self._frames: dict[str, list[Record]] = {}
        self._statuses: dict[str, Record] = {}
        self._warnings: dict[str, float] = {}
        self._shared: deque[Record] = deque(maxlen=40)
        self._latest: Record = {}
        self._now = 0.0

    def _keep_frame(self, message: pmt.pmt_base) -> None:
        self._waiting.append((self._on_frame, message))

    def _keep_status(self, message: pmt.pmt_base) -> None:
        self._waiting.append((self._on_status, message))

    def redraw(self) -> None:
        for _ in range(len(self._waiting)):
            take, message = self._waiting.popleft()
            # What does not come from a node is not drawn.
            with contextlib.suppress(KeyError, TypeError, ValueError, IndexError):
                record = pmt.to_python(message)
                self._now = max(self._now, record["time"])
                take(record)
        for chart in (self._snrs, self._rungs, self._goodput, self._errors):
            chart.draw(self._now)
        self._warnings = {
            text: at for text, at in self._warnings.items() if at > self._now - _WARNING_SECONDS
        }
        self.widget.warning.setText("; ".join(self._warnings))
        if self._latest:
            self._show_headline()

    def _on_frame(self, record: Record) -> None:
        node = record["node"]
        if "fade_state" in record:
            self._shared.append(record | {"fade_state": complex(record["fade_state"])})
        self._sums.extend(record.pop("sums", ()))
        if node == "relay" or self._latest.get("node") != "relay":
            self._latest = record
        frames = self._frames.setdefault(node, [])
        if frames and (span := record["time"] - frames[0]["time"]) >= _PERIOD:
            self._sum_up(node, frames, span)
            frames.clear()
        frames.append(record)

    def _sum_up(self, node: str, frames: list[Record], span: float) -> None:
        now, colour = frames[-1]["time"], _COLOUR_OF[node]
        for sender in _NAMES:
            snrs = [frame[f"snr_{sender}"] for frame in frames if f"snr_{sender}" in frame]
            # Each link is drawn once, as the relay hears it if that is known.
            if snrs and (node == "relay" or "relay" not in self._frames):
                end = node if sender == "relay" else sender
                self._snrs.add(_NAMES[end], now, sum(snrs) / len(snrs), _COLOUR_OF[end])
        usual = max(frames, key=lambda frame: frame["bits"])
        self._rungs.add(f"at {_NAMES[node]}", now, _bits_a_symbol(usual), colour)
        spoilt = 100 * sum(frame["lost"] > 0 for frame in frames) / len(frames)
        self._errors.add(f"at {_NAMES[node]}", now, spoilt, colour)
        if self._statuses.keys() <= {"relay"} and self._frames.keys() == {"relay"}:
            bits = sum(frame["bits"] for frame in frames)
            self._goodput.add("decoded at the relay", now, bits / span / 1e3, colour)

    def _on_status(self, status: Record) -> None:
        node, now = status["node"], status["time"]
        before, self._statuses[node] = self._statuses.get(node), status
        for place, ((receiver, counter), name) in enumerate(_FLOWS.items()):
            if before and receiver == node and status.get(counter) and now > before["time"]:
                rate = 8 * (status[counter] - before[counter]) / (now - before["time"])
                self._goodput.add(name, now, rate / 1e3, COLOURS[place])
        if "warning" in status:
            self._warnings[f"At {_NAMES[node]}: {status['warning']}"] = now

    def _show_grid(self, is_aligned: bool) -> None:
        """It takes the place of the fade states."""
        if is_aligned != self._shows_grid:
            self._shows_grid, plots = is_aligned, self.widget.plots
            plots.removeItem(self._plane_plot if is_aligned else self._grid_plot)
            plots.addItem(self._grid_plot if is_aligned else self._plane_plot, 0, 2, rowspan=2)
        if is_aligned:
            self._grid.draw(self._sums)

    def _show_headline(self) -> None:
        frame, relay = self._latest, self._statuses.get("relay", {})
        if frame["node"] != "relay":
            text = f"Downlink {frame['rung']}"
        elif "mode" in relay:
            text = f"{_MODES[relay['mode']]}: up {relay['rung']}, down {relay['downlink']}"
        else:
            text = f"Uplink {frame['rung']}"
        if "map" in frame:
            text += f", map {frame['map']}"
        if frame.get("rotated"):
            text += ", B rotates"
        if relay.get("mode") == "hpnc":
            text += "".join(f", λ{n} = {relay.get(f'lambda{n}', '-')}" for n in "12")
        if "overlay" in relay:
            text += f", on top {relay['overlay']}"
        if relay.get("mode") == "aligned":
            text += f", phase error {relay.get('phase_error', 0):.1f}°"
        self.widget.headline.setText(text)
        self._show_grid(frame["rung"].startswith("lattice") and bool(self._sums))
        if "modulations" in frame and self._shared:
            # While B rotates, every word meets all phases, and no region is its own.
            self._plane.draw(
                None if frame.get("rotated") else frame["modulations"],
                [each["fade_state"] for each in self._shared],
                [each.get("map") for each in self._shared],
            )
