"""What every code offers."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..support import checks
from ..support.pickling import Rebuilt

SCHEDULES: tuple[str, ...] = ("sweep", "flooding")
ARITHMETICS: tuple[str, ...] = ("float", "fast")
MAX_ITERATIONS = 10_000


class Code:
    """A binary linear code that encodes `k` bits into `n` transmitted bits."""

    def __init__(self, native: _native.Code) -> None:
        self._native = native

    @property
    def k(self) -> int:
        return self._native.k

    @property
    def n(self) -> int:
        return self._native.n

    def encode(self, bits: ArrayLike) -> checks.Bits:
        """From shape (..., k) to (..., n)."""
        words = checks.bits("bits", bits)
        if words.shape[-1:] != (self.k,):
            raise ValueError(f"bits has shape {words.shape}; its last axis must be k = {self.k}")
        return self._native.encode(words).reshape(*words.shape[:-1], self.n)


def native_code(code: Code) -> _native.Code:
    if not isinstance(code, Code):
        raise ValueError(f"code must be a pnc.RaCode or a pnc.LdpcCode, not {code!r}")
    return code._native


def decoder_options(
    iterations: int, schedule: str, early_stop: bool = True, arithmetic: str = "float"
) -> _native.DecoderOptions:
    return _native.DecoderOptions(
        checks.whole("iterations", iterations, 1, MAX_ITERATIONS),
        getattr(_native.Schedule, checks.choice("schedule", schedule, SCHEDULES)),
        bool(early_stop),
        getattr(_native.Arithmetic, checks.choice("arithmetic", arithmetic, ARITHMETICS)),
    )


@dataclass(frozen=True)
class Decoded:
    """Bits, the iterations that they took, and whether the decoder trusts them. For several
    frames the last two are arrays."""

    bits: checks.Bits
    iterations: Any
    converged: Any


class Decoder(Rebuilt):
    """Sum-product decoding of codewords from LLRs, log P(0)/P(1).

    `arithmetic="fast"` decodes an LDPC code in 8 bits, at a loss of about 0.1 dB. Give it some
    hundreds of frames at a time, unless the code is quasi-cyclic.

    >>> from gnuradio import pnc
    >>> code = pnc.RaCode(k=4)
    >>> pnc.Decoder(code).decode(4.0 - 8.0 * code.encode([1, 0, 1, 1])).bits
    array([1, 0, 1, 1], dtype=uint8)
    """

    def __init__(
        self,
        code: Code,
        iterations: int = 20,
        schedule: str = "sweep",
        early_stop: bool = True,
        arithmetic: str = "float",
    ) -> None:
        options = decoder_options(iterations, schedule, early_stop, arithmetic)
        self._native = _native.BinaryDecoder(native_code(code), options)
        self._lock = threading.Lock()
        self.code = code
        self._made_by(Decoder, code, iterations, schedule, early_stop, arithmetic)

    def decode(self, llrs: ArrayLike) -> Decoded:
        """From shape (n,) to (k,), or from (frames, n) to (frames, k). An infinite LLR is a known
        bit, and NaN an erased one."""
        values, n = checks.numeric("llrs", llrs, "iuf"), self.code.n
        if values.dtype.kind == "u":
            checks.refuse_unsigned("llrs", values)
        if values.ndim not in (1, 2) or values.shape[-1] != n:
            raise ValueError(f"llrs has shape {values.shape}; expected ({n},) or (frames, {n})")
        if values.dtype != np.float32:
            with np.errstate(over="ignore"):
                values = values.astype(np.float32)
        with self._lock:
            if values.ndim == 2:
                return Decoded(*self._native.decode_rows(values))
            bits, outcome = self._native.decode(values)
        return Decoded(bits, outcome.iterations, outcome.converged)
