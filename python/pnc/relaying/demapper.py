"""From superimposed samples to the LLRs of network-coded bits."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from .. import _native
from ..signals.constellations import Modulation, bits_per_symbol, constellation_pair, plain_pair
from ..signals.demapper import demapped
from ..support import checks
from ..support.pickling import Rebuilt
from .maps import NetworkMaps, xor_masks

MAX_LABELS = 256


class NetworkDemapper(Rebuilt):
    """Soft network demapping, for any pair of modulations up to 16QAM-16QAM.

    If both ends use one linear code, each stream is a noisy codeword of it, for any binary decoder.
    `mapping` is "xor", a map's name (up to 64 joint labels), or a mask for each stream, which picks
    the bits that it XORs from the joint label: A's bits, then B's.

    >>> NetworkDemapper("bpsk-bpsk").llrs([2, 0], h_a=1, h_b=1, noise_var=1).round(1).tolist()[0][1]
    -4.0
    """

    def __init__(
        self,
        modulations: Sequence[Modulation] = ("qpsk", "bpsk"),
        mapping: str | Sequence[int] = "xor",
    ) -> None:
        points = constellation_pair(modulations, MAX_LABELS)
        if isinstance(mapping, str):
            bits = map(bits_per_symbol, points)
            self.masks = (
                xor_masks(*bits) if mapping == "xor" else NetworkMaps(points).masks(mapping)
            )
        else:
            masks = checks.numeric("mapping", mapping).ravel().tolist()
            self.masks = [checks.whole("a mask", mask, 1, MAX_LABELS - 1) for mask in masks]
        self.streams = len(self.masks)
        self._native = _native.Demapper(*points, self.masks)
        self._made_by(NetworkDemapper, plain_pair(modulations), self.masks)

    def llrs(self, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike, noise_var: float) -> checks.Floats:
        """From y = h_a x_a + h_b x_b + n of shape (n,) to log P(0)/P(1) of shape (streams, n).

        A gain is a scalar or (n,). LLRs are cut off near 40, and are 0 where input is not finite.
        """
        return demapped(self._native, y, h_a, h_b, noise_var)
