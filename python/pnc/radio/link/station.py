"""Anything that keeps a cycle on a radio: a node of the link, or of the slots."""

import logging
from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks
from ...support.checks import Samples
from ..ofdm.detection import Chunker
from ..ofdm.receivers import Reception
from .cycle import Cycle
from .wire.faults import Foreign, Replayed, Senseless, UnknownVersion

log = logging.getLogger("gnuradio.pnc")

TAIL = np.zeros(32, np.complex64)
"""A B200 shuts its DAC off with a burst's last sample, while its filters still hold some 18."""

_DISTURBED_SHARE = 0.015
"""Of a burst's symbols. The noise alone seldom makes so many stand out."""
_DISTURBED_BURSTS, _JUDGED_BURSTS = 3, 16
"""So many of the last are worth a warning. Fewer may be the ends' probes, which can collide."""

_COUNTERS: dict[type[ValueError], str] = {
    UnknownVersion: "unknown_version",
    Senseless: "senseless",
    Foreign: "foreign",
    Replayed: "replays",
}


@dataclass(frozen=True)
class Burst:
    """`start` counts on the node's own received samples. A node's bursts end in 32 zeros."""

    start: int
    samples: Samples


class Station:
    """Takes received samples, and answers with bursts about `profile.lead` before they start. It
    knows nothing of radios or wall clocks.

    If it `streams`, its transmitter is late by an unknown time. A change holds from `restart` on.
    """

    def __init__(self, profile: Cycle, role: str, counters: list[str], streams: bool) -> None:
        self.profile, self.role, self.streams = profile, role, streams
        self.now = self._before_restarts = 0
        self.counters = dict.fromkeys(
            [*counters, "frame_errors", "unknown_version", "senseless"], 0
        )
        self.readings: dict[str, Any] = {}
        self._latest: Reception | None = None
        self._were_disturbed: deque[bool] = deque(maxlen=_JUDGED_BURSTS)

    def process(self, chunk: ArrayLike) -> list[Burst]:
        """Takes any number of received samples. No result depends on how they are cut."""
        bursts = []
        for step in self._steps.cut(checks.samples("samples", chunk, (np.size(chunk),))):
            self._listen(step)
            self.now += step.size
            for burst in self._bursts_before(self.now + self.profile.lead_samples):
                bursts.append(Burst(burst.start, np.concatenate([burst.samples, TAIL])))
        return bursts

    def _listen(self, step: Samples) -> None:
        raise NotImplementedError

    def _bursts_before(self, horizon: int) -> list[Burst]:
        raise NotImplementedError

    def restart(self) -> None:
        """The radio counts its samples from 0 again. Messages and counters stay."""
        self._before_restarts += self.now
        self.now, self._steps = 0, Chunker(self.profile.step)

    @property
    def seconds(self) -> float:
        return (self._before_restarts + self.now) / self.profile.rate

    def status(self) -> dict[str, Any]:
        """Readings and counters. `warning` names what most likely spoils reception, if any."""
        status = {"node": self.role, "time": round(self.seconds, 3)} | self.readings | self.counters
        warning = self._latest and self._likely_cause(self._latest)
        return status | {"warning": warning} if warning else status

    def _likely_cause(self, reception: Reception) -> str | None:
        if reception.clipped > 1e-3:
            return "the receiver clips: lower rx_gain"
        # A large carrier offset pushes the outermost carriers into the radio's filter.
        noise = np.pad(reception.noise[3:-3], 3)
        if noise.max() > 10 * np.median(noise):
            waveform, arrival = self.profile.waveform, next(iter(reception.arrivals.values()))
            place = waveform.frequencies[noise.argmax()] / waveform.carriers
            kilohertz = (place + arrival.offset) * self.profile.rate / 1e3
            return f"a tone at {kilohertz:+.0f} kHz: move the carrier, or try lo_offset"
        if self._were_disturbed.count(True) >= _DISTURBED_BURSTS:
            return "bursts of interference, or fast fading"
        return None

    def note(self, reception: Reception) -> None:
        self._latest = reception
        self._were_disturbed.append(reception.disturbed > _DISTURBED_SHARE)
        for name, arrival in reception.arrivals.items():
            self.readings[f"snr_{name}"] = round(arrival.snr, 1)
            self.readings[f"offset_{name}"] = round(arrival.offset * self.profile.rate)

    def accepts(self, fingerprint: int) -> bool:
        """Counts a beacon."""
        if fingerprint != self.profile.fingerprint:
            self.count_problem("foreign", "the relay uses another profile")
            return False
        self.counters["beacons"] += 1
        return True

    def count_fault(self, fault: ValueError | None) -> None:
        """A header that says what cannot be, or with None one that has failed its CRC."""
        if fault is None:
            self.counters["frame_errors"] += 1
        else:
            self.count_problem(_COUNTERS[type(fault)], str(fault))

    def count_problem(self, counter: str, problem: str, count: int = 1) -> None:
        """The first of each counter is logged too."""
        if not self.counters.get(counter):
            log.warning("%s: %s", self.role, problem)
        self.counters[counter] = self.counters.get(counter, 0) + count
        self.readings["problem"] = problem
