"""From the relay's samples to the ends' bursts. Each describes itself, so this also reads a
recording."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ....support.checks import Bits, Floats, Samples
from ...ofdm.detection import Correlator
from ...ofdm.heads import FoundHead, Head, HeadQueue, headed_layout
from ...ofdm.receivers import Reception, receive
from ...ofdm.waveform import ROLES, Layout
from ..parts.checked import CheckedPairDecoder
from ..parts.pair_decoder import PairDecoder
from ..phy.aligned import GridBurst
from ..phy.cell_decoder import Cells, RungDecoder, decode_shared
from ..phy.modulation import rotation
from ..phy.overlay import decode_overlaid
from ..phy.staged_decoder import StagedDecoder
from ..profile import Profile
from ..slot_watch import jump_of
from ..wire.faults import FAULTS
from ..wire.grids import Grid
from ..wire.messages import Control
from .framing import UplinkFraming, history_for

_SAMPLED_PHASES = 64
"""The interleaver spreads even the first symbols over the whole burst."""


def pair_decoder_for(profile: Profile, own: PairDecoder | None) -> PairDecoder:
    """A user's `own`, or else ours."""
    if own is None:
        return StagedDecoder(
            profile.mapping, profile.decoder, profile.iterations, profile.arithmetic
        )
    return CheckedPairDecoder("pair_decoder", own)


@dataclass(eq=False)
class Uplink:
    """One end's burst, or both ends' in one slot. `starts` are where the slot begins for each."""

    layout: Layout
    reception: Reception
    controls: dict[str, Control] = field(default_factory=dict)
    starts: dict[str, int] = field(default_factory=dict)

    @property
    def control(self) -> Control:
        return next(iter(self.controls.values()))

    @property
    def rung_name(self) -> str:
        """Under overlays, those of both turns."""
        if self.control.rung.is_paired:
            return str(self.control.rung)
        return ", ".join(str(self.controls[end].rung) for end in sorted(self.controls))

    @property
    def end(self) -> int:
        return max(self.starts.values()) + self.layout.length

    @property
    def data(self) -> slice:
        """Where in the reception the symbols after the headers lie."""
        return slice(-self.control.symbols, None)

    def gains(self, end: str) -> Samples:
        """Of the data symbols, with B's rotation."""
        gains = self.reception.gains(end)[self.data]
        is_rotated = end == "b" and self.control.is_together and self.controls[end].is_rotated
        return gains * rotation(gains.size) if is_rotated else gains

    def phases(self) -> Floats:
        """Of h_b / h_a without the rotation, at some of a shared slot's symbols."""
        h_a, h_b = (self.reception.gains(end)[self.data][:_SAMPLED_PHASES] for end in "ab")
        return np.angle(h_b * h_a.conj())


class UplinkListener:
    """`on_fault` is told of each header that is unreadable (None) or cannot be used.

    `admit` gets each header with its bits, and raises for one that is not to be heard. If it
    `hears_itself`, `echoes` are the relay's own heads that the last step completed.
    """

    def __init__(
        self,
        profile: Profile,
        framing: UplinkFraming,
        pair_decoder: PairDecoder,
        hears_itself: bool = False,
        on_fault: Callable[[ValueError | None], None] = lambda fault: None,
        admit: Callable[[FoundHead, Control, Bits], None] = lambda *header: None,
    ) -> None:
        self._profile, self._on_fault, self._admit = profile, on_fault, admit
        self._framing, self._pair_decoder = framing, pair_decoder
        heads = self._framing.heads(*(ROLES if hears_itself else "ab"))
        groups = [ROLES.index(head.role) for head in heads]
        self._correlator = Correlator([head.preamble() for head in heads], groups, profile.step)
        self._history, self._heads = history_for(profile), HeadQueue(heads)
        self._decoder = RungDecoder(profile.iterations)
        self._waiting: list[Uplink] = []
        self._expected: list[FoundHead] = []
        self._search_delay = 2 * max(head.preamble().size for head in heads) + jump_of(profile)
        self.echoes: list[FoundHead] = []
        self._next_event = math.inf
        """When a burst is complete or a head overdue. Until then only the search has news."""

    def expect(self, head: Head, start: int) -> None:
        """If the search finds nothing there, the head is read all the same. A tone or a fade can
        hide a preamble from it, while the header is still good."""
        self._expected.append(FoundHead(head, start, 0))
        self._next_event = min(self._next_event, self._due_time(self._expected[-1]))

    def rest_until(self, sample: int) -> None:
        """No head begins before it."""
        self._correlator.rest_until(sample - self._profile.waveform.symbol_length)

    def feed(self, step: Samples) -> list[Uplink]:
        self._history.append(step)
        now, self.echoes = self._history.end, []
        complete = self._heads.complete(self._correlator.scan(self._history), now)
        if not complete and now < self._next_event:
            return []
        for found in complete:
            if found.head.role == "relay":
                self.echoes.append(found)
            elif not self._read_head(found):
                self._on_fault(None)
        for due in [each for each in self._expected if now >= self._due_time(each)]:
            self._expected.remove(due)
            if due.start > now - self._search_delay - due.head.length - 2 * step.size:
                self._read_head(due)
        ready = [uplink for uplink in self._waiting if uplink.end <= now]
        for uplink in ready:
            self._waiting.remove(uplink)
            if uplink.control.units:
                uplink.reception = receive(uplink.layout, self._history, uplink.starts)
        due_times = map(self._due_time, self._expected)
        self._next_event = min([math.inf, *due_times, *(each.end for each in self._waiting)])
        return ready

    def receive(self, echo: FoundHead) -> Reception:
        return echo.receive(self._history)

    def _due_time(self, expected: FoundHead) -> int:
        return expected.start + max(self._search_delay, expected.head.length) + 1

    def _read_head(self, found: FoundHead) -> bool:
        """False if it fails its CRC."""
        head, reception = found.head, found.receive(self._history)
        bits = self._framing.bits(head, reception)
        try:
            if control := self._framing.read_control(bits):
                self._admit(found, control, bits)
        except FAULTS as error:
            self._on_fault(error)
            return True
        if control is None:
            return False
        self._expected = [
            each
            for each in self._expected
            if each.head.role != head.role or each.start > found.start + jump_of(self._profile)
        ]
        start, heads = found.start, [head]
        if control.is_together and control.units:
            heads = [self._framing.head(end, head.is_robust) for end in "ab"]
            if head.role == "b":
                start -= heads[0].length
        lengths = [control.symbols] if control.units else []
        layout = headed_layout(heads, lengths, control.is_lean)
        uplink = self._partner_of(head.role, control, layout, start)
        if uplink is None:
            uplink = Uplink(layout, reception)
            self._waiting.append(uplink)
        uplink.controls[head.role] = control
        uplink.starts = dict(sorted((uplink.starts | {head.role: start}).items()))
        if control.is_timed and head == heads[-1]:
            self.rest_until(uplink.end)
        return True

    def _partner_of(self, end: str, control: Control, layout: Layout, start: int) -> Uplink | None:
        """The other end's burst in this slot, if the two are near enough to share transforms."""
        for uplink in self._waiting:
            is_alike = uplink.layout is layout and _can_share(uplink.control, control)
            distance = abs(min(uplink.starts.values()) - start)
            if is_alike and end not in uplink.starts and distance <= self._profile.prefix * 5 // 8:
                return uplink
        return None

    def decode(self, uplink: Uplink, grids: Mapping[int, Grid] | None = None) -> Cells:
        """An aligned slot needs both ends, and its grid among the `grids`."""
        rung, units, stack = uplink.control.rung, uplink.control.units, uplink.control.stack
        if not units:
            return Cells()
        y = uplink.reception.y[uplink.data]
        if stack and rung.is_aligned:
            grid = (grids or {}).get(stack.grid)
            on_it = [
                it for it in uplink.controls.values() if it.stack and it.stack.grid == stack.grid
            ]
            if grid is None or grid.rung != rung or len(on_it) < 2:
                return Cells(losses=[1] * units)
            seen = np.array([y, uplink.gains("a"), uplink.gains("b")])
            burst = GridBurst(grid, units, uplink.layout, stack.span)
            return burst.decode(self._decoder.fast, uplink.controls, seen)
        if stack:
            gains = {end: uplink.gains(end) for end in uplink.controls}
            return decode_overlaid(self._decoder, uplink.controls, y, gains)
        if len(uplink.controls) == 2:
            seen = np.array([y, uplink.gains("a"), uplink.gains("b")])
            is_rotated = uplink.controls["b"].is_rotated
            return decode_shared(self._pair_decoder, rung, units, seen, is_rotated)
        (end,) = uplink.controls
        return self._decoder.alone(rung, end, units, y, uplink.gains(end))


def _can_share(one: Control, other: Control) -> bool:
    """Under overlays each end has a rung of its own."""
    if one.rung.is_paired or other.rung.is_paired:
        return (one.rung, one.units) == (other.rung, other.units)
    return True
