"""Relay decoders as data: how joint labels fold into states, and which maps may be chosen.

A stage's state is a list of XORs of joint-label bits, each given as a mask.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from .. import _native
from ..signals.constellations import Modulation, constellation_pair
from ..support import checks
from .maps import NetworkMaps

RULES = {"adaptive": _native.MapRule.posterior, "distance": _native.MapRule.distance}


@dataclass(frozen=True)
class _Stage:
    state: list[int]
    outputs: list[int]
    """For each stream, the mask on the joint label that this stage adds to it."""
    cancels: int = -1
    three_state: bool = False


def _single_bits(mask: int) -> list[int]:
    return [1 << bit for bit in reversed(range(mask.bit_length())) if mask >> bit & 1]


def _one_stream(streams: list[int], stream: int) -> list[int]:
    return [mask if mask == stream else 0 for mask in streams]


def _by_source(streams: list[int], source: int, cancels: int = -1) -> _Stage:
    return _Stage(_single_bits(source), [mask & source for mask in streams], cancels)


# Each takes a map's streams and the masks of all of A's and of B's bits.
_FIXED_MAP_DECODERS: dict[str, Callable[[list[int], int, int], list[_Stage]]] = {
    "full-xor": lambda streams, a, b: [_by_source(streams, a | b)],
    "separate": lambda streams, a, b: [_by_source(streams, bit) for bit in _single_bits(a | b)],
    "separate-two-state": lambda streams, a, b: [
        _Stage([stream], _one_stream(streams, stream)) for stream in streams
    ],
    "separate-four-state": lambda streams, a, b: [
        _Stage([part for part in (stream & a, stream & b) if part], _one_stream(streams, stream))
        for stream in streams
    ],
    "joint-four-state": lambda streams, a, b: [_Stage(streams, streams)],
    "three-state": lambda streams, a, b: [_Stage([a, b], streams, three_state=True)],
    "cancel-a": lambda streams, a, b: [_by_source(streams, a, 0), _by_source(streams, b)],
    "cancel-b": lambda streams, a, b: [_by_source(streams, b, 1), _by_source(streams, a)],
}
DECODERS = ("full", *_FIXED_MAP_DECODERS)


def _fold(state: list[int], label: int) -> int:
    return sum((mask & label).bit_count() % 2 << place for place, mask in enumerate(state[::-1]))


def _native_stage(stage: _Stage, points: Sequence[checks.Samples]) -> _native.Stage:
    labels, states = range(points[0].size * points[1].size), range(2 ** len(stage.state))
    folded = [_fold(stage.state, label) for label in labels]

    def on_state(output: int) -> int:
        return next(
            mask
            for mask in states
            if all(_fold([mask], folded[label]) == _fold([output], label) for label in labels)
        )

    alphabet = _native.Alphabet(*points, len(states), folded, stage.three_state)
    return _native.Stage(alphabet, [[on_state(mask) for mask in stage.outputs]], stage.cancels)


def full_state_plan(
    points: Sequence[checks.Samples],
    maps: dict[int, list[int]],
    rule: _native.MapRule = _native.MapRule.posterior,
) -> _native.RelayPlan:
    """One stage over the joint labels, which chooses among numbered lists of masks."""
    states = points[0].size * points[1].size
    alphabet = _native.Alphabet(*points, states, list(range(states)), False)
    return _native.RelayPlan([_native.Stage(alphabet, list(maps.values()), -1)], list(maps), rule)


def relay_plan(
    modulations: Sequence[Modulation],
    mapping: str,
    decoder: str = "full",
    among: Collection[str] | None = None,
) -> _native.RelayPlan:
    """A rule chooses `among` the maps of these names; by default among all."""
    points = constellation_pair(modulations)
    maps = NetworkMaps(points)
    chooses = isinstance(mapping, str) and mapping in RULES
    if checks.choice("decoder", decoder, DECODERS) == "full" and chooses:
        if among is not None and (isinstance(among, str) or not among):
            raise ValueError(f'among must list some maps, such as ["c1", "c3"], not {among!r}')
        numbered = {maps.number(name): maps.masks(name) for name in among or maps.names}
        return full_state_plan(points, numbered, RULES[mapping])

    try:
        number = maps.number("xor" if chooses else mapping)
    except ValueError as error:
        raise ValueError(f"{error}, or let the relay choose: {', '.join(RULES)}") from None
    streams = maps.masks(maps.names[number - 1])
    if decoder == "full":
        return full_state_plan(points, {number: streams})
    if decoder == "three-state" and maps.streams > 1:
        raise ValueError("the three-state decoder is for BPSK-BPSK only")
    if decoder == "full-xor" and number != maps.number("xor"):
        raise ValueError(f"the decoder full-xor cannot use the map {mapping}; use full")
    all_of_b = points[1].size - 1
    all_of_a = (points[0].size - 1) << maps.bits_b
    stages = _FIXED_MAP_DECODERS[decoder](streams, all_of_a, all_of_b)
    native = [_native_stage(stage, points) for stage in stages]
    return _native.RelayPlan(native, [number], _native.MapRule.posterior)


def power_split(snr_a: float, snr_b: float) -> tuple[float, float]:
    """The received SNRs when two BPSK ends share a power of 2 for successive cancellation.

    The stronger end is decoded first, and both then see the same SINR. For equal SNRs the second
    gets P2 = sigma^2 (sqrt(1 + 2 / sigma^2) - 1), where 1 / sigma^2 = 2 Es/N0.

    >>> [round(snr, 2) for snr in power_split(0, 0)]
    [1.4, -2.09]
    """
    snrs = [checks.real("an SNR in dB", snr, -300, 120) for snr in (snr_a, snr_b)]
    weak, strong = sorted(2 * 10 ** (snr / 10) for snr in snrs)
    slope = 1 + strong / weak
    second = 4 * strong / (slope + math.sqrt(slope**2 + 8 * strong))
    first_db, second_db = (10 * math.log10(x / 2) for x in (second * (1 + second), second))
    return (first_db, second_db) if snr_a >= snr_b else (second_db, first_db)
