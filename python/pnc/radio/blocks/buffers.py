"""Keeps a block's large output buffer over a stop and a start."""

from gnuradio import gr


def keep_buffer_size(block: gr.basic_block) -> None:
    """To be called in `start`. GNU Radio 3.10.5 has by then noted the buffer's size as a ceiling,
    and would at the next start ignore the floor of a block that has a ceiling."""
    if block.max_output_buffer(0) >= block.min_output_buffer(0):
        block.set_max_output_buffer(0, -1)
