"""Exact error rates of the two-user pair and of classical PNC, on BPSK with real gains.

A codeword is a point in the plane, and every decision takes the nearest of some points. So each
probability is that of a polygon, which Craig's method (1991) turns into an integral over rays.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..signals.channel import FADINGS, bpsk_error, linear_snr
from ..support import checks
from .code import MAX_USERS, PlainBits, UdcCode
from .configuration import DECISIONS, MODES

Array = NDArray[Any]
RAYS = np.exp(2j * np.pi * (np.arange(360) + 0.5) / 360)


def cell_probabilities(sent: Array, points: Array, tail: Callable[[Array], Array]) -> Array:
    """How often each sent point falls nearest to each of `points`, all as complex numbers.

    `tail(r2)` is the probability that the noise's squared length exceeds r2.
    """
    offsets = points - sent[:, None]
    slopes = 2 * (offsets[:, None] * RAYS[:, None].conj()).real
    gaps = (abs(offsets[:, :, None]) ** 2 - abs(offsets[:, None]) ** 2)[:, None]
    closing = slopes[..., None] - slopes[..., None, :]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = gaps / closing
    enters = np.where(closing > 0, crossings, 0).max(axis=-1)
    leaves = np.where(closing < 0, crossings, np.inf).min(axis=-1)
    return np.where(leaves > enters, tail(enters**2) - tail(leaves**2), 0).mean(axis=-2)


def gain_pairs(faded: bool) -> list[tuple[float, float, float]]:
    """(h1, h2, weight). In fading these give the direction; h1^2 + h2^2 is Gamma(2)."""
    if not faded:
        return [(1, 1, 1)]
    nodes, weights = np.polynomial.legendre.leggauss(40)
    # In two halves, since the error rate peaks where a gain vanishes or the two are equal.
    angles = np.concatenate([nodes + 1, nodes + 3]) * np.pi / 8
    shares = np.tile(weights, 2) * np.pi / 8 * np.sin(2 * angles)
    return list(zip(np.cos(angles), np.sin(angles), shares, strict=True))


def fade_powers(faded: bool) -> tuple[Array, Array]:
    """Values of |h|^2 for one link, and their weights."""
    if not faded:
        return np.ones(1), np.ones(1)
    powers = np.exp(np.arange(-32, 3.5, 0.4))
    return powers, 0.4 * powers * np.exp(-powers)


def _plane(words: Array) -> Array:
    return words @ np.array([1, 1j])[: words.shape[-1]]


class _Exchange:
    """One exchange of two users, as matrices of transition probabilities."""

    def __init__(self, code: UdcCode, snr: float, soft: bool, channel: str) -> None:
        self.snr, self.soft = linear_snr(snr), soft
        self.faded = checks.choice("channel", channel, FADINGS) != "awgn"
        self.books = [2.0 * book - 1 for book in code.codebooks]
        self.words = np.array(list(itertools.product(*self.books)))
        self.sums = self.words.sum(axis=1)
        # What the relay may decide: a tuple of codewords, or with hard decisions any chips.
        chips = itertools.product([-1.0, 1.0], repeat=self.words[0].size)
        self.decisions = self.words if soft else np.reshape(list(chips), (-1, 2, code.length))

    def uplink(self) -> Array:
        """From each tuple to each of `decisions`."""

        def tail(r2: Array) -> Array:
            return (1 + self.snr * r2) ** -2.0 if self.faded else np.exp(-self.snr * r2)

        result = np.zeros((len(self.words), len(self.decisions)))
        for *gains, weight in gain_pairs(self.faded):
            points, where, ties = np.unique(
                _plane(gains @ self.decisions), return_inverse=True, return_counts=True
            )
            cells = cell_probabilities(_plane(gains @ self.words), points, tail)
            # Of decisions that coincide, the relay takes those that are codewords.
            valid = self.tuple_of(self.decisions) >= 0
            takers = np.bincount(where, valid)[where]
            result += (
                weight
                * cells[:, where]
                * np.where(takers, valid / np.maximum(takers, 1), 1 / ties[where])
            )
        return result

    def tuple_of(self, chips: Array) -> Array:
        return _find(chips.reshape(len(chips), -1), self.words.reshape(len(self.words), -1))

    def downlink(self, sent: Array, words: Array, levels: list[float], power: float) -> Array:
        """For each fade, from each sent word to each of `words` and, last, to an erasure."""
        grid = np.array(list(itertools.product(levels, repeat=words.shape[1])))
        points = words if self.soft else grid
        snrs = self.snr / power * fade_powers(self.faded)[0][:, None, None, None]
        cells = cell_probabilities(_plane(sent), _plane(points), lambda r2: np.exp(-snrs * r2))
        return cells @ np.eye(len(words) + 1)[_find(points, words)]

    def af(self, user: int) -> Array:
        """From each of `decisions` to each word of the other user, or an erasure."""
        power = self.sums.var(axis=0).mean()
        to_tuple = self.downlink(self.decisions.sum(axis=1), self.sums, [-2, 0, 2], power)
        others = self.books[1 - user]
        word_of = [*_find(self.words[:, 1 - user], others), -1]
        return (
            np.tensordot(fade_powers(self.faded)[1], to_tuple, 1) @ np.eye(len(others) + 1)[word_of]
        )

    def df(self, user: int, own: Array) -> Array:
        powers, weights = fade_powers(self.faded)
        valid = (self.tuple_of(self.decisions) >= 0)[:, None]
        xors = np.where(valid, -self.decisions.prod(axis=1), -1)
        heard = self.downlink(xors, -own * self.books[1 - user], [-1, 1], 1)
        if not self.soft:
            flipped = bpsk_error(self.snr * powers)[:, None, None]
            heard = heard * np.where(valid, 1 - flipped, flipped)
            heard[..., -1] += np.where(valid, flipped, 1 - flipped)[..., 0]
        return np.tensordot(weights, heard, 1)

    def rates(self, mode: str) -> dict[str, float]:
        uplink = self.uplink()
        wer = ser = 0.0
        for user in range(2):
            owns = self.books[user]
            onward = (
                [self.af(user)] * len(owns) if mode == "af" else [self.df(user, w) for w in owns]
            )
            for words, to_relay, own in zip(
                self.words, uplink, _find(self.words[:, user], owns), strict=True
            ):
                heard = to_relay @ onward[own]
                wrong_chips = np.append((self.books[1 - user] != words[1 - user]).mean(axis=1), 1)
                wer, ser = wer + heard @ (wrong_chips > 0), ser + heard @ wrong_chips
        decided = self.tuple_of(self.decisions)
        wrong = decided != np.arange(len(self.words))[:, None]
        return {
            "wer_relay": float((uplink * wrong).sum(axis=1).mean()),
            "erasures": float((uplink @ (decided < 0)).mean()),
            "wer": float(wer / 2 / len(self.words)),
            "ser": float(ser / 2 / len(self.words)),
        }


def _find(rows: Array, table: Array) -> Array:
    """The place of each row in the table, or -1."""
    matches = (rows[:, None] == table).all(axis=-1)
    return np.where(matches.any(axis=1), matches.argmax(axis=1), -1)


def udc_theory(
    snr: float, mode: str = "df", decision: str = "soft", channel: str = "awgn"
) -> dict[str, float]:
    """`wer_relay`, `erasures`, `wer` and `ser` of the two-user pair, as `pnc sim udc` counts them.

    >>> round(udc_theory(4)["wer_relay"], 3)
    0.025
    """
    soft = checks.choice("decision", decision, DECISIONS) == "soft"
    return _Exchange(UdcCode(), snr, soft, channel).rates(checks.choice("mode", mode, MODES))


def classical_theory(snr: float, users: int = 2, channel: str = "awgn") -> dict[str, float]:
    """`ser` and the `throughput` of eq. 26, where user 0 swaps with each other user in turn."""
    checks.whole("users", users, 2, MAX_USERS)
    once = _Exchange(PlainBits(), snr, True, channel).rates("df")["ser"]
    # Pairs with user 0 need one XOR, and all others need two.
    ser = (2 * once + (users - 2) * 2 * once * (1 - once)) / users
    return {"ser": ser, "throughput": users * (1 - ser) / (2 * users - 2)}
