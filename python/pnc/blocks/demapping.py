"""From samples to LLRs, for any decoder to follow."""

from collections.abc import Sequence

from .. import _native
from ..relaying.demapper import NetworkDemapper
from ..signals.constellations import Modulation
from ..signals.demapper import Demapper
from ..support import checks
from .coding import LENGTH_KEY, check_frame_length


class demapper(_native.demapper):
    """The inverse of `mapper`: from `frame_length` samples y and gains h to that many LLRs,
    log P(0)/P(1), for each bit of the constellation in turn."""

    def __init__(
        self,
        modulation: Modulation,
        frame_length: int,
        noise_var: float = 1,
        length_key: str = LENGTH_KEY,
    ) -> None:
        sizes = 1, check_frame_length(frame_length), checks.positive("noise_var", noise_var)
        super().__init__(Demapper(modulation)._native, *sizes)
        self.set_length_key(length_key)


class network_demapper(_native.demapper):
    """From `frame_length` samples y and gains h_a and h_b to that many LLRs, log P(0)/P(1), for
    each network-coded stream in turn. GNU Radio's own decoders take the opposite sign."""

    def __init__(
        self,
        frame_length: int,
        modulations: Sequence[Modulation] = ("qpsk", "bpsk"),
        mapping: str | Sequence[int] = "xor",
        noise_var: float = 1,
        length_key: str = LENGTH_KEY,
    ) -> None:
        sizes = 2, check_frame_length(frame_length), checks.positive("noise_var", noise_var)
        super().__init__(NetworkDemapper(modulations, mapping)._native, *sizes)
        self.set_length_key(length_key)
