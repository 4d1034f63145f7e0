"""Files over the ideal link: numbered frames with a CRC, sent again until they arrive.

The flowgraph runs in rounds. Which frames arrived is known to the sender between rounds, as if
acknowledgements were free and faultless.
"""

import struct
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

from ..radio.envelope import Exchanged, ExchangeFailed, seal, unseal
from ..signals.constellations import pair_bits
from ..support import checks
from .flowgraph import IdealLink

_WORD = struct.Struct(">I")
_OVERHEAD = 2 * _WORD.size
_FILLER = 2**32 - 1

# Rounds stay short until something has arrived, so that a dead link is found quickly.
_FIRST_ROUND = 16
_FULL_ROUND = 512


class _Flow:
    """One direction: what its sender still has to send, and what its receiver has."""

    def __init__(self, name: str, data: bytes, frame_bits: int) -> None:
        if frame_bits % 8 or frame_bits // 8 <= _OVERHEAD:
            raise ValueError(
                f"a frame of {frame_bits} bits cannot carry files: k must be a multiple of 8, "
                f"and at least {8 * _OVERHEAD + 8}"
            )
        self.name = name
        self.frame_size = frame_bits // 8
        self._size = self.frame_size - _OVERHEAD
        self._sealed = seal(data)
        self.pending = dict.fromkeys(range(-(-len(self._sealed) // self._size)))
        self.tries: Counter[int] = Counter()
        self.received: dict[int, bytes] = {}

    def next_frames(self, count: int) -> bytes:
        numbers = list(islice(self.pending, count))
        self.tries.update(numbers)
        return b"".join(map(self._frame, numbers + [_FILLER] * (count - len(numbers))))

    def _frame(self, number: int) -> bytes:
        piece = self._sealed[number * self._size : (number + 1) * self._size]
        body = _WORD.pack(number) + piece.ljust(self._size, b"\0")
        return body + _WORD.pack(zlib.crc32(body))

    def receive(self, decoded: bytes) -> None:
        for start in range(0, len(decoded), self.frame_size):
            frame = decoded[start : start + self.frame_size]
            body, (number,) = frame[: -_WORD.size], _WORD.unpack_from(frame)
            if number != _FILLER and frame[-_WORD.size :] == _WORD.pack(zlib.crc32(body)):
                self.received[number] = body[_WORD.size :]
                self.pending.pop(number, None)

    def file(self) -> bytes:
        return unseal(b"".join(piece for _, piece in sorted(self.received.items())))


def exchange(
    files: Sequence[bytes],
    link: IdealLink,
    tries: int = 12,
    seed: int = 0,
    on_progress: Callable[[float], None] = lambda fraction: None,
) -> Exchanged:
    """Swaps A's and B's bytes, or raises ExchangeFailed once a frame has failed `tries` times."""
    checks.whole("tries", tries, 1, 1000)
    checks.seed(seed)
    flows = [
        _Flow(name, data, bits * link.code.k)
        for name, data, bits in zip("AB", files, pair_bits(link.modulations), strict=True)
    ]
    needed = left = max(len(flow.pending) for flow in flows)
    frames = 0
    while left:
        count = min(left, _FULL_ROUND if all(flow.received for flow in flows) else _FIRST_ROUND)
        round_seed = (seed + (frames << 24)) % 2**64
        at_a, at_b = link.carry([flow.next_frames(count) for flow in flows], round_seed)
        frames += count
        for flow, decoded in zip(flows, (at_b, at_a), strict=True):
            flow.receive(decoded)
            for number in islice(flow.pending, count):
                if flow.tries[number] >= tries:
                    raise ExchangeFailed(
                        f"frame {number} from {flow.name} failed its CRC {tries} times: the link "
                        f"at SNRs ({link.snr_a:g}, {link.snr_b:g}) dB is too poor for this map and "
                        "code"
                    )
        left = max(len(flow.pending) for flow in flows)
        on_progress(1 - left / needed)
    resent = sum(flow.tries.total() - len(flow.tries) for flow in flows)
    return Exchanged(flows[1].file(), flows[0].file(), frames, resent)
