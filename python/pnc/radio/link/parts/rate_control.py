"""Which rungs the links can carry."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....support import checks
from ....support.checks import Floats
from ..wire.grids import GridRate
from ..wire.messages import MOST_ATTENUATION
from ..wire.rungs import OVERLAYS, Rung, bits_of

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
    walk: float = 0
    """The variance in rad² that the end's phase gained with each sample; 0 in a short burst."""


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
    part: str = ""
    """In a slot with overlays, "turn" or "overlay"."""


@dataclass(frozen=True)
class Overlaid:
    """An end's rungs, or their names, if each end sends on top of the other's turn too."""

    turn: Rung
    overlay: Rung | None = None
    """In BPSK, QPSK or 16QAM. It must get through with the other end's turn as noise."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "turn", _rung("turn", self.turn, 1))
        if self.overlay is not None:
            object.__setattr__(self, "overlay", _rung("overlay", self.overlay, 1))
            if self.overlay.modulations[0] not in OVERLAYS:
                raise ValueError(f"the rung {self.overlay} cannot stand in overlay")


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
    overlaid: Mapping[str, Overlaid] = field(default_factory=dict)
    """For "a" and for "b", or empty. The scheduler takes these if that is faster."""
    is_lean: bool = False
    """Halves the pilots, which a calm channel allows."""
    aligned: GridRate | None = None
    """The relay fills this in for the scheduler, while both ends can send on its grid."""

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
        if self.overlaid and not all(isinstance(self.overlaid.get(e), Overlaid) for e in "ab"):
            raise ValueError('overlaid must have a pnc.Overlaid for "a" and for "b", or be empty')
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

    @property
    def is_lean_overlaid(self) -> bool:
        """Two senders share the pilots, and a quarter of them is too few beyond 16QAM."""
        turns = (each.turn.modulations[0] for each in self.overlaid.values())
        return self.is_lean and all(bits_of(shape) <= bits_of("16qam") for shape in turns)

    def is_rotated(self, pair: Rung) -> bool:
        return all(rung.modulations != pair.modulations for rung in self.unrotated)


def _rung(place: str, given: str | Rung, senders: int, is_layered: bool = False) -> Rung:
    rung = Rung.named(given)
    if len(rung.modulations) != senders or bool(rung.layer) != is_layered or rung.is_aligned:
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
