"""A base for hierarchical blocks."""

from collections.abc import Sequence
from typing import Any

from gnuradio import gr

from .. import _native

BIT = gr.sizeof_char
FLOAT = gr.sizeof_float
COMPLEX = gr.sizeof_gr_complex


class Hierarchy(gr.hier_block2):
    """A hierarchical block, given the item size of each port."""

    def __init__(self, name: str, inputs: Sequence[int], outputs: Sequence[int]) -> None:
        signatures = [
            gr.io_signature.makev(len(sizes), len(sizes), list(sizes))
            if sizes
            else gr.io_signature(0, 0, 0)
            for sizes in (inputs, outputs)
        ]
        super().__init__(name, *signatures)
        self._parts: set[_native.frame_block] = set()

    def connect(self, *points: Any) -> None:
        super().connect(*points)
        blocks = (point[0] if isinstance(point, tuple) else point for point in points)
        self._parts.update(block for block in blocks if isinstance(block, _native.frame_block))

    def set_length_key(self, key: str) -> None:
        """Tags of this key hold a packet's length, and follow the block's change of rate."""
        for part in self._parts:
            part.set_length_key(key)
