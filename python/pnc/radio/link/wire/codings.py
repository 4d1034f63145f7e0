"""The adaptive link's fields that are no plain numbers."""

import math

from .fields import Saturating, Unsigned
from .messages import TURNS, Fate


class Turn:
    """Radians, in 1,024 steps round the circle."""

    width = 10

    def encode(self, value: float) -> int:
        return round(value / math.tau * TURNS) % TURNS

    def decode(self, code: int) -> float:
        return code * math.tau / TURNS


class Notice(Saturating):
    """Samples, rounded up to steps of 2,048."""

    def encode(self, value: int) -> int:
        return super().encode(-(-value // 2048))

    def decode(self, code: int) -> int:
        return code * 2048


class Snr:
    """In half dB from -15, up to 48.5 dB."""

    width = 7

    def encode(self, value: float) -> int:
        return min(max(round(2 * (value + 15)), 0), 127)

    def decode(self, code: int) -> float:
        return code / 2 - 15


class FateCoding(Unsigned):
    def __init__(self) -> None:
        super().__init__(2)

    def decode(self, code: int) -> Fate:
        return Fate(code)
