"""The channel's settings that the project's own schemes share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...signals.channel import Channel
from ...support.checks import Samples
from ...support.settings import setting
from ..scheme import Frame, Scheme
from ..stages import Flows, Stages, flows_of


@dataclass(frozen=True, kw_only=True)
class FadingScheme(Scheme):
    rician_k: float = setting(0.0, "Power of a fade's steady part over the rest; 0 is Rayleigh.")
    coherence: int | None = setting(None, "Symbols for which a fade lasts.")
    interleaving: int = setting(1, "Codewords that are interleaved across those fades.")
    csi_error: float = setting(0.0, "Variance of a gain's estimate over the gain's mean power.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.coherence is not None and self.channel == "awgn":
            raise ValueError("coherence describes fading; choose the channel fast or block")
        if self.interleaving != 1 and self.coherence is None:
            raise ValueError(
                "interleaving spreads a codeword over more fades, so it needs coherence"
            )
        self.channel_of(Frame(0, 0, 0, 0), [0])

    @property
    def is_textbook(self) -> bool:
        """Whether the channel is one that the theories and the limits are for."""
        return not (self.rician_k or self.csi_error) and self.coherence is None

    def channel_of(
        self,
        frame: Frame,
        snrs: Sequence[float],
        theta: float | None = None,
        link: int = 0,
        **more: Any,
    ) -> Channel:
        fading = self.channel if self.coherence is None else "fast"
        more |= {} if self.coherence is None else {"coherence": self.coherence}
        more |= {key: getattr(self, key) for key in ("rician_k", "csi_error", "interleaving")}
        return Channel(snrs, fading, theta, frame.seed, link, **more)

    def draw_of(self, frame: Frame) -> int:
        """Frames that are interleaved together share their fades. Intervals need independent ones,
        so each frame is the first of a group of its own."""
        return frame.number * self.interleaving

    def send(
        self,
        frame: Frame,
        signals: ArrayLike,
        snrs: Sequence[float],
        theta: float | None = None,
        link: int = 0,
        antennas: int = 1,
    ) -> tuple[Samples, Samples]:
        """y and each source's gains as the receiver knows them, scaled so that it may take N0 = 1.
        With several antennas, y and each source's gains have a row for each."""
        channel = self.channel_of(frame, snrs, theta, link)
        if antennas == 1:
            y, gains = channel.apply(signals, self.draw_of(frame))
        else:
            draws = [
                channel.antenna(m).apply(signals, self.draw_of(frame)) for m in range(antennas)
            ]
            y, gains = np.array([y for y, _ in draws]), np.stack([h for _, h in draws], axis=1)
        scale = np.float32(channel.noise_var**-0.5)
        return (y * scale, gains * scale) if self.csi_error else (y, gains)

    def at_the_ends(self, stages: Stages, frame: Frame, heard: Any, sent: Flows) -> Flows:
        """What both ends make of the relay's broadcast."""
        symbols = stages.broadcast(heard, flows_of("relay", sent))
        received: Flows = {}
        for link, (end, snr) in enumerate((("a", frame.snr_a), ("b", frame.snr_b)), 1):
            y, gains = self.send(frame, symbols, [snr], link=link)
            received |= stages.receive(end, y, gains[0], flows_of(end, sent))
        return received
