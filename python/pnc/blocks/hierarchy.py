"""A base for hierarchical blocks."""

from collections.abc import Sequence

from gnuradio import gr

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
