"""What a block can tell of the real radio around it: how it takes bursts, and whether it lives."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from gnuradio import gr

from ... import _native

SILENCE_SECONDS = 3
"""No radio holds its samples back for so long."""
_LONGEST_PAUSE = 0.5
"""Seconds. After a longer one between two looks it was we who stood still, and not the radio."""


@dataclass(frozen=True)
class RealSink:
    timing: str | None
    """"timed" or "stream", if it is known to take only one."""
    held_back: int = 0
    """Samples that its driver may keep on their way out, until more fill its block."""

    def mark(self, sink: gr.basic_block) -> None:
        """A driver's block tells neither of the two, so its alias carries them to `behind`."""
        sink.set_block_alias(f"pnc_sink{sink.unique_id()}_{self.timing}_{self.held_back}")

    @classmethod
    def behind(cls, block: gr.basic_block) -> "RealSink | None":
        """Of a Python block whose flowgraph has started."""
        for kind, alias in _native.readers_of(block.gateway):
            if alias.startswith("pnc_sink"):
                timing, held_back = alias.split("_")[-2:]
                return cls(timing, int(held_back))
            if "soapy" in kind:
                return cls("stream")
            if "usrp_sink" in kind:
                return cls(None)
        return None


def timing_for(asked: str, sink: RealSink | None) -> str:
    """Raises if what is asked contradicts the radio."""
    needed = sink.timing if sink else None
    if asked == "auto":
        return needed or "timed"
    if (asked, needed) == ("timed", "stream"):
        raise ValueError(
            "this radio's sink ignores time stamps, so it cannot take timed bursts: "
            "set the timing to auto or stream"
        )
    if (asked, needed) == ("stream", "timed"):
        raise ValueError(
            "this radio's sink takes only timed bursts: set the timing to auto or timed"
        )
    return asked


class SilenceWatch:
    """Drivers turn the errors of an unplugged radio into time-outs, which gr-soapy and gr-uhd take
    for ever."""

    def __init__(self, wall: Callable[[], float] = time.monotonic) -> None:
        self._wall = wall
        self.hear()

    def hear(self) -> None:
        self._looked_at, self._silence = self._wall(), 0.0

    def failure(self) -> RuntimeError | None:
        """Ask at least twice a second."""
        now = self._wall()
        self._silence += min(now - self._looked_at, _LONGEST_PAUSE)
        self._looked_at = now
        if self._silence < SILENCE_SECONDS:
            return None
        return RuntimeError(
            f"the radio has given no samples for {SILENCE_SECONDS} s: it was unplugged or has lost "
            "power. Plug it in again, on a port or hub that can supply it, and start anew"
        )
