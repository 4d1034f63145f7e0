"""Which rungs the links can carry."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....support import checks
from ....support.checks import Floats
from ..wire.messages import MOST_ATTENUATION
from ..wire.rungs import Rung

Link = tuple[str, str]
""""uplink" or "downlink", and the end."""


@dataclass(frozen=True)
class Measurement:
    """What one burst of an end has shown. SNRs are in dB, for that end at full power."""

    end: str
    seconds: float
    """The relay's time."""
    uplink: Floats
    """Of every fourth carrier."""
    downlink: Floats
    """As the end last heard the relay: of four quarters of the carriers, from the worst."""
    phases: Floats | None = None
    """Only with B's part of a shared slot: samples of the phase of h_b / h_a within the burst."""


@dataclass(frozen=True)
class Outcome:
    """What became of a frame of data. It follows the `Measurement` of the burst that told of it."""

    direction: str
    """"uplink" or "downlink"."""
    ends: str
    """"a" or "b", or "ab" for a shared slot."""
    rung: Rung
    share_lost: float
    """Of its cells. An end reports only none, some or most, which count as 0, 0.1 and 0.75."""


@dataclass(frozen=True)
class Rates:
    """A rate control's choice. A rung may be given by its name, and is then made a `Rung`."""

    uplink: Mapping[str, Rung]
    """For "a" and for "b", each in a slot of its own."""
    downlink: Mapping[str, Rung]
    """To "a" and to "b". What both need goes at the slower."""
    pairs: Sequence[Rung] = ()
    """Those that would work for both ends at once. The scheduler takes one if that is faster."""
    must_pair: bool = False
    """Asks the scheduler to take one even if it is not."""
    unrotated: Collection[Rung] = ()
    """The pairs in which B is not to rotate its symbols, whatever their rates."""
    attenuations: Mapping[str, int] = field(default_factory=dict)
    """By end, in whole dB up to 31, in shared slots."""
    light_heads: Collection[Link] = ()
    """The links, such as ("uplink", "a"), that have the 4 dB or so which a light head needs."""
    layered_uplink: Rung | None = None
    layered_downlink: Rung | None = None
    """H-PNC's, if one works."""
    steadiness: float = 1.0
    """From 0.1 to 1. Cycles are shorter by this factor, so that losses are repaired sooner."""
    is_fading: bool = False
    """Tells the relay to expect lost bursts, and to plan less of the downlink ahead."""

    def __post_init__(self) -> None:
        for name in ("uplink", "downlink"):
            given = getattr(self, name)
            if not isinstance(given, Mapping) or given.keys() != {"a", "b"}:
                raise ValueError(f'{name} must have a rung for "a" and for "b", not {given!r:.60}')
            self._set(name, {end: _rung(name, rung, 1) for end, rung in given.items()})
        for name in ("pairs", "unrotated"):
            if isinstance(getattr(self, name), str):
                raise ValueError(f"{name} must be a list of rungs")
            rungs = [Rung.named(rung) for rung in getattr(self, name)]
            # B may hold its phase in H-PNC's slots too.
            may_layer = name == "unrotated"
            self._set(name, [_rung(name, it, 2, may_layer and bool(it.layer)) for it in rungs])
        for name, senders in (("layered_uplink", 2), ("layered_downlink", 1)):
            if getattr(self, name) is not None:
                self._set(name, _rung(name, getattr(self, name), senders, is_layered=True))
        less = {end: self.attenuations.get(end, 0) for end in "ab"}
        self._set(
            "attenuations",
            {e: checks.whole("an attenuation", less[e], 0, MOST_ATTENUATION) for e in less},
        )
        self._set("light_heads", frozenset(self.light_heads))
        checks.real("steadiness", self.steadiness, 0.1, 1)

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def needs_robust_heads(self, direction: str, ends: str) -> bool:
        return any((direction, end) not in self.light_heads for end in ends)

    def is_rotated(self, pair: Rung) -> bool:
        return all(rung.modulations != pair.modulations for rung in self.unrotated)


def _rung(place: str, given: str | Rung, senders: int, is_layered: bool = False) -> Rung:
    rung = Rung.named(given)
    if len(rung.modulations) != senders or bool(rung.layer) != is_layered:
        raise ValueError(f"the rung {rung} cannot stand in {place}")
    return rung


class RateControl:
    """Subclass it, and give an instance to the relay of an adaptive link as `rate_control`."""

    def measure(self, measurement: Measurement) -> None:
        """Called for each burst that the relay hears."""

    def report(self, outcome: Outcome) -> None:
        """Called for each frame of data, on the uplink or the downlink."""

    def upset(self) -> None:
        """Called when an end has lost its timing, which will cost a few frames."""

    def choose(self) -> Rates:
        """Called for each cycle, also before any end has been heard. The choice is on the air
        about 0.1 s later."""
        raise NotImplementedError("a rate control must have the method choose")
