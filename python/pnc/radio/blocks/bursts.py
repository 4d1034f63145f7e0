"""Bases for the blocks that turn frames into OFDM bursts, and bursts into frames."""

from collections.abc import Iterable

import numpy as np
import pmt

from ...support import checks
from ...support.checks import Samples
from ..link.profile import MAX_LINK_N
from ..ofdm.detection import Chunker
from ..ofdm.multiuser import MultiuserReceiver
from ..ofdm.receivers import DownlinkReceiver, Reception, UplinkReceiver
from ..ofdm.waveform import Layout
from .queued import QueuedBlock


def check_length(frame_length: int) -> int:
    return checks.whole("frame_length", frame_length, 1, 8 * MAX_LINK_N)


class ModulatorBlock(QueuedBlock):
    """Sends `role`'s part of the layout for each frame, and then `gap` zeros."""

    def __init__(self, name: str, layout: Layout, role: str, gap: int, length_key: str) -> None:
        super().__init__(name, 1)
        self._layout, self._role = layout, role
        self._length, self._length_key = layout.data.size, length_key
        self._gap = np.zeros(checks.whole("gap", gap, 0, 2**24), np.complex64)
        self.restart()

    def restart(self) -> None:
        self._frames = Chunker(self._length)

    def take(self, samples: Samples) -> None:
        for frame in self._frames.cut(samples):
            with np.errstate(invalid="ignore", over="ignore"):
                burst = np.concatenate([self._layout.modulate(self._role, frame), self._gap])
            self.put([burst], **{self._length_key: pmt.from_long(burst.size)})

    def finish(self) -> None:
        if self._frames.waiting:
            self.warn(
                f"the input ended {self._frames.waiting} items into a frame of {self._length}; "
                "they were not processed"
            )


class ReceiverBlock(QueuedBlock):
    """Puts out y, and the gains of each of the layout's senders."""

    _receiver: UplinkReceiver | DownlinkReceiver | MultiuserReceiver

    def __init__(self, name: str, layout: Layout, length_key: str) -> None:
        super().__init__(name, 1 + len(layout.known))
        self._roles, self._waveform = list(layout.known), layout.waveform
        self._length, self._length_key = layout.data.size, length_key
        self._burst_length = layout.length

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
