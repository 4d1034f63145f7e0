"""Our decoder for a slot that both ends share."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from ....codes import Code
from ....relaying.maps import selected
from ....relaying.plans import RULES, relay_plan
from ....relaying.relay import PlannedDecoder, RelayDecoded
from ....support.checks import Bits, Floats, Samples
from ..parts.pair_decoder import PairDecoder, PairWords
from ..wire.rungs import Shape, bits_of
from .fast_decoders import FastDecoders, Words
from .information import information, pair_rate, steady_rate
from .maps import MOST_JOINT_BITS, Masks, can_cancel, maps_under, network_demapper, own_masks
from .modulation import mix_rows
from .shapes import llrs_of, mapped

_JOINT_FAILURES = 2
"""After so many in one burst, the relay saves its time."""
_SWEEPS_BEFORE_EXACT = 6
"""Of the fast joint decoder, where the exact one follows it. A word that needs more lies near the
waterfall, and there the exact one is as fast, and loses fewer."""
_SAMPLED = 512
"""Symbols of a word, which show well enough which map suits it."""
_WORTH_ANOTHER_MAP = 0.01
"""Of information. The plain map puts the fewest cells on the downlink, so it wins near ties."""

Method = Callable[[PairWords, list[int]], list[RelayDecoded]]
"""It decodes the words at these places."""


class StagedDecoder(PairDecoder):
    """The fast binary decoder tries the streams of the most promising map, and the ends one after
    the other. Only words that fail both go to the joint decoder, which is several times slower.

    `mapping`, `decoder` and `arithmetic` are those of a `RelayDecoder`. The rule "distance", and
    any decoder but "full", get all words of up to 16 joint states. With the arithmetic "auto", the
    exact joint decoder gets the words that the fast one does not settle soon.
    """

    def __init__(
        self,
        mapping: str = "adaptive",
        decoder: str = "full",
        iterations: int = 20,
        arithmetic: str = "auto",
    ) -> None:
        self._mapping, self._decoder, self._iterations = mapping, decoder, iterations
        usual = ["float"] if decoder == "three-state" else ["fast", "float"]
        self._arithmetics = usual if arithmetic == "auto" else [arithmetic]
        self._fast = FastDecoders(iterations)
        self._joint: dict[tuple[Code, tuple[Shape, ...], str], PlannedDecoder] = {}
        self._methods: dict[tuple[Shape, ...], list[Method]] = {}

    def rate(
        self, shapes: tuple[Shape, ...], snrs_a: Floats, snrs_b: Floats, phases: Floats | None
    ) -> Floats:
        if not self._takes(shapes):
            return np.zeros(len(snrs_a))
        maps = list(self._maps(shapes).values())
        if phases is None:
            return pair_rate(shapes, snrs_a, snrs_b, maps[0])
        return steady_rate(shapes, snrs_a, snrs_b, phases, maps)

    def _maps(self, pair: tuple[Shape, ...]) -> dict[str, Masks]:
        try:
            maps = maps_under(self._mapping, pair)
        except ValueError:
            # The name is that of a map of another pair, which the profile pins.
            maps = maps_under("adaptive", pair)
        # Only the full decoder can choose, and the others take the XOR as in the simulator.
        return maps_under("xor", pair) if self._decoder != "full" and len(maps) > 1 else maps

    def _takes(self, pair: tuple[Shape, ...]) -> bool:
        if self._decoder == "three-state":
            return pair == ("bpsk", "bpsk")
        return self._decoder == "full" or _has_joint_decoder(pair)

    def decode(self, words: PairWords) -> list[RelayDecoded | None]:
        pair, count = words.shapes, words.seen.shape[1]
        decoded: list[RelayDecoded | None] = [None] * count
        has_joint = _has_joint_decoder(pair) and self._takes(pair)
        if not has_joint or (self._decoder == "full" and self._mapping != "distance"):
            self._try_fast(words, decoded)
        failures = 0
        for place in _undone(decoded) if has_joint else ():
            seen = words.y[place], words.h_a[place], words.h_b[place]
            for arithmetic in self._arithmetics:
                decoded[place] = word = self._joint_decoder(words, arithmetic).decode(*seen, 1)
                if word.converged:
                    break
            failures += not word.converged
            if failures == _JOINT_FAILURES:
                break
        return decoded

    def _try_fast(self, words: PairWords, decoded: list[RelayDecoded | None]) -> None:
        usual: list[Method] = [self._decode_streams]
        if can_cancel(words.shapes):
            usual.append(self._cancel)
        methods = self._methods.setdefault(words.shapes, usual)
        for method in list(methods):
            if not (places := _undone(decoded)):
                return
            tried = method(words, places)
            for place, word in zip(places, tried, strict=True):
                decoded[place] = word
            # What has saved most of these words goes first in the next burst.
            if method != methods[0] and 2 * sum(word.converged for word in tried) > len(decoded):
                methods.reverse()

    def _decode_streams(self, words: PairWords, places: list[int]) -> list[RelayDecoded]:
        maps = self._maps(words.shapes)
        decoded: dict[int, RelayDecoded] = {}
        names = self._promising_maps(words, places)
        for name in set(names):
            own = [place for place, each in zip(places, names, strict=True) if each == name]
            y, h_a, h_b = _seen_at(words, own)
            llrs = network_demapper(words.shapes, maps[name]).llrs(y, h_a, h_b, 1)
            bits, converged = self._decode_fast(words, mix_rows(words.shapes, llrs, -1))
            decoded |= dict(zip(own, _results(bits, converged, name), strict=True))
        return [decoded[place] for place in places]

    def _promising_maps(self, words: PairWords, places: list[int]) -> list[str]:
        """For each word, the one whose worst stream has the most information."""
        maps = self._maps(words.shapes)
        names = list(maps)
        if len(names) == 1 or words.is_rotated:
            return names[:1] * len(places)
        y, h_a, h_b = words.seen[:, places, :_SAMPLED].reshape(3, -1)
        scores = []
        for masks in maps.values():
            llrs = network_demapper(words.shapes, masks).llrs(y, h_a, h_b, 1)
            scores.append(information(llrs, [len(places)]).min(axis=0))
        scores[0] += _WORTH_ANOTHER_MAP
        return [names[best] for best in np.argmax(scores, axis=0)]

    def _cancel(self, words: PairWords, places: list[int]) -> list[RelayDecoded]:
        """Decodes the stronger end under the weaker, takes it away, and decodes that."""
        pair, (y, *gains) = words.shapes, _seen_at(words, places)
        strong = int(np.argmax([np.vdot(h, h).real for h in gains]))
        llrs = network_demapper(pair, own_masks(pair, strong)).llrs(y, gains[0], gains[1], 1)
        first, is_first_good = self._decode_fast(words, llrs)
        coded = words.code.encode(first)[..., : words.seen.shape[-1]]
        rest = y - gains[strong] * mapped(pair[strong], coded.swapaxes(0, 1).reshape(len(llrs), -1))
        llrs = llrs_of(pair[1 - strong], rest, gains[1 - strong])
        second, is_second_good = self._decode_fast(words, llrs)

        rows = [
            *(second if strong else first).swapaxes(0, 1),
            *(first if strong else second).swapaxes(0, 1),
        ]
        name, masks = next(iter(self._maps(pair).items()))
        streams = [reduce(np.bitwise_xor, selected(rows, mask)) for mask in masks]
        return _results(np.stack(streams, axis=1), is_first_good & is_second_good, name)

    def _decode_fast(self, words: PairWords, llrs: Floats) -> Words:
        return self._fast.decode(words.code, llrs, words.seen.shape[-1])

    def _joint_decoder(self, words: PairWords, arithmetic: str) -> PlannedDecoder:
        key = words.code, words.shapes, arithmetic
        if key not in self._joint:
            names = list(self._maps(words.shapes))
            rule = self._mapping if self._mapping in RULES else "adaptive"
            mapping = rule if len(names) > 1 else names[0]
            plan = relay_plan(words.modulations, mapping, self._decoder, among=names)
            iterations = self._iterations
            if arithmetic != self._arithmetics[-1]:
                iterations = min(iterations, _SWEEPS_BEFORE_EXACT)
            self._joint[key] = PlannedDecoder(words.code, plan, iterations, arithmetic=arithmetic)
        return self._joint[key]


def _has_joint_decoder(pair: tuple[Shape, ...]) -> bool:
    return sum(map(bits_of, pair)) <= MOST_JOINT_BITS


def _undone(decoded: list[RelayDecoded | None]) -> list[int]:
    return [place for place, word in enumerate(decoded) if word is None or not word.converged]


def _seen_at(words: PairWords, places: list[int]) -> Samples:
    """y, h_a and h_b of these words, one after another."""
    is_all = len(places) == words.seen.shape[1]
    return (words.seen if is_all else words.seen[:, places]).reshape(3, -1)


def _results(bits: Bits, converged: NDArray[np.bool_], name: str) -> list[RelayDecoded]:
    pairs = zip(bits, converged.tolist(), strict=True)
    return [RelayDecoded(word, 0, is_trusted, name) for word, is_trusted in pairs]
