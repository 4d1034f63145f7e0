"""What the relay and the ends have in common."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...relaying.broadcast import other_end
from ...support import checks
from ...support.checks import Floats, Samples
from ..ofdm.receivers import Reception
from ..ofdm.waveform import ROLES
from .mailbox import Mailbox
from .profile import Profile
from .sides import Arqs
from .station import Burst as Burst
from .station import Station
from .station import log as log


@dataclass(frozen=True)
class Frame:
    """What a node made of one burst. `data` is where in the reception its symbols lie."""

    reception: Reception
    data: slice
    rung: str
    cells: int
    lost: int
    bits: int
    """Of the cells that came, with a XOR counted twice."""
    modulations: tuple[str, ...] = ()
    """Of both ends, if they sent at once."""
    maps: Mapping[str, int] = field(default_factory=dict)
    """Of such a frame: the words that were decoded, by their maps."""
    rotation: Callable[[int], Samples] | None = None
    """Gives what so many of B's symbols were multiplied by, if they were."""
    sums: Samples | None = None
    """Of an aligned frame: its first symbols, in units of the grid's spacing."""
    bits_a_symbol: float | None = None
    """That came, if the rung's name does not tell."""

    @property
    def map(self) -> str | None:
        """The one that most of its words have."""
        return max(self.maps, key=self.maps.__getitem__, default=None)


def carrier_snrs(reception: Reception, role: str) -> Floats:
    """In dB."""
    return 10 * np.log10(abs(reception.arrivals[role].response) ** 2 / reception.noise + 1e-3)


class Node(Station):
    """A station that swaps messages."""

    profile: Profile

    def __init__(self, profile: Profile, role: str, counters: list[str], streams: bool) -> None:
        counters = [*counters, "drops", "foreign", "replays", "unverified"]
        super().__init__(profile, role, counters, streams)
        self.mailboxes: dict[str, Mailbox] = {}
        self.on_frame: Callable[[Frame], None] = lambda frame: None
        """Gets each frame of data that the node receives."""

    def status(self) -> dict[str, Any]:
        status = super().status()
        for peer, mailbox in self.mailboxes.items():
            if not mailbox.has_room:
                status["warning"] = f"64 MiB from {peer} wait unread, so no more are taken"
            elif mailbox.arq.has_refused:
                status["warning"] = f"{peer} sends data that nothing here keeps, so it is refused"
            elif mailbox.arq.is_refused and not mailbox.arq.sender.is_idle:
                status["warning"] = f"{peer} refuses the data, for it has nothing to keep them in"
        return status

    def hear_frame(self, frame: Frame) -> None:
        if frame.maps:
            # A new dictionary each time, so that an earlier status stays as it was.
            self.readings["maps"] = dict(Counter(self.readings["maps"]) + Counter(frame.maps))
            self.readings["map"] = frame.map
        self.on_frame(frame)

    def _open_mailboxes(self, arqs: Arqs) -> None:
        for peer, arq in arqs.items():
            counter = "bytes_relay" if peer == "relay" else "bytes"
            self.mailboxes[peer] = Mailbox(arq, counter)
            self.counters.setdefault(counter, 0)

    def mailbox(self, peer: str | None = None) -> Mailbox:
        """For "a", "b" or "relay"; by default for the other end, and at the relay for A."""
        name = other_end(self.role) if peer is None else checks.choice("peer", peer, ROLES)
        if name in self.mailboxes:
            return self.mailboxes[name]
        if {name, self.role} == {"a", "relay"}:
            raise ValueError("only an adaptive link carries messages between A and the relay")
        raise ValueError(f"node {self.role} swaps no messages with {name}")

    def send(self, data: bytes, to: str | None = None) -> bool:
        """Queues a message of up to 64 KiB, to arrive in order and once. False if there is no
        room now."""
        return self.mailbox(to).send(data)

    def receive(self, sender: str | None = None) -> list[bytes]:
        """The messages that have come since the last call. While 64 MiB wait, no more come."""
        return self.mailbox(sender).receive()

    def _hand_over(self, messages: Iterable[tuple[str, bytes]]) -> None:
        for sender, message in messages:
            self.counters[self.mailboxes[sender].counter] += len(message)
            self.mailboxes[sender].deliver(message)
