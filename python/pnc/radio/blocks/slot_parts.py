"""The four blocks inside a Slot Receiver and a Slot Transmitter.

The scheduler does not call a block whose output is full. So the two that face the radio share no
stream with the two that face the chain, and a stalled chain cannot stop the cycle.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence

import pmt

from ...support.checks import Samples
from ..ofdm.detection import Chunker
from ..ofdm.waveform import ROLES
from ..slots.end import SlotEnd
from ..slots.headers import Order
from ..slots.profile import SlotProfile
from ..slots.relay import SlotRelay
from .queued import WORK_DONE, QueuedBlock
from .real_radio import RealSink
from .station import StationBlock

_WAIT_SECONDS = 0.05
"""For so long at a time a sink waits for room, as a radio's does. It sees a stop in between."""
_WAKE = pmt.intern("wake")


class Shared:
    """What the four blocks of one node have in common."""

    def __init__(self, profile: SlotProfile, role: str) -> None:
        self.profile = profile
        self.node: SlotEnd | SlotRelay
        if role == "relay":
            self.node = SlotRelay(profile)
        else:
            self.node = SlotEnd(profile, role, self._next_frame)
        self.frames: deque[Samples] = deque()
        """An end's, on their way from the chain to the node."""
        self.bursts: deque[tuple[Sequence[Samples], dict[str, pmt.pmt_base]]] = deque()
        self.frame_taken, self.burst_taken = threading.Event(), threading.Event()
        self.wake_frames: Callable[[], None] = lambda: None
        self.burst_source: BurstSource | None = None
        self.input_has_ended = self.radio_has_ended = False

    def _next_frame(self, number: int, order: Order) -> Samples | None:
        frame = self.frames.popleft() if self.frames else None
        self.frame_taken.set()
        return frame

    def restart(self) -> None:
        self.frames.clear()
        self.bursts.clear()
        self.input_has_ended = self.radio_has_ended = False

    def end_radio(self) -> None:
        self.radio_has_ended = True
        self.wake_frames()
        if self.burst_source:
            self.burst_source.wake()


class Listener(StationBlock):
    """From the radio's source. It runs the node. Its output stays empty, and is there because the
    scheduler never calls a block without one while no input comes."""

    node: SlotEnd | SlotRelay

    def __init__(self, shared: Shared, timing: str, real_time: bool | None) -> None:
        self._shared = shared
        super().__init__("pnc_slot_listener", shared.node, timing, real_time)

    def _real_sink(self) -> RealSink | None:
        source = self._shared.burst_source
        return RealSink.behind(source) if source else None

    def restart(self) -> None:
        super().restart()
        self._shared.restart()

    def stop(self) -> bool:
        self._shared.end_radio()
        return True

    def put(self, arrays: Sequence[Samples], /, **tags: pmt.pmt_base) -> None:
        if self._shared.burst_source is None:
            raise ValueError("a Slot Receiver needs a Slot Transmitter with the same Slot Clock")
        self.items_queued += arrays[0].size
        self._shared.bursts.append((arrays, tags))
        self._shared.burst_source.wake()

    def _is_done(self) -> bool:
        """An end is, once the last frame of its input has come back."""
        shared = self._shared
        is_settled = isinstance(self.node, SlotEnd) and self.node.is_settled
        return shared.radio_has_ended or (
            shared.input_has_ended and not shared.frames and is_settled
        )

    def general_work(self, inputs: Sequence[Samples], outputs: Sequence[Samples]) -> int:
        shared = self._shared
        if self._is_done():
            return WORK_DONE
        shared.burst_taken.clear()
        if sum(arrays[0].size for arrays, _ in list(shared.bursts)) > self._room:
            shared.burst_taken.wait(_WAIT_SECONDS)
            return 0
        outcome = super().general_work(inputs, outputs)
        if self.node.has_frames:
            shared.wake_frames()
        return outcome


class Feeder(QueuedBlock):
    """From the chain. It holds an end's source to the pace of the cycle."""

    def __init__(self, shared: Shared) -> None:
        super().__init__("pnc_slot_feeder", 0)
        self._shared = shared
        is_relay, profile = isinstance(shared.node, SlotRelay), shared.profile
        self._length = profile.downlink_length if is_relay else profile.uplink_length
        self.largest_take = self._length * profile.queued_frames
        self.restart()

    def restart(self) -> None:
        self._chunks, self._number = Chunker(self._length), 0

    def stop(self) -> bool:
        self._shared.input_has_ended = True
        return True

    def take(self, samples: Samples) -> None:
        node = self._shared.node
        for frame in self._chunks.cut(samples).copy():
            if isinstance(node, SlotRelay):
                node.send(self._number, frame)
            else:
                self._shared.frames.append(frame)
            self._number += 1

    def general_work(self, inputs: Sequence[Samples], outputs: Sequence[Samples]) -> int:
        shared = self._shared
        if shared.radio_has_ended:
            return WORK_DONE
        shared.frame_taken.clear()
        if len(shared.frames) >= shared.profile.queued_frames:
            shared.frame_taken.wait(_WAIT_SECONDS)
            return 0
        return super().general_work(inputs, outputs)


class _WokenSource(QueuedBlock):
    """The scheduler lets a source that has nothing sleep for 250 ms, unless it gets a message."""

    def __init__(self, name: str, shared: Shared, outputs: int) -> None:
        super().__init__(name, outputs, inputs=0)
        self._shared, self._is_woken = shared, False
        self.message_port_register_in(_WAKE)
        self.set_msg_handler(_WAKE, self._on_wake)

    def wake(self) -> None:
        if not self._is_woken:
            self._is_woken = True
            self.to_basic_block()._post(_WAKE, pmt.PMT_T)

    def _on_wake(self, message: pmt.pmt_base) -> None:
        self._is_woken = False

    def _put_next(self) -> None:
        raise NotImplementedError

    def general_work(self, inputs: Sequence[Samples], outputs: Sequence[Samples]) -> int:
        # Read first, so that what came just before the end is not left behind.
        has_ended = self._shared.radio_has_ended
        if not self._queue:
            self._put_next()
        return WORK_DONE if has_ended and not self._queue else self._write(outputs)


class BurstSource(_WokenSource):
    """To the radio's sink."""

    def __init__(self, shared: Shared) -> None:
        super().__init__("pnc_slot_bursts", shared, 1)
        shared.burst_source = self

    def stop(self) -> bool:
        self._shared.end_radio()
        return True

    def _put_next(self) -> None:
        if self._shared.bursts:
            arrays, tags = self._shared.bursts.popleft()
            self._shared.burst_taken.set()
            self.put(arrays, **tags)


class FrameSource(_WokenSource):
    """To the chain: y, and the gains."""

    def __init__(self, shared: Shared, outputs: int, length_key: str) -> None:
        super().__init__("pnc_slot_frames", shared, outputs)
        self._length_key = length_key
        shared.wake_frames = self.wake

    def _put_next(self) -> None:
        node = self._shared.node
        if (frame := node.take()) is None:
            return
        tags: dict[str, float] = {"pnc_frame": frame.numbers[node.role]}
        tags[self._length_key] = frame.y.size
        for role in ROLES:
            if role in frame.numbers:
                tags[f"pnc_frame_{role}"] = frame.numbers[role]
            if role in frame.snrs:
                tags[f"pnc_snr_{role}"] = frame.snrs[role]
        self.put([frame.y, *frame.gains], **{key: pmt.to_pmt(value) for key, value in tags.items()})
