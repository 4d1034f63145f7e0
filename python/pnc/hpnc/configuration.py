"""H-PNC on NumPy arrays."""

import threading
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..codes.base import Code, decoder_options, native_code
from ..relaying.broadcast import ENDS, native_end
from ..signals.constellations import Mapper, constellation
from ..support import checks
from ..support.pickling import Rebuilt
from .variants import Shape, linear_tables, make_variant


def _points(shape: Shape, name: str, value: float) -> checks.Samples:
    points = shape(checks.real(name, checks.positive(name, value), 1e-3, 1e3))
    try:
        return constellation(points)
    except ValueError:
        raise ValueError(
            f"at {name} = {value:g} two points of the constellation coincide"
        ) from None


@dataclass(frozen=True)
class HpncReceived:
    """At the relay: the words of S_ar and of S_n, and the index of the map."""

    from_a: checks.Bits
    network: checks.Bits
    map: int


class Hpnc(Rebuilt):
    """One configuration of H-PNC. A frame has `words[flow]` words of `k` bits in each flow.

    `lambda1` shapes A's constellation and `lambda2` the relay's; `pnc.design_hpnc` finds the best.
    `maps` are tables of your own (see `check_map`). With a `code`, every word is encoded, the
    layers are decoded jointly, and the maps are the linear ones.

    >>> link = Hpnc("qpsk-bpsk", 1.8, 1.6, k=2)
    >>> y = 9 * link.map_a(to_relay=[1, 0], to_b=[1, 1]) + 3 * link.map_b([0, 1])
    >>> heard = link.receive(y, 9, 3, 1)
    >>> heard.from_a.tolist(), heard.network.tolist()
    ([[1, 0]], [[1, 0]])
    """

    def __init__(
        self,
        variant: str = "qpsk-bpsk",
        lambda1: float = 1.8,
        lambda2: float = 1.8,
        k: int = 4096,
        relay_bits: int | None = None,
        code: Code | None = None,
        maps: Sequence[ArrayLike] | None = None,
        iterations: int = 20,
        early_stop: bool = True,
    ) -> None:
        split = make_variant(variant, relay_bits, maps)
        if code is not None and split.by_sector:
            tables = np.reshape(linear_tables(split.ab, split.ba), (-1, 2**split.ab, 2**split.ba))
            split = make_variant(variant, relay_bits, list(tables))
        self.variant, self.words, self.code = split, split.words, code
        self.points_a = _points(split.source, "lambda1", lambda1)
        self.points_b = constellation(split.points_b)
        self.points_relay = _points(split.relay, "lambda2", lambda2)
        self._mappers = {"a": Mapper(self.points_a), "b": Mapper(self.points_b)}
        native = None if code is None else native_code(code)
        self.k = checks.whole("k", k, 1, 2**22) if code is None else code.k
        self.n = self.k if code is None else code.n
        self._format = _native.HpncFormat(
            *(self.points_a, self.points_b, self.points_relay, split.ab, split.bits_n),
            *(
                split.tables,
                split.by_sector,
                self.k,
                native,
                decoder_options(iterations, "sweep", early_stop),
            ),
        )
        self._relay = _native.HpncRelay(self._format)
        self._ends = {end: _native.HpncEnd(self._format, native_end(end)) for end in ENDS}
        self._lock = threading.Lock()
        self.length: int = self._format.length
        self._made_by(
            Hpnc,
            variant,
            lambda1,
            lambda2,
            k,
            relay_bits,
            code,
            deepcopy(maps),
            iterations,
            early_stop,
        )

    def _words(self, flow: str, bits: ArrayLike) -> checks.Bits:
        if not self.words[flow] and not np.size(bits):
            return np.zeros((0, self.k), np.uint8)
        return checks.words(f"the bits of flow {flow}", bits, self.words[flow], self.k)

    def _map(self, end: str, words: checks.Bits) -> checks.Samples:
        return self._mappers[end].map(self.code.encode(words) if self.code else words)

    def map_a(self, to_relay: ArrayLike, to_b: ArrayLike) -> checks.Samples:
        return self._map("a", np.vstack([self._words("ar", to_relay), self._words("ab", to_b)]))

    def map_b(self, to_a: ArrayLike) -> checks.Samples:
        return self._map("b", self._words("ba", to_a))

    def receive(
        self, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike, noise_var: float
    ) -> HpncReceived:
        """Uncoded, the nearest point decides, and the first symbol's gains choose the map."""
        gains = checks.gain("h_a", h_a, self.n), checks.gain("h_b", h_b, self.n)
        seen = checks.samples("y", y, (self.n,)), *gains, checks.positive("noise_var", noise_var)
        with self._lock:
            words, index = self._relay.receive(*seen)
        return HpncReceived(words[: self.variant.ar], words[self.variant.ar :], index)

    def broadcast(self, heard: HpncReceived, to_a: ArrayLike) -> checks.Samples:
        """`length` symbols: the map's header, if there is a choice, and then the slots."""
        return self._relay.modulate(heard.map, heard.network, self._words("ra", to_a))

    def demap(
        self,
        end: str,
        y: ArrayLike,
        h: ArrayLike,
        noise_var: float,
        own: ArrayLike,
        soft: bool = False,
    ) -> tuple[np.ndarray, np.ndarray]:
        """The other end's words and, at A, the relay's; as LLRs if `soft`. `own` is what this end
        sent to the other."""
        demapper = self._ends[checks.choice("end", end, ENDS)]
        seen = checks.samples("y", y, (self.length,)), checks.gain("h", h, self.length)
        known = self._words("ab" if end == "a" else "ba", own)
        with self._lock:
            run = demapper.weigh if soft else demapper.decide
            return run(*seen, checks.positive("noise_var", noise_var), known)
