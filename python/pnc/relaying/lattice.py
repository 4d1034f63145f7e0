"""Lattice-coded PNC: compute-and-forward by Construction A, for ends whose signals are aligned."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..codes.base import Code, decoder_options, native_code
from ..support import checks
from ..support.checks import Bits, Floats, Samples
from ..support.pickling import Rebuilt

MAX_LEVELS = 32


class LatticeDecoded(NamedTuple):
    """`integers`, of shape (2, n), are modulo the levels. `messages`, of shape (2, k), belong to
    their lowest bits, and `converged` speaks of those alone: nothing checks the upper bits."""

    integers: NDArray[np.uint8]
    messages: Bits
    iterations: int
    converged: bool


class Lattice(Rebuilt):
    """Frames of `n` symbols, whose two axes each have an even number of `levels`, up to 32.

    An axis carries the integer c + 2z. Its c are a codeword of `code`, and z is uncoded, so the sum
    of two frames modulo `levels` is a frame again. A frame holds `bits` bits, and neighbouring
    points of its symbols are `spacing` apart.

    >>> from gnuradio import pnc
    >>> lattice = pnc.Lattice(pnc.RaCode(k=4), levels=4)
    >>> a, b = np.random.default_rng(0).integers(0, 2, (2, lattice.bits))
    >>> y = lattice.modulate(lattice.encode(a)) + lattice.modulate(lattice.encode(b))
    >>> sums = pnc.LatticeDecoder(lattice).decode(y, h_a=1, h_b=1, noise_var=0.01)
    >>> bool((lattice.subtract(sums, a) == b).all())
    True
    """

    def __init__(self, code: Code, levels: int = 4) -> None:
        self.code, self.levels = code, checks.whole("levels", levels, 2, MAX_LEVELS)
        if self.levels % 2:
            raise ValueError(f"levels must be even, so that a sum keeps its parity, not {levels}")
        self._native = _native.Lattice(native_code(code), self.levels)
        self.n, self.bits, self.spacing = code.n, self._native.bits, self._native.spacing
        self._made_by(Lattice, code, levels)

    def _checked_bits(self, name: str, bits: ArrayLike) -> Bits:
        return checks.shaped(name, checks.bits(name, bits), (self.bits,))

    def _checked_integers(self, integers: ArrayLike) -> NDArray[np.uint8]:
        values = checks.shaped("integers", checks.numeric("integers", integers, "iu"), (2, self.n))
        if values.min() < 0 or values.max() >= self.levels:
            raise ValueError(f"integers must be from 0 to {self.levels - 1}")
        return values.astype(np.uint8)

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """The integers of the real axis and of the imaginary one, of shape (2, n)."""
        return self._native.encode(self._checked_bits("bits", bits))

    def modulate(self, integers: ArrayLike) -> Samples:
        """Symbols whose mean energy is 1 if all integers are equally likely."""
        return self._native.modulate(self._checked_integers(integers))

    def subtract(self, sums: LatticeDecoded, own: ArrayLike) -> Bits:
        """The other end's bits, from a decoded sum and this end's `own`."""
        checks.instance("sums", sums, LatticeDecoded)
        messages = checks.words("messages", sums.messages, 2, self.code.k)
        integers = self._checked_integers(sums.integers)
        return self._native.subtract(integers, messages, self._checked_bits("own", own))


class LatticeDecoder(Rebuilt):
    """Decodes the sum of two ends' frames at the relay, or with one gain a single frame at an end.

    The relay divides by the mean of the two gains, and counts their difference as noise. It decodes
    the sums' lowest bits, and then takes the likeliest sum with that bit.
    """

    def __init__(
        self,
        lattice: Lattice,
        iterations: int = 20,
        schedule: str = "sweep",
        early_stop: bool = True,
        arithmetic: str = "float",
    ) -> None:
        self.lattice = checks.instance("lattice", lattice, Lattice)
        options = decoder_options(iterations, schedule, early_stop, arithmetic)
        self._alone, self._both = (
            _native.LatticeDecoder(lattice._native, senders, options) for senders in (1, 2)
        )
        self._lock = threading.Lock()
        self._made_by(LatticeDecoder, lattice, iterations, schedule, early_stop, arithmetic)

    def _seen(
        self, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike | None, noise_var: float
    ) -> tuple[Samples, Samples, Samples, float]:
        n = self.lattice.n
        first = checks.gain("h_a", h_a, n)
        second = first if h_b is None else checks.gain("h_b", h_b, n)
        return checks.samples("y", y, (n,)), first, second, checks.positive("noise_var", noise_var)

    def llrs(
        self, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike | None = None, noise_var: float = 1
    ) -> Floats:
        """log P(even)/P(odd) of each integer, of shape (2, n), cut off at 40."""
        native = self._alone if h_b is None else self._both
        with self._lock:
            return native.llrs(*self._seen(y, h_a, h_b, noise_var))

    def decode(
        self, y: ArrayLike, h_a: ArrayLike, h_b: ArrayLike | None = None, noise_var: float = 1
    ) -> LatticeDecoded:
        """y has the shape (n,), and a gain is a scalar or the same."""
        native = self._alone if h_b is None else self._both
        with self._lock:
            return LatticeDecoded(*native.decode(*self._seen(y, h_a, h_b, noise_var)))
