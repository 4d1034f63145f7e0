"""Bases for the blocks that turn frames into OFDM bursts, and bursts into frames."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pmt

from ...support import checks
from ...support.checks import Samples
from ..link.phy.coded_header import CodedHeader
from ..link.profile import MAX_LINK_N
from ..link.wire.fields import Wrapping, wire
from ..ofdm.detection import Chunker
from ..ofdm.multiuser import MultiuserReceiver
from ..ofdm.receivers import DownlinkReceiver, Reception, UplinkReceiver
from ..ofdm.waveform import Layout
from .queued import QueuedBlock

MAX_ERASURES = 2**16
"""A larger jump of the numbers is taken for another sender's, and not filled in."""


@dataclass(frozen=True)
class BurstNumber:
    number: int = wire(Wrapping(32), "Of the frame, from 0.")


def check_length(frame_length: int) -> int:
    return checks.whole("frame_length", frame_length, 1, 8 * MAX_LINK_N)


def header_symbols(numbered: bool) -> int:
    return CodedHeader(BurstNumber).symbols if numbered else 0


def _frame_length(layout: Layout, numbered: bool) -> int:
    return layout.data.size - len(layout.known) * header_symbols(numbered)


class ModulatorBlock(QueuedBlock):
    """Sends `role`'s part of the layout for each frame, and then `gap` zeros."""

    def __init__(
        self,
        name: str,
        layout: Layout,
        role: str,
        gap: int,
        length_key: str,
        numbered: bool = False,
    ) -> None:
        super().__init__(name, 1)
        self._layout, self._role = layout, role
        self._length, self._length_key = _frame_length(layout, numbered), length_key
        self._header = CodedHeader(BurstNumber) if numbered else None
        self._gap = np.zeros(checks.whole("gap", gap, 0, 2**24), np.complex64)
        self.restart()

    def restart(self) -> None:
        self._frames, self._sent = Chunker(self._length), 0

    def take(self, samples: Samples) -> None:
        for frame in self._frames.cut(samples):
            if self._header:
                frame = self._header.before(
                    frame, BurstNumber(self._sent), self._layout, self._role
                )
            with np.errstate(invalid="ignore", over="ignore"):
                burst = np.concatenate([self._layout.modulate(self._role, frame), self._gap])
            self.put([burst], **{self._length_key: pmt.from_long(burst.size)})
            self._sent += 1

    def finish(self) -> None:
        if self._frames.waiting:
            self.warn(
                f"the input ended {self._frames.waiting} items into a frame of {self._length}; "
                "they were not processed"
            )


class ReceiverBlock(QueuedBlock):
    """Puts out y, and the gains of each of the layout's senders."""

    _receiver: UplinkReceiver | DownlinkReceiver | MultiuserReceiver

    def __init__(self, name: str, layout: Layout, length_key: str, numbered: bool = False) -> None:
        super().__init__(name, 1 + len(layout.known))
        self._layout, self._roles, self._waveform = layout, list(layout.known), layout.waveform
        self._length, self._length_key = _frame_length(layout, numbered), length_key
        self._header = CodedHeader(BurstNumber) if numbered else None
        self._burst_length = layout.length

    def restart(self) -> None:
        self._chunks, self._frames = Chunker(), 0
        self._warnings: set[str] = set()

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
        tags: dict[str, float] = {}
        if self._header:
            headers = self._header.read(reception, self._layout)
            numbers = {role: header.number for role, header in headers.items()}
            if not self._catch_up(set(numbers.values())):
                return
            reception = self._header.frame_of(reception, self._layout)
            tags |= {f"pnc_frame_{role}": number for role, number in numbers.items()}
        for role, arrival in reception.arrivals.items():
            tags |= {f"pnc_start_{role}": arrival.start, f"pnc_snr_{role}": arrival.snr}
        self._put_frame([reception.y, *map(reception.gains, self._roles)], tags)

    def _catch_up(self, numbers: set[int]) -> bool:
        """Puts out erasures for the frames that were missed. False if this burst is no new one."""
        if not numbers:
            self._warn_once("a burst's number could not be read; is its modulator numbered too?")
            return False
        if len(numbers) > 1:
            self._warn_once("the senders' bursts have different numbers, so one lags behind")
        missed = max(numbers) - self._frames
        if missed == -1:
            self._warn_once("a number came twice; senders must arrive within the prefix")
            return False
        if not 0 <= missed <= MAX_ERASURES:
            self.warn(f"frame {max(numbers)} came in place of {self._frames}; going on from there")
            self._frames, missed = max(numbers), 0
        erasures = np.zeros(self._length, np.complex64)
        for _ in range(missed):
            self._put_frame([erasures] * (1 + len(self._roles)), {})
        return True

    def _put_frame(self, arrays: list[Samples], tags: dict[str, float]) -> None:
        tags = {"pnc_frame": self._frames, self._length_key: self._length} | tags
        self.put(arrays, **{key: pmt.to_pmt(value) for key, value in tags.items()})
        self._frames += 1

    def _warn_once(self, text: str, subject: str = "") -> None:
        """Once for each subject, which by default is the text."""
        if (subject or text) not in self._warnings:
            self._warnings.add(subject or text)
            self.warn(text)
