"""Channel models as blocks. The noise has N0 = 1, and the gains carry the SNRs."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from .. import _native
from ..signals.channel import Channel
from .coding import check_frame_length
from .hierarchy import COMPLEX, Hierarchy


class link_channel(_native.superposition_channel):
    """A `pnc.Channel` as a block: an input per source; outputs y and, optionally, each gain."""

    def __init__(self, frame_length: int, channel: Channel) -> None:
        super().__init__(channel.native(), check_frame_length(frame_length))
        self.channel = channel

    def set_snr(self, source: int, snr: float) -> None:
        snrs = list(self.channel.snrs)
        snrs[source] = snr
        self.change(snrs=snrs)

    def set_snrs(self, snrs: Sequence[float]) -> None:
        self.change(snrs=snrs)

    def set_fading(self, fading: str) -> None:
        self.change(fading=fading)

    def set_theta(self, theta: float | None) -> None:
        self.change(theta=theta)

    def change(self, **changes: Any) -> None:
        """Sets fields of its `pnc.Channel`, from the next frame on."""
        channel = dataclasses.replace(self.channel, **changes)
        self._set_channel(channel.native())
        self.channel = channel


class superposition_channel(link_channel):
    """Inputs x_a and x_b; outputs y and, optionally, h_a and h_b. `more` are the other
    arguments of `pnc.Channel`. For several antennas, use one with a seed of its own for each."""

    def __init__(
        self,
        frame_length: int,
        snr_a: float,
        snr_b: float,
        fading: str = "awgn",
        theta: float | None = None,
        seed: int = 0,
        **more: Any,
    ) -> None:
        super().__init__(frame_length, Channel([snr_a, snr_b], fading, theta, seed, **more))

    def set_snr_a(self, snr: float) -> None:
        self.set_snr(0, snr)

    def set_snr_b(self, snr: float) -> None:
        self.set_snr(1, snr)


class broadcast_channel(Hierarchy):
    """Two independent links from the relay. Outputs: y and h at A, then y and h at B."""

    def __init__(
        self,
        frame_length: int,
        snr_a: float,
        snr_b: float,
        fading: str = "awgn",
        seed: int = 0,
        **more: Any,
    ) -> None:
        super().__init__("pnc_broadcast_channel", [COMPLEX], [COMPLEX] * 4)
        self._links = [
            link_channel(frame_length, Channel([snr], fading, seed=seed, link=end + 1, **more))
            for end, snr in enumerate((snr_a, snr_b))
        ]
        for end, link in enumerate(self._links):
            self.connect(self, link)
            for port in range(2):
                self.connect((link, port), (self, 2 * end + port))

    def set_snr_a(self, snr: float) -> None:
        self._links[0].set_snr(0, snr)

    def set_snr_b(self, snr: float) -> None:
        self._links[1].set_snr(0, snr)

    def set_fading(self, fading: str) -> None:
        self.change(fading=fading)

    def change(self, **changes: Any) -> None:
        """Sets fields of both links' `pnc.Channel`, from the next frame on."""
        for link in self._links:
            link.change(**changes)
