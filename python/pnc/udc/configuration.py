"""The users and the relay of UDC-based PNC, on NumPy arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..signals.constellations import Modulation, constellation, plain
from ..support import checks
from ..support.pickling import Rebuilt
from .code import MAX_TUPLES, Codebooks, UdcCode

MODES = ("af", "df")
DECISIONS = ("soft", "hard")
DETECTORS = ("auto", "search", "recursion")
ERASED = 255

# This paper sends 0 as -1. The QPSK labelings are the three cases of its section V-A.
LABELINGS = {
    "bpsk": [-1, 1],
    "qpsk": [-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j],
    "qpsk-axes": [1, 1j, -1j, -1],
    "qpsk-natural": [1, 1j, -1, -1j],
}


class UdcRelayed(NamedTuple):
    """At the relay: a row of indices per user, and the symbols to broadcast."""

    indices: checks.Bits
    broadcast: checks.Samples


def make_udc_code(code: UdcCode | Codebooks | int) -> UdcCode:
    if isinstance(code, UdcCode):
        return code
    return UdcCode.for_users(code) if isinstance(code, int | float | np.integer) else UdcCode(code)


def _has_own_axes(points: checks.Samples) -> bool:
    """Whether each bit of a label moves the point at right angles to the other, and as far."""
    if len(points) == 2:
        return True
    low, high, both = points[1:] - points[0]
    return bool(abs(both - low - high) < 1e-6 and abs((low / high) ** 2 + 1) < 1e-6)


class Udc(Rebuilt):
    """One configuration of UDC-based PNC. A frame has `k` codewords from each user.

    `code` is a `UdcCode`, its codebooks, or the number of users. Words are named by their index in
    the user's codebook; a hard decision outside the code gives the index `Udc.ERASED`. A frame
    carries `bits[user]` bits, and takes `n` symbols up and `length` down.

    `modulation` is "bpsk", "qpsk", "qpsk-axes", "qpsk-natural", or 2 or 4 points. `detector` is
    "search", for any gains and up to 65536 tuples; "recursion", which takes all gains as equal; or
    "auto".

    >>> link = Udc(3, k=2)
    >>> y = sum(link.modulate(user, [1, user % 2]) for user in range(3))
    >>> link.recover(0, link.receive(y, [1, 1, 1]).broadcast, 1, own=[1, 0]).tolist()
    [[1, 0], [1, 1], [1, 0]]
    """

    ERASED = ERASED

    def __init__(
        self,
        code: UdcCode | Codebooks | int = 2,
        mode: str = "df",
        decision: str = "soft",
        modulation: Modulation = "bpsk",
        k: int = 4096,
        detector: str = "auto",
    ) -> None:
        self.code = make_udc_code(code)
        self.users, self.k = self.code.users, checks.whole("k", k, 1, checks.MAX_FRAME)
        if isinstance(modulation, str):
            modulation = LABELINGS[checks.choice("modulation", modulation, LABELINGS)]
        points = constellation(modulation)
        self._format = _native.UdcFormat(
            [[int("".join(map(str, word)), 2) for word in book] for book in self.code.codebooks],
            self.code.length,
            self._check_labeling(points),
            points,
            getattr(_native.UdcMode, checks.choice("mode", mode, MODES)),
            checks.choice("decision", decision, DECISIONS) == "soft",
            getattr(_native.UdcMethod, checks.choice("detector", detector, DETECTORS)),
            self.k,
        )
        self._format.validate()
        self.n: int = self._format.n
        self.length: int = self._format.length
        self.bits: list[int] = [self._format.bits(user) for user in range(self.users)]
        self.paper_throughput = self.code.sum_rate * self.code.length * self.k / self.n / 2
        self.throughput = sum(self.bits) / (self.n + self.length)
        self._made_by(Udc, self.code, mode, decision, plain(modulation), k, detector)

    def _check_labeling(self, points: checks.Samples) -> bool:
        """Returns whether the recursion can decode it."""
        if len(points) > 4 or (len(points) == 4 and self.code.length % 2):
            raise ValueError("use BPSK, or QPSK with codewords of even length")
        if _has_own_axes(points):
            return self.code.recursive
        signals = [points[2 * book[:, ::2] + book[:, 1::2]] for book in self.code.codebooks]
        self.code.check_sums([s.astype(complex) for s in signals], "this labeling is")
        return False

    @property
    def can_search(self) -> bool:
        """Whether the relay can decode at unequal gains."""
        return self.code.tuples <= MAX_TUPLES

    def check_user(self, user: int) -> int:
        return checks.whole("user", user, 0, self.users - 1)

    def _indices(self, values: ArrayLike, user: int, *also: int) -> checks.Bits:
        array = checks.shaped("indices", checks.numeric("indices", values, "biu"), (self.k,))
        size = len(self.code.codebooks[self.check_user(user)])
        wrong = ((array < 0) | (array >= size)) & ~np.isin(array, also)
        if wrong.any():
            raise ValueError(f"user {user} has words 0 to {size - 1}, not {array[wrong][0]}")
        return array.astype(np.uint8)

    def pack(self, user: int, bits: ArrayLike) -> checks.Bits:
        """From a frame's bits to indices. With three words, 19 bits go into 12 indices."""
        count = self.bits[self.check_user(user)]
        return self._format.pack(user, checks.words("bits", bits, 1, count))

    def unpack(self, user: int, indices: ArrayLike) -> checks.Bits:
        """Undoes `pack`. An erasure reads as index 0."""
        return self._format.unpack(user, self._indices(indices, user, ERASED))

    def modulate(self, user: int, indices: ArrayLike) -> checks.Samples:
        return self._format.modulate(user, self._indices(indices, user))

    def receive(self, y: ArrayLike, gains: ArrayLike) -> UdcRelayed:
        """The relay. `gains` has, for each user, one gain or one per symbol."""
        rows = checks.samples("gains", gains, (self.users,), (self.users, self.n))
        samples = checks.samples("y", y, (self.n,))
        return UdcRelayed(*self._format.receive(samples, list(rows.reshape(self.users, -1))))

    def recover(self, user: int, y: ArrayLike, h: ArrayLike, own: ArrayLike) -> checks.Bits:
        """Every user's indices, from the broadcast as `user` hears it and its own indices."""
        samples = checks.samples("y", y, (self.length,))
        gain = checks.gain("h", h, self.length)
        return self._format.recover(user, samples, gain, self._indices(own, user))
