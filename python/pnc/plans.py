"""Relay decoders as data: how joint labels fold into states, and which maps may be chosen."""

from collections.abc import Sequence

from . import _native
from .constellations import Modulation, constellation_pair
from .maps import NetworkMaps

_RULES = {"adaptive": _native.MapRule.posterior, "distance": _native.MapRule.distance}


def relay_plan(modulations: Sequence[Modulation], mapping: str) -> _native.RelayPlan:
    points_a, points_b = constellation_pair(modulations)
    maps = NetworkMaps((points_a, points_b))
    rule = _RULES.get(mapping) if isinstance(mapping, str) else None
    names = [mapping] if rule is None else maps.names
    try:
        numbers = [maps.number(name) for name in names]
    except ValueError as error:
        raise ValueError(f"{error}, or let the relay choose: {', '.join(_RULES)}") from None
    states = points_a.size * points_b.size
    alphabet = _native.Alphabet(points_a, points_b, states, list(range(states)), False)
    stage = _native.Stage(alphabet, [maps.masks(name) for name in names], -1)
    return _native.RelayPlan([stage], numbers, _RULES["adaptive"] if rule is None else rule)
