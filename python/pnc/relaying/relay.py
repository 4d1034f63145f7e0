"""The relay's decoder, on NumPy arrays."""

import threading
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..codes.base import Code, Decoded, decoder_options, native_code
from ..signals.constellations import Modulation, plain_pair
from ..support import checks
from ..support.pickling import Rebuilt
from .likelihoods import by_antenna, checked_logs
from .maps import map_name
from .plans import relay_plan


@dataclass(frozen=True)
class RelayDecoded(Decoded):
    """`bits` has one row of k network-coded bits per stream of the map `mapping`."""

    mapping: str


class PlannedDecoder:
    """Runs any plan of `gnuradio.pnc.relaying.plans`."""

    def __init__(
        self,
        code: Code,
        plan: _native.RelayPlan,
        iterations: int = 20,
        schedule: str = "sweep",
        early_stop: bool = True,
        arithmetic: str = "float",
    ) -> None:
        options = decoder_options(iterations, schedule, early_stop, arithmetic)
        self._native = _native.RelayDecoder(native_code(code), plan, options)
        self._names = [map_name(number) for number in plan.map_numbers]
        self._lock = threading.Lock()
        self.code = code

    def decode(
        self, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike, noise_var: float
    ) -> RelayDecoded:
        """`y` has shape (n,), a gain is a scalar or (n,), and `noise_var` is `N0 = E|n|^2`.

        With up to four antennas `y` has shape (antennas, n), and the gains broadcast against it.
        A sample or gain that is not finite is an erasure.
        """
        seen = by_antenna(y, h_a, h_b, self.code.n), checks.positive("noise_var", noise_var)
        with self._lock:
            return self._decoded(*self._native.decode(*seen))

    def decode_likelihoods(self, logs: ArrayLike) -> RelayDecoded:
        """From your own channel model or detector. `logs` has shape (n, joint labels): natural
        logarithms, with any offset a row. A joint label is A's label followed by B's bits."""
        rows = checked_logs(logs, self.code.n, self._native.labels)
        with self._lock:
            return self._decoded(*self._native.decode_likelihoods(rows))

    def _decoded(self, bits: checks.Bits, outcome: _native.Outcome) -> RelayDecoded:
        return RelayDecoded(bits, outcome.iterations, outcome.converged, self._names[outcome.map])

    def llrs(self) -> checks.Floats:
        """Shape (streams, k): log P(0)/P(1) of each network-coded bit of the last `decode`."""
        with self._lock:
            return self._native.llrs()

    def posteriors(self) -> checks.Floats:
        """Shape (k, states): each information symbol's distribution after the last `decode`."""
        with self._lock:
            return self._native.posteriors()

    def decisions(self, masks: Sequence[int]) -> checks.Bits:
        """What the last `decode` would have put out for another map, given as its masks."""
        with self._lock:
            return np.array([self._native.decisions(mask) for mask in masks])


class RelayDecoder(PlannedDecoder, Rebuilt):
    """Decodes a network-coded word straight from y = h_a x_a + h_b x_b + n.

    Sum-product decoding over the joint label of both sources (Zhang and Cai, 2018). `mapping` is
    "adaptive" (the map whose posteriors promise the fewest errors), "distance" (the paper's
    rule), "xor", or a map's name. The two rules choose `among` the maps of these names, by default
    all. `schedule="flooding"` is the paper's iteration.

    `decoder` is "full", or one of those that it is compared with (`DECODERS`). These cannot choose
    a map: they use XOR unless `mapping` names another.

    `arithmetic="fast"` works in 8 bits, about twice as fast and at a loss of about 0.1 dB. It
    takes up to 8 states with an RA code of q up to 8, and up to 16 with a quasi-cyclic code.

    >>> from gnuradio import pnc
    >>> code, a, b = pnc.RaCode(k=4), [[0, 1, 1, 0], [1, 1, 0, 0]], [1, 0, 1, 0]
    >>> y = pnc.Mapper("qpsk").map(code.encode(a)) + pnc.Mapper("bpsk").map(code.encode(b)) / 2**0.5
    >>> out = pnc.RelayDecoder(code).decode(y, 1, 2**-0.5, noise_var=0.01)
    >>> out.mapping, out.bits.tolist()
    ('c1', [[0, 1, 1, 0], [0, 1, 1, 0]])
    """

    def __init__(
        self,
        code: Code,
        modulations: Sequence[Modulation] = ("qpsk", "bpsk"),
        mapping: str = "adaptive",
        iterations: int = 20,
        schedule: str = "sweep",
        early_stop: bool = True,
        decoder: str = "full",
        among: Collection[str] | None = None,
        arithmetic: str = "float",
    ) -> None:
        plan = relay_plan(modulations, mapping, decoder, among)
        super().__init__(code, plan, iterations, schedule, early_stop, arithmetic)
        pair = plain_pair(modulations)
        options = mapping, iterations, schedule, early_stop, decoder, among and list(among)
        self._made_by(RelayDecoder, code, pair, *options, arithmetic)
