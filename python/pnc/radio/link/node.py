"""What the relay and the ends have in common."""

import logging
from dataclasses import dataclass
from typing import Any

from ...support.checks import Samples
from ..ofdm.receivers import Arrival
from .profile import Profile

log = logging.getLogger("gnuradio.pnc")


@dataclass(frozen=True)
class Burst:
    """`start` counts on the node's own received samples."""

    start: int
    samples: Samples


class Node:
    """Takes received samples chunk by chunk, and answers with bursts that start at least
    `profile.lead_samples` after that chunk began. It knows nothing of radios or wall clocks."""

    def __init__(self, profile: Profile, role: str, counters: list[str]) -> None:
        self.profile, self.role = profile, role
        self.now = self._before_restarts = 0
        self.counters = dict.fromkeys([*counters, "frame_errors", "unknown_version"], 0)
        self.readings: dict[str, Any] = {}

    def process(self, chunk: Samples) -> list[Burst]:
        raise NotImplementedError

    def restart(self) -> None:
        """The radio counts its samples from 0 again. Messages and counters stay."""
        self._before_restarts += self.now
        self.now = 0

    @property
    def seconds(self) -> float:
        return (self._before_restarts + self.now) / self.profile.rate

    def status(self) -> dict[str, Any]:
        return {"node": self.role, "time": round(self.seconds, 3), **self.readings, **self.counters}

    def _note(self, name: str, arrival: Arrival) -> None:
        self.readings[f"snr_{name}"] = round(arrival.snr, 1)
        self.readings[f"offset_{name}"] = round(arrival.offset * self.profile.rate)

    def _count_problem(self, counter: str, problem: str) -> None:
        self.counters[counter] += 1
        if self.readings.get("problem") != problem:
            log.warning("%s: %s", self.role, problem)
        self.readings["problem"] = problem
