"""The uplink of up to eight users at once: they train in turn, and then all send their data.

A user's role is its number as text, from "0".
"""

from ...support.checks import Samples
from .detection import CHUNK, Correlator, History
from .receivers import Reception, receive
from .waveform import TRAINING_SYMBOLS, Layout, Training, Waveform, shared_layout

MAX_USERS = 8
"""At 64 carriers each of so many has a pilot in every other symbol."""

_FIRST_SEED = 20
"""Past those of the two-user preambles and the heads, so that no receiver mistakes them."""


def multiuser_layout(waveform: Waveform, users: int, symbols: int, header: int = 0) -> Layout:
    """Data symbols are interleaved, so the chips of a codeword fade apart."""
    if users not in range(2, MAX_USERS + 1):
        raise ValueError(
            f"a burst has training and pilots for 2 to {MAX_USERS} users, not {users!r}"
        )
    training = [Training(str(user), _FIRST_SEED + user) for user in range(int(users))]
    return shared_layout(waveform, training, [symbols], header)


class MultiuserReceiver:
    """The relay's receiver. Users that start within half a burst of the first make one reception,
    so that a user out of time adds no frame. It has the most of them that fit into one prefix; the
    others count as not heard.
    """

    def __init__(self, waveform: Waveform, users: int, symbols: int, header: int = 0) -> None:
        self._layout = layout = multiuser_layout(waveform, users, symbols, header)
        self._turn = turn = TRAINING_SYMBOLS * waveform.symbol_length
        preambles = [
            layout.modulate(role, layout.scrambler[:0])[user * turn : (user + 1) * turn]
            for user, role in enumerate(layout.known)
        ]
        self._correlator = Correlator(preambles, list(range(len(preambles))))
        # Until the last user's preamble has been looked for, even if the burst is short.
        self._wait = max(layout.length, (len(preambles) + 1) * turn) + 2 * waveform.prefix
        self.delay = self._wait + CHUNK
        """So many samples after its start, a burst has come out."""
        self._history = History(self._wait + 2 * waveform.prefix)
        self._waiting: list[tuple[int, int]] = []
        self._taken_until = -layout.length

    def feed(self, chunk: Samples) -> list[Reception]:
        """Takes CHUNK samples."""
        self._history.append(chunk)
        for peak in self._correlator.scan(self._history):
            self._waiting.append((peak.position - peak.reference * self._turn, peak.reference))
        receptions = []
        while (starts := self._next_burst()) and (
            min(starts.values()) + self._wait <= self._history.end
        ):
            receptions.append(receive(self._layout, self._history, starts))
            self._taken_until = min(starts.values()) + self._layout.length // 2
        return receptions

    def _next_burst(self) -> dict[str, int]:
        self._waiting = sorted(each for each in self._waiting if each[0] > self._taken_until)
        prefix, half = self._layout.waveform.prefix, self._layout.length // 2
        groups = [
            {str(user): start for start, user in self._waiting if 0 <= start - first <= prefix}
            for first, _ in self._waiting
            if first <= self._waiting[0][0] + half
        ]
        return max(groups, key=len, default={})
