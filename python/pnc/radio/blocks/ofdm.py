"""The OFDM waveform as blocks, for experiments without the link layer."""

from collections.abc import Iterable

from ...blocks.coding import LENGTH_KEY
from ...support import checks
from ...support.checks import Samples
from ..link.cycle import MAX_OFFSET
from ..ofdm.receivers import DownlinkReceiver, Reception, UplinkReceiver
from ..ofdm.waveform import Waveform
from .bursts import ModulatorBlock, ReceiverBlock, check_length, header_symbols


class burst_modulator(ModulatorBlock):
    """Every `frame_length` symbols become a burst of role "a", "b" or "relay", and then `gap`
    zeros. The first sample is tagged with their number, under `length_key`.

    A `numbered` burst also carries its frame's number. A numbered receiver then puts out erasures
    for a burst that it missed, so that the later frames keep their places.
    """

    def __init__(
        self,
        role: str,
        frame_length: int,
        gap: int = 8192,
        carriers: int = 64,
        prefix: int = 16,
        length_key: str = LENGTH_KEY,
        numbered: bool = False,
    ) -> None:
        lengths, header = [check_length(frame_length)], header_symbols(numbered)
        layout = Waveform(carriers, prefix).layout(role, lengths, header)
        super().__init__("pnc_burst_modulator", layout, role, gap, length_key, numbered)


class uplink_receiver(ReceiverBlock):
    """From samples to y, h_a and h_b of each burst, for a `relay_decoder` with noise_var 1."""

    _receiver: UplinkReceiver

    def __init__(
        self,
        frame_length: int,
        carriers: int = 64,
        prefix: int = 16,
        length_key: str = LENGTH_KEY,
        numbered: bool = False,
    ) -> None:
        lengths, header = [check_length(frame_length)], header_symbols(numbered)
        layout = Waveform(carriers, prefix).layout("a", lengths, header)
        super().__init__("pnc_uplink_receiver", layout, length_key, numbered)
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._receiver = UplinkReceiver(self._waveform, self._layout)

    def _receive(self, chunk: Samples) -> Iterable[Reception]:
        return self._receiver.feed(chunk)


class downlink_receiver(ReceiverBlock):
    """From samples to y and h of each of the relay's bursts, for an `end_node` with noise_var 1.

    `max_offset` is the largest carrier offset searched, in cycles per sample.
    """

    _receiver: DownlinkReceiver

    def __init__(
        self,
        frame_length: int,
        max_offset: float = MAX_OFFSET,
        carriers: int = 64,
        prefix: int = 16,
        length_key: str = LENGTH_KEY,
        numbered: bool = False,
    ) -> None:
        header = [header_symbols(numbered)] if numbered else []
        self._segments = [*header, check_length(frame_length)]
        layout = Waveform(carriers, prefix).layout("relay", self._segments)
        super().__init__("pnc_downlink_receiver", layout, length_key, numbered)
        self._max_offset = checks.real("max_offset", max_offset, 0, 0.5)
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._receiver = DownlinkReceiver(
            self._waveform, self._segments, self._max_offset, 6 * self._burst_length
        )

    def _receive(self, chunk: Samples) -> Iterable[Reception]:
        for burst in self._receiver.feed(chunk):
            reception = burst.demodulate(self._segments)
            self._receiver.lock(reception.arrivals["relay"].offset)
            yield reception
