"""How the bits are split, and the constellations and maps that go with it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..signals.constellations import gray_levels
from ..support import checks

Shape = Callable[[float], ArrayLike]
"""From lambda to points in label order, at any scale."""

FLOWS: tuple[str, ...] = ("ab", "ba", "ar", "ra")
_TABLE_I = ((0, 1, 1, 3, 2, 0, 3, 2), (0, 2, 1, 0, 2, 3, 3, 1))


def layered_qam(base: int, extra: int, ratio: float, mirrored: bool = True) -> ArrayLike:
    """Bits go to the imaginary and the real axis in turn. `ratio` spreads the clusters of the
    first `base` bits; 1 is plain QAM. Mirrored clusters give Gray labels."""
    labels, points = np.arange(2 ** (base + extra)), np.zeros(2 ** (base + extra), complex)
    for axis, unit in enumerate((1j, 1)):
        places = range(axis, base + extra, 2)
        parts = [[p for p in places if p < base], [p for p in places if p >= base]]
        outer, inner = (
            sum(
                ((labels >> base + extra - 1 - p & 1) << i for i, p in enumerate(part[::-1])),
                0 * labels,
            )
            for part in parts
        )
        is_odd = np.array([label.bit_count() % 2 for label in outer.tolist()])
        offset = gray_levels(len(parts[1]))[inner] * (1 - 2 * is_odd * mirrored)
        points += unit * (ratio * 2 ** len(parts[1]) * gray_levels(len(parts[0]))[outer] + offset)
    return points


def _qpsk(labeling: int, ratio: float) -> ArrayLike:
    """(+-d1, +-d2), and lambda = d2 / d1."""
    order = {1: [0, 1, 3, 2], 2: [0, 1, 2, 3], 3: [0, 3, 1, 2]}[labeling]
    return np.asarray(layered_qam(1, 1, ratio))[order]


def _constellation_1(d2: float) -> ArrayLike:
    """4/8-QAM, with d1 = 1."""
    x = np.array([-d2, -1, d2, d2, -d2, -d2, d2, 1])
    return x + 1j * np.array([d2, d2, d2, 1, -d2, -1, -d2, -d2])


def _constellation_2(d2: float) -> ArrayLike:
    """2/8-QAM, with d1 = 1."""
    return (gray_levels(1)[:, None] + 0.5j * d2 * gray_levels(2)).ravel()


def _plain(bits: int) -> Shape:
    return lambda ratio: gray_levels(1) if bits == 1 else layered_qam(bits, 0, 1)


@dataclass(frozen=True)
class Variant:
    """`ar`, `ab` and `ba` are bits per uplink symbol, and `ra` bits per broadcast slot. A table
    gives S_n by S_ab * 2^ba + S_ba."""

    ar: int
    ab: int
    ba: int
    ra: int
    source: Shape
    relay: Shape
    tables: Sequence[Sequence[int]]
    by_sector: bool = False

    @property
    def bits_n(self) -> int:
        return max(map(max, self.tables)).bit_length()

    @property
    def slots(self) -> int:
        """Of the broadcast."""
        return -(-self.bits_n // self.ba)

    @property
    def words(self) -> dict[str, int]:
        """Each flow's bits in one uplink symbol and its broadcast."""
        return {"ab": self.ab, "ba": self.ba, "ar": self.ar, "ra": self.ra * self.slots}

    @property
    def points_b(self) -> ArrayLike:
        return _plain(self.ba)(1)


def linear_tables(ab: int, ba: int) -> list[list[int]]:
    return [
        [
            sum((mask & pair).bit_count() % 2 << i for i, mask in enumerate(masks[::-1]))
            for pair in range(2 ** (ab + ba))
        ]
        for masks in _native.linear_maps(ab, ba)
    ]


def _general(m: int, n: int, k: int) -> Variant:
    if not (m > n >= 1 and 1 <= k < m and m + n <= 6):
        raise ValueError(
            f"the split {m}-{n}-{k} is impossible: it needs m > n >= 1, 1 <= k < m and m + n <= 6"
        )
    source = partial(layered_qam, m - k, k, mirrored=False)
    return Variant(m - k, k, n, m - n, source, partial(layered_qam, n, m - n), linear_tables(k, n))


_XOR = ((0, 1, 1, 0),)
_NAMED = {
    "qpsk-bpsk": Variant(1, 1, 1, 1, partial(_qpsk, 1), partial(_qpsk, 2), _XOR),
    "qpsk-bpsk-2": Variant(1, 1, 1, 1, partial(_qpsk, 2), partial(_qpsk, 2), _XOR),
    "qpsk-bpsk-3": Variant(1, 1, 1, 1, partial(_qpsk, 3), partial(_qpsk, 2), _XOR),
    "8qam-case1": Variant(2, 1, 1, 2, _constellation_1, _constellation_2, _XOR),
    "8qam-case2": Variant(1, 2, 1, 2, _constellation_2, _constellation_2, _TABLE_I, True),
    "16qam-qpsk": _general(4, 2, 2),
    "bpsk-bpsk": Variant(0, 1, 1, 0, _plain(1), _plain(1), _XOR),
    "heterogeneous": Variant(0, 2, 1, 0, _plain(2), _plain(1), linear_tables(2, 1)),
}
VARIANTS = tuple(_NAMED)
VARIANT_HELP: str = f"{', '.join(VARIANTS)}, or m-n-k: m bits at A, n at B, and k from A to B."


def make_variant(
    name: str, relay_bits: int | None = None, maps: Sequence[ArrayLike] | None = None
) -> Variant:
    if isinstance(name, str) and (split := re.fullmatch(r"(\d)-(\d)-(\d)", name)):
        variant = _general(*map(int, split.groups()))
    else:
        variant = _NAMED[checks.choice("variant", name, VARIANTS)]
    if relay_bits is not None and relay_bits != variant.ra:
        ra = checks.whole("relay_bits", relay_bits, 0, variant.ra)
        shape = partial(layered_qam, variant.ba, ra) if ra else _plain(variant.ba)
        variant = replace(variant, ra=ra, relay=shape)
    if maps is not None:
        checks.whole("the number of maps", len(maps), 1, 256)
        tables = [check_map(variant, table).ravel().tolist() for table in maps]
        variant = replace(variant, tables=tables, by_sector=False)
    return variant


def check_map(variant: Variant, table: ArrayLike) -> NDArray[np.int_]:
    """S_n with a row for each S_ab, or for each whole label of A, and a column for each S_ba."""
    rows, columns = 2**variant.ab, 2**variant.ba
    array = checks.numeric("a map", table, "iu")
    checks.shaped("a map", array, (rows, columns), (rows << variant.ar, columns))
    if array.min() < 0 or array.max() > 63:
        raise ValueError("a map's values must be from 0 to 63")
    layers = array.reshape(-1, rows, columns)
    for s_ar, s_ab, s_ba in np.argwhere(layers != layers[0])[:1]:
        raise ValueError(
            f"the map breaks the H-PNC constraint (eq. 4): for S_ab = {s_ab} and S_ba = {s_ba} it "
            f"changes between S_ar = 0 and {s_ar}"
        )
    for known, lines in (("S_ab", layers[0]), ("S_ba", layers[0].T)):
        for value, line in enumerate(lines):
            if len(set(line)) < len(line):
                raise ValueError(
                    f"the map breaks the Latin square constraint (eq. 3): for {known} = {value} "
                    f"it gives {line.tolist()}"
                )
    return layers[0]
