"""A profile's headers and heads, from what they say to symbols and back."""

from ....support.checks import Bits, Samples
from ...ofdm.detection import History
from ...ofdm.heads import Head
from ...ofdm.receivers import Reception
from ..phy.heads import HeadCoder
from ..profile import Profile
from ..wire.messages import LONGEST_SEGMENT, Beacon, Control
from ..wire.rungs import Numbering
from ..wire.version_2 import ControlReader
from ..wire.version_3 import Headers

_HEADS_ROWS = 80
"""OFDM symbols, which is more than the training and headers of any burst."""


def history_for(profile: Profile) -> History:
    """Deep enough for the longest burst."""
    rows = profile.waveform.rows_for(LONGEST_SEGMENT) + _HEADS_ROWS * 128 // profile.carriers
    return History(rows * profile.waveform.symbol_length, profile.step)


class UplinkFraming:
    """The ends' headers, also those of version 2 in a recording.

    Reading gives None if the CRC fails, and raises one of `FAULTS`.
    """

    def __init__(self, profile: Profile, version: int = Headers.version) -> None:
        self._numbering = Numbering(profile.lambda1, profile.lambda2)
        kind = ControlReader if version == ControlReader.version else Headers
        self._reader: ControlReader | Headers = kind(self._numbering)
        self._coder = HeadCoder(profile.waveform, Headers.beacon_bits, kind.control_bits)

    def head(self, role: str, is_robust: bool) -> Head:
        return self._coder.head(role, is_robust)

    def heads(self, *roles: str) -> list[Head]:
        return [self.head(role, is_robust) for role in roles for is_robust in (False, True)]

    def bits(self, head: Head, reception: Reception) -> Bits:
        return self._coder.bits(head, reception)

    def read_control(self, bits: Bits) -> Control | None:
        return self._reader.read_control(bits)


class Framing(UplinkFraming):
    """All headers of the version that the link sends."""

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self.seal = profile.seal()
        self.headers = Headers(self._numbering, self.seal)

    def beacon_symbols(self, head: Head, beacon: Beacon) -> Samples:
        return self._coder.symbols(head, self.headers.write_beacon(beacon))

    def control_symbols(self, head: Head, control: Control, relay: int) -> Samples:
        return self._coder.symbols(head, self.headers.write_control(control, head.role, relay))

    def read_beacon(self, head: Head, reception: Reception, near: int) -> Beacon | None:
        return self.headers.read_beacon(self.bits(head, reception), near)
