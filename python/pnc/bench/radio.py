"""The radio's nodes, each with all its work: search, estimation, decoding, CRCs and its bursts."""

import time
from typing import Any

import numpy as np

from ..radio.air.conditions import Conditions
from ..radio.air.rig import Rig
from ..radio.link.end import End
from ..radio.link.profile import Profile
from .timing import time_job


class _Recorded:
    """Stands for a node in a rig, and keeps what it was given."""

    def __init__(self, node: Any) -> None:
        self._node = node
        self.calls: list[tuple[str, Any]] = []

    def __getattr__(self, name: str) -> Any:
        def recorded(argument: Any) -> Any:
            self.calls.append((name, argument))
            return getattr(self._node, name)(argument)

        return recorded if name in ("process", "send") else getattr(self._node, name)


def time_nodes(profile: Profile, conditions: Conditions, seconds: float) -> dict[str, float]:
    """Samples a second of CPU time for each role, on a link that is loaded both ways.

    The link runs once. Then each node goes through the same by itself, as on a host of its own,
    and is timed for `seconds` of the air's time once the link is up.
    """
    rig, twin = Rig(profile, conditions), Rig(profile, conditions)
    recorded: dict[str, Any] = {role: _Recorded(node) for role, node in rig.nodes.items()}
    rig.nodes.update(recorded)
    rig.ends.update({end: recorded[end] for end in rig.ends})
    rig.saturate(round(profile.rate / profile.cycle))
    started, before = {role: node.now for role, node in recorded.items()}, rig.delivered
    rig.saturate(max(4, round(seconds * profile.rate / profile.cycle)))
    rates = {}
    for role, node in twin.nodes.items():
        spent = 0.0
        for name, argument in recorded[role].calls:
            is_timed, clock = name == "process" and node.now >= started[role], time.thread_time()
            getattr(node, name)(argument)
            spent += is_timed * (time.thread_time() - clock)
        rates[role] = (node.now - started[role]) / spent
    if not twin.delivered == rig.delivered > before:
        raise RuntimeError("the link that was timed did not carry its data")
    return rates


def time_relay_chain(seconds: float, cycles: int = 40) -> float:
    """The relay of the default profile at (10, 4) dB, for `seconds` or that many cycles. It stays
    for programs written against 1.1."""
    profile = Profile()
    return time_nodes(profile, Conditions(), min(seconds, cycles * profile.cycle / 1e6))["relay"]


def time_search(seconds: float) -> float:
    """Samples a second for an end that hears only noise, and so searches every carrier offset."""
    noise = np.random.default_rng(0).normal(size=(8, 2**16)).astype(np.float32).view(np.complex64)
    return noise.shape[1] / time_job(End(Profile(), "a").process, list(noise), seconds)
