"""The OFDM waveform as blocks, for experiments without the link layer."""

import numpy as np
import pmt

from ...support import checks
from ...support.checks import Samples
from ..link.profile import MAX_LINK_N
from ..ofdm.detection import Chunker
from ..ofdm.receivers import DownlinkReceiver, Reception, UplinkReceiver
from ..ofdm.waveform import Waveform
from .queued import QueuedBlock


def _check_length(frame_length: int) -> int:
    return checks.whole("frame_length", frame_length, 1, 8 * MAX_LINK_N)


class burst_modulator(QueuedBlock):
    """Every `frame_length` symbols become a burst of role "a", "b" or "relay", and then `gap`
    zeros. The first sample is tagged packet_len."""

    def __init__(
        self, role: str, frame_length: int, gap: int = 8192, carriers: int = 64, prefix: int = 16
    ) -> None:
        super().__init__("pnc_burst_modulator", 1)
        self._waveform, self._role = Waveform(carriers, prefix), role
        self._waveform.layout(role, [_check_length(frame_length)])
        self._frames = Chunker(frame_length)
        self._gap = np.zeros(checks.whole("gap", gap, 0, 2**24), np.complex64)

    def take(self, samples: Samples) -> None:
        for frame in self._frames.cut(samples):
            with np.errstate(invalid="ignore", over="ignore"):
                burst = np.concatenate([self._waveform.modulate(self._role, [frame]), self._gap])
            self.put([burst], packet_len=pmt.from_long(burst.size))


class _Receiver(QueuedBlock):
    def __init__(self, name: str, roles: list[str]) -> None:
        super().__init__(name, 1 + len(roles))
        self._roles, self._chunks, self._frames = roles, Chunker(), 0

    def _put_reception(self, reception: Reception) -> None:
        tags = {"pnc_frame": pmt.from_long(self._frames)}
        for role, arrival in reception.arrivals.items():
            tags[f"pnc_start_{role}"] = pmt.from_long(arrival.start)
            tags[f"pnc_snr_{role}"] = pmt.from_double(arrival.snr)
        self.put([reception.y, *map(reception.gains, self._roles)], **tags)
        self._frames += 1


class uplink_receiver(_Receiver):
    """From samples to y, h_a and h_b of each burst, for a `relay_decoder` with noise_var 1."""

    def __init__(self, frame_length: int, carriers: int = 64, prefix: int = 16) -> None:
        super().__init__("pnc_uplink_receiver", ["a", "b"])
        self._receiver = UplinkReceiver(Waveform(carriers, prefix), _check_length(frame_length))

    def take(self, samples: Samples) -> None:
        for chunk in self._chunks.cut(samples):
            for reception in self._receiver.feed(chunk):
                self._put_reception(reception)


class downlink_receiver(_Receiver):
    """From samples to y and h of each of the relay's bursts, for an `end_node` with noise_var 1.

    `max_offset` is the largest carrier offset searched, in cycles per sample.
    """

    def __init__(
        self, frame_length: int, max_offset: float = 0.015, carriers: int = 64, prefix: int = 16
    ) -> None:
        super().__init__("pnc_downlink_receiver", ["relay"])
        waveform, self._lengths = Waveform(carriers, prefix), [_check_length(frame_length)]
        checks.real("max_offset", max_offset, 0, 0.1)
        patience = 6 * waveform.burst_length("relay", self._lengths)
        self._receiver = DownlinkReceiver(waveform, self._lengths, max_offset, patience)

    def take(self, samples: Samples) -> None:
        for chunk in self._chunks.cut(samples):
            for burst in self._receiver.feed(chunk):
                reception = burst.demodulate(self._lengths)
                self._receiver.lock(reception.arrivals["relay"].offset)
                self._put_reception(reception)
