"""The relay's decoder for a slot that both ends share."""

from collections.abc import Callable

import numpy as np

from ....codes import Code
from ....relaying.plans import full_state_plan
from ....relaying.relay import PlannedDecoder
from ....support.checks import Samples
from ..wire.rungs import Rung, Shape, bits_of
from .fast_decoders import FastDecoders, Words
from .maps import can_cancel, network_demapper, own_masks, plain_masks
from .modulation import mix_rows, padded
from .shapes import demapper, mapper, points_of

_MOST_JOINT_BITS = 4
"""Past 16 states the joint decoder is too slow for the link."""
_JOINT_FAILURES = 2
"""After so many in one burst, the relay saves its time."""

Method = Callable[[Code, Rung, Samples], Words]


class StagedDecoder:
    """The fast decoder tries the network-coded bits alone, and the ends one after the other. Only
    words that fail both go to the joint decoder, which is some ten times slower."""

    def __init__(self, iterations: int) -> None:
        self._iterations, self._fast = iterations, FastDecoders(iterations)
        self._joint: dict[tuple[Code, tuple[Shape, ...]], PlannedDecoder] = {}
        self._methods: dict[tuple[Shape, ...], list[Method]] = {}

    def decode(self, code: Code, rung: Rung, seen: Samples) -> Words:
        """`seen` is y, h_a and h_b, by word."""
        pair = rung.modulations
        usual: list[Method] = [self._decode_xor, self._cancel]
        first, *others = methods = self._methods.setdefault(pair, usual[: 1 + can_cancel(pair)])
        bits, converged = first(code, rung, seen)
        for method in others:
            if (failed := np.flatnonzero(~converged)).size:
                bits[failed], converged[failed] = method(code, rung, seen[:, failed])
                if 2 * converged[failed].sum() > converged.size:
                    methods.reverse()
        tries = _JOINT_FAILURES * (sum(map(bits_of, pair)) <= _MOST_JOINT_BITS)
        for word in np.flatnonzero(~converged):
            if tries:
                y, h_a, h_b = padded(seen[:, word], code.n)
                out = self._joint_decoder(code, pair).decode(y, h_a, h_b, 1)
                bits[word], converged[word] = out.bits, out.converged
                tries -= not out.converged
        return bits, converged

    def _decode_xor(self, code: Code, rung: Rung, seen: Samples) -> Words:
        y, h_a, h_b = seen.reshape(3, -1)
        llrs = network_demapper(rung.modulations, plain_masks(rung.modulations)).llrs(
            y, h_a, h_b, 1
        )
        return self._fast.decode(code, mix_rows(rung, llrs, -1), seen.shape[-1])

    def _cancel(self, code: Code, rung: Rung, seen: Samples) -> Words:
        """Decodes the stronger end under the weaker, takes it away, and decodes that."""
        (y, *gains), pair, length = seen.reshape(3, -1), rung.modulations, seen.shape[-1]
        strong = int(np.argmax([np.vdot(h, h).real for h in gains]))
        llrs = network_demapper(pair, own_masks(pair, strong)).llrs(y, gains[0], gains[1], 1)
        first, is_first_good = self._fast.decode(code, llrs, length)
        coded = code.encode(first)[..., :length].swapaxes(0, 1).reshape(len(llrs), -1)
        rest = y - gains[strong] * mapper(pair[strong]).map(coded)
        llrs = demapper(pair[1 - strong]).llrs(rest, gains[1 - strong], 1)
        second, is_second_good = self._fast.decode(code, llrs, length)
        fewer, more = sorted((first, second), key=np.size)
        more[:, : fewer.shape[1]] ^= fewer
        return more, is_first_good & is_second_good

    def _joint_decoder(self, code: Code, pair: tuple[Shape, ...]) -> PlannedDecoder:
        if (code, pair) not in self._joint:
            plan = full_state_plan(
                (points_of(pair[0]), points_of(pair[1])), {1: list(plain_masks(pair))}
            )
            self._joint[code, pair] = PlannedDecoder(code, plan, self._iterations)
        return self._joint[code, pair]
