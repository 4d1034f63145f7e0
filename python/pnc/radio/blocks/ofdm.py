"""The OFDM waveform as blocks, for experiments without the link layer."""

from collections.abc import Iterable

import numpy as np
import pmt

from ...blocks.coding import LENGTH_KEY
from ...support import checks
from ...support.checks import Samples
from ..link.profile import MAX_LINK_N, MAX_OFFSET
from ..ofdm.detection import Chunker
from ..ofdm.receivers import DownlinkReceiver, Reception, UplinkReceiver
from ..ofdm.waveform import Waveform
from .queued import QueuedBlock


def _check_length(frame_length: int) -> int:
    return checks.whole("frame_length", frame_length, 1, 8 * MAX_LINK_N)


class burst_modulator(QueuedBlock):
    """Every `frame_length` symbols become a burst of role "a", "b" or "relay", and then `gap`
    zeros. The first sample is tagged with their number, under `length_key`."""

    def __init__(
        self,
        role: str,
        frame_length: int,
        gap: int = 8192,
        carriers: int = 64,
        prefix: int = 16,
        length_key: str = LENGTH_KEY,
    ) -> None:
        super().__init__("pnc_burst_modulator", 1)
        self._waveform, self._role = Waveform(carriers, prefix), role
        self._length, self._length_key = _check_length(frame_length), length_key
        self._waveform.layout(role, [self._length])
        self._gap = np.zeros(checks.whole("gap", gap, 0, 2**24), np.complex64)
        self.restart()

    def restart(self) -> None:
        self._frames = Chunker(self._length)

    def take(self, samples: Samples) -> None:
        for frame in self._frames.cut(samples):
            with np.errstate(invalid="ignore", over="ignore"):
                burst = np.concatenate([self._waveform.modulate(self._role, [frame]), self._gap])
            self.put([burst], **{self._length_key: pmt.from_long(burst.size)})

    def finish(self) -> None:
        if self._frames.waiting:
            self.warn(
                f"the input ended {self._frames.waiting} items into a frame of {self._length}; "
                "they were not processed"
            )


class _Receiver(QueuedBlock):
    _receiver: UplinkReceiver | DownlinkReceiver

    def __init__(
        self, name: str, roles: list[str], waveform: Waveform, frame_length: int, length_key: str
    ) -> None:
        super().__init__(name, 1 + len(roles))
        self._roles, self._waveform, self._length_key = roles, waveform, length_key
        self._length = _check_length(frame_length)
        self._burst_length = waveform.burst_length(roles[0], [self._length])

    def restart(self) -> None:
        self._chunks, self._frames = Chunker(), 0

    def _receive(self, chunk: Samples) -> Iterable[Reception]:
        raise NotImplementedError

    def take(self, samples: Samples) -> None:
        for chunk in self._chunks.cut(samples):
            for reception in self._receive(chunk):
                self._put_reception(reception)

    def finish(self) -> None:
        # A channel's delay may push the end of the last symbol out of the input.
        last_start = self.nitems_read(0) - self._burst_length + self._waveform.prefix
        for chunk in self._chunks.flush(self._receiver.delay):
            for reception in self._receive(chunk):
                if min(arrival.start for arrival in reception.arrivals.values()) <= last_start:
                    self._put_reception(reception)
                else:
                    self.warn("the input ended inside a burst, which was not processed")

    def _put_reception(self, reception: Reception) -> None:
        tags: dict[str, float] = {"pnc_frame": self._frames, self._length_key: self._length}
        for role, arrival in reception.arrivals.items():
            tags |= {f"pnc_start_{role}": arrival.start, f"pnc_snr_{role}": arrival.snr}
        values = {key: pmt.to_pmt(value) for key, value in tags.items()}
        self.put([reception.y, *map(reception.gains, self._roles)], **values)
        self._frames += 1


class uplink_receiver(_Receiver):
    """From samples to y, h_a and h_b of each burst, for a `relay_decoder` with noise_var 1."""

    _receiver: UplinkReceiver

    def __init__(
        self, frame_length: int, carriers: int = 64, prefix: int = 16, length_key: str = LENGTH_KEY
    ) -> None:
        waveform = Waveform(carriers, prefix)
        super().__init__("pnc_uplink_receiver", ["a", "b"], waveform, frame_length, length_key)
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._receiver = UplinkReceiver(self._waveform, self._length)

    def _receive(self, chunk: Samples) -> Iterable[Reception]:
        return self._receiver.feed(chunk)


class downlink_receiver(_Receiver):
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
    ) -> None:
        waveform = Waveform(carriers, prefix)
        super().__init__("pnc_downlink_receiver", ["relay"], waveform, frame_length, length_key)
        self._max_offset = checks.real("max_offset", max_offset, 0, 0.5)
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._receiver = DownlinkReceiver(
            self._waveform, [self._length], self._max_offset, 6 * self._burst_length
        )

    def _receive(self, chunk: Samples) -> Iterable[Reception]:
        for burst in self._receiver.feed(chunk):
            reception = burst.demodulate([self._length])
            self._receiver.lock(reception.arrivals["relay"].offset)
            yield reception
