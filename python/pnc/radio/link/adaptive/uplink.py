"""From the relay's samples to the ends' bursts. Each describes itself, so this also reads a
recording."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ....support.checks import Samples
from ...ofdm.detection import Correlator, History
from ...ofdm.heads import FoundHead, HeadQueue, headed_layout
from ...ofdm.receivers import Reception, receive
from ...ofdm.waveform import ROLES, Layout
from ..frames import UnknownVersion
from ..profile import Profile
from .decoding import Cells, RungDecoder
from .headers import LONGEST_SEGMENT, Beacon, Control, HeaderDecoder, Senseless, head_of
from .rungs import Numbering


def history_for(profile: Profile) -> History:
    """Deep enough for the longest burst."""
    rows = profile.waveform.rows_for(LONGEST_SEGMENT + 8 * Beacon.BITS) + 32
    return History(rows * profile.waveform.symbol_length, profile.step)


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
    def end(self) -> int:
        return max(self.starts.values()) + self.layout.length


class UplinkListener:
    """`on_fault` is told of each header that is unreadable (None) or cannot be used.

    If it `hears_itself`, `echoes` are the relay's own heads that the last step completed.
    """

    def __init__(
        self,
        profile: Profile,
        hears_itself: bool = False,
        on_fault: Callable[[ValueError | None], None] = lambda fault: None,
    ) -> None:
        self._profile, self._on_fault = profile, on_fault
        self._numbering = Numbering(profile.lambda1, profile.lambda2)
        roles = ROLES if hears_itself else "ab"
        heads = [
            head_of(profile.waveform, role, robust) for role in roles for robust in (False, True)
        ]
        groups = [ROLES.index(head.role) for head in heads]
        self._correlator = Correlator([head.preamble() for head in heads], groups, profile.step)
        self._history, self._heads = history_for(profile), HeadQueue(heads)
        self._headers, self._decoder = HeaderDecoder(heads), RungDecoder(profile.iterations)
        self._waiting: list[Uplink] = []
        self.echoes: list[FoundHead] = []

    def feed(self, step: Samples) -> list[Uplink]:
        self._history.append(step)
        now, self.echoes = self._history.end, []
        for found in self._heads.complete(self._correlator.scan(self._history), now):
            if found.head.role == "relay":
                self.echoes.append(found)
            else:
                self._read_head(found)
        ready = [uplink for uplink in self._waiting if uplink.end <= now]
        for uplink in ready:
            self._waiting.remove(uplink)
            if uplink.control.units:
                uplink.reception = receive(uplink.layout, self._history, uplink.starts)
        return ready

    def read_echo(self, found: FoundHead, near: int) -> Beacon | None:
        try:
            return Beacon.from_bits(
                self._headers.bits(found.head, found.receive(self._history)), near, self._numbering
            )
        except (UnknownVersion, Senseless):
            return None

    def _read_head(self, found: FoundHead) -> None:
        head, reception = found.head, found.receive(self._history)
        try:
            control = Control.from_bits(self._headers.bits(head, reception), self._numbering)
        except (UnknownVersion, Senseless) as error:
            self._on_fault(error)
            return
        if control is None:
            self._on_fault(None)
            return
        rung, start, heads = control.rung, found.start, [head]
        if rung.is_paired and control.units:
            heads = [head_of(head.waveform, end, head.is_robust) for end in "ab"]
            start -= head.length * (head.role == "b")
        layout = headed_layout(heads, [rung.symbols(control.units)] if control.units else [])
        for uplink in self._waiting:
            is_aligned = (
                abs(uplink.starts.get("a", -(2**62)) - start) <= head.waveform.prefix * 5 // 8
            )
            if uplink.layout is layout and uplink.control.rung == rung and is_aligned:
                break
        else:
            self._waiting.append(uplink := Uplink(layout, reception))
        uplink.controls[head.role], uplink.starts[head.role] = control, start
        if control.is_timed and head.role == heads[-1].role:
            self._correlator.rest_until(uplink.end - head.waveform.symbol_length)

    def decode(self, uplink: Uplink) -> Cells:
        rung, units, reception = uplink.control.rung, uplink.control.units, uplink.reception
        if not units:
            return Cells()
        data = slice(-rung.symbols(units), None)
        y, gains = (
            reception.y[data],
            [reception.gains(end)[data] for end in sorted(uplink.controls)],
        )
        if len(gains) == 2:
            return self._decoder.together(rung, units, y, *gains)
        return self._decoder.alone(rung, next(iter(uplink.controls)), units, y, gains[0])
