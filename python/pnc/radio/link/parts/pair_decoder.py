"""From the sum of both ends' signals to network-coded words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....codes import Code
from ....relaying.relay import RelayDecoded
from ....support.checks import Floats, Samples
from ..phy.information import pair_rate
from ..phy.maps import MOST_JOINT_BITS, plain_masks
from ..phy.modulation import padded
from ..wire.rungs import Shape, bits_of


@dataclass(frozen=True)
class PairWords:
    """The words of one shared slot that have one code. Each bit of an end's constellation carries
    a codeword, as a `RelayDecoder` expects. Only with 16QAM at both ends do the codewords move on
    by one bit in every other symbol."""

    code: Code
    modulations: tuple[Samples, Samples]
    """A's points and B's."""
    maps: Mapping[str, Sequence[int]]
    """The network maps that the link can carry, by name, each with a mask for each stream."""
    shapes: tuple[Shape, ...]
    """The constellations' names."""
    seen: Samples
    """y, h_a and h_b, by word, without the symbols that were not sent."""
    is_rotated: bool = False
    """Whether h_b includes B's rotation, which makes all phases equally likely."""

    @cached_property
    def _whole(self) -> Samples:
        return padded(self.seen, self.code.n)

    @property
    def y(self) -> Samples:
        """Of shape (words, code.n), and scaled so that N0 = 1."""
        return self._whole[0]

    @property
    def h_a(self) -> Samples:
        """Like `y`. Symbols that were not sent have zero gains."""
        return self._whole[1]

    @property
    def h_b(self) -> Samples:
        return self._whole[2]


class PairDecoder:
    """Subclass it, and give an instance to the relay of either link as `pair_decoder`."""

    def decode(self, words: PairWords) -> Sequence[RelayDecoded | None]:
        """For each word what a `RelayDecoder` returns, or None to give it up. The `mapping` must be
        one of `words.maps`. The link checks the CRCs."""
        raise NotImplementedError("a pair decoder must have the method decode")

    def rate(
        self, shapes: tuple[Shape, ...], snrs_a: Floats, snrs_b: Floats, phases: Floats | None
    ) -> Floats:
        """The information of a coded bit, from 0 to 1, that it can use with these constellations.

        Rate control asks this. The SNRs are in dB, of shape (cases, carriers), and the answer has
        one value a case. `phases` samples that of h_b / h_a; None means that B rotates. By default
        it is 0 past 16 joint states, and else the better of soft demapping and cancelling.
        """
        if sum(map(bits_of, shapes)) > MOST_JOINT_BITS:
            return np.zeros(len(snrs_a))
        return pair_rate(shapes, snrs_a, snrs_b, plain_masks(shapes))
