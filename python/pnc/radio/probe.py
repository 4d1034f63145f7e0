"""Measures a real radio, and says what would spoil a link on it."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from gnuradio import gr
from scipy import signal

from ..support.checks import Samples
from .blocks.lifetime import KeptWhileConnected
from .blocks.queued import WORK_DONE
from .blocks.real_radio import SilenceWatch
from .flowgraph import NodeFlowgraph, running
from .link.end import End
from .link.profile import Profile, Radio
from .pacing import RadioClock

LEADS = (0.16, 0.08, 0.04, 0.02, 0.01, 0.005)
_KEPT_SAMPLES = 2**21
_SPECTRUM = 1024
_FULL_SCALE = 0.95


def _decibels(power: float) -> float:
    return round(10 * math.log10(power + 1e-30), 1)


@dataclass(frozen=True)
class Listening:
    """Levels are in dB: `noise` against full scale, `dc` and the `spurs` against the noise."""

    noise: float
    dc: float
    spurs: dict[int, float]
    """By their distance from the carrier in Hz, the strongest first."""
    clipped: float
    losses: int
    load: float
    """The share of one core that a searching end takes."""
    samples: Samples = field(default_factory=lambda: np.zeros(0, np.complex64), repr=False)
    """The last that came."""

    def faults(self) -> list[str]:
        checked = {
            "The receiver clips. Lower rx_gain, or add attenuation.": self.clipped > 1e-4,
            "The receiver gives only silence. Check the port, and raise rx_gain.": self.noise
            < -110,
            "Samples were lost. Lower the rate, or use another USB port.": self.losses > 0,
            "This computer is too slow for the rate. Lower it.": self.load > 0.5,
            "A spur is over 30 dB above the noise. Try another frequency, or an lo_offset.": any(
                level > 30 for level in self.spurs.values()
            ),
        }
        return [advice for advice, applies in checked.items() if applies]


class _Listener(KeptWhileConnected, gr.sync_block):
    def __init__(self, rate: float, count: int) -> None:
        super().__init__("pnc_listener", [np.complex64], None)
        self._count, self.received = count, 0
        self.clock, self.silence = RadioClock(rate), SilenceWatch()
        self.latest = np.zeros(min(count, _KEPT_SAMPLES), np.complex64)

    def work(self, inputs: Sequence[Samples], outputs: Sequence[Samples]) -> int:
        samples = inputs[0][: self._count - self.received]
        self.received += samples.size
        self.clock.read(self.received)
        self.silence.hear()
        end = self.latest.size - (self._count - self.received)
        if end > 0 and samples.size:
            self.latest[max(0, end - samples.size) : end] = samples[-end:]
        return samples.size or WORK_DONE


def listen(source: Any, profile: Profile, seconds: float) -> Listening:
    """Only receives."""
    count = max(round(seconds * profile.rate), 16 * _SPECTRUM)
    graph, listener = gr.top_block(), _Listener(profile.rate, count)
    graph.connect(source, listener)

    def is_done() -> bool:
        if failure := listener.silence.failure():
            raise failure
        return listener.received >= count

    _run(graph, is_done, count / profile.rate)

    samples, end, started = listener.latest, End(profile, "a"), time.thread_time()
    end.process(samples)
    load = (time.thread_time() - started) * profile.rate / samples.size
    mean = samples.mean(dtype=complex)
    frequencies, density = signal.welch(
        samples - mean, 1, "blackmanharris", _SPECTRUM, detrend=False, return_onesided=False
    )
    noise = float(np.median(density)) + 1e-30
    peaks, _ = signal.find_peaks(density, height=10 * noise, distance=8)
    spurs = {
        round(frequencies[peak] * profile.rate): _decibels(
            density.take(range(peak - 4, peak + 5), mode="wrap").sum() / _SPECTRUM / noise
        )
        for peak in sorted(peaks, key=lambda peak: -density[peak])[:5]
    }
    clipped = float(np.mean(abs(samples.view(np.float32)) > _FULL_SCALE))
    dc = _decibels(abs(mean) ** 2 / noise)
    return Listening(_decibels(noise), dc, spurs, clipped, listener.clock.losses, load, samples)


def _run(graph: gr.top_block, is_done: Callable[[], object], seconds: float) -> None:
    with running(graph):
        deadline = time.monotonic() + 10 + 3 * seconds
        while not is_done():
            if time.monotonic() > deadline:
                raise RuntimeError("the radio gives far fewer samples than its rate")
            time.sleep(0.05)


@dataclass(frozen=True)
class Trial:
    lead: float
    faults: int
    """Late bursts, underflows, overflows and lost packets."""
    latency: float | None
    """Seconds from a burst's start to its leak into the receiver, if that was heard."""


def try_leads(profile: Profile, radio: Radio, seconds: float) -> Iterator[Trial]:
    """Transmits a relay's beacons with ever shorter leads, until two in a row have failed."""
    profiles = [dataclasses.replace(profile, lead=min(x, 4e6 / profile.rate)) for x in LEADS]
    failures = 0
    for tried in reversed({each.lead_samples: each for each in reversed(profiles)}.values()):
        trial = _try_lead(tried, radio, seconds)
        yield trial
        if (failures := failures + 1 if trial.faults else 0) == 2:
            return


def _try_lead(profile: Profile, radio: Radio, seconds: float) -> Trial:
    graph = NodeFlowgraph(profile, radio, "relay")

    def is_done() -> bool:
        graph.raise_failure()
        return graph.block.node.seconds > seconds

    _run(graph, is_done, seconds)
    status = graph.block.status()
    faults = sum(status[key] for key in ("late", "underflows", "overflows", "sequence_errors"))
    latency = status["latency"] / profile.rate if "latency" in status else None
    return Trial(profile.lead, faults, latency)
