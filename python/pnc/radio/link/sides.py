"""What a node needs of the fixed link or the adaptive one."""

from collections.abc import Iterable
from typing import Any, Protocol

from ...support.checks import Samples
from .flow_end import FlowEnd
from .slot_watch import SlotWatch
from .station import Burst

Arqs = dict[str, FlowEnd]
"""By the node at the flow's other side."""


class Side(Protocol):
    arqs: Arqs

    def listen(self, step: Samples) -> Iterable[tuple[str, bytes]]:
        """The messages that these samples complete, each with its sender."""


class EndSide(Side, Protocol):
    @property
    def round_trip_bytes(self) -> int: ...

    def restart(self) -> None: ...

    def bursts_before(self, horizon: int) -> Iterable[Burst]: ...


class RelaySide(Side, Protocol):
    @property
    def next_start(self) -> int: ...

    def restart(self, slots: SlotWatch) -> None: ...

    def rung_statistics(self) -> list[dict[str, Any]]: ...

    def set_protocol(self, protocol: str) -> None: ...

    def downlink(self) -> Samples:
        """The burst for `next_start`, which then moves on."""
