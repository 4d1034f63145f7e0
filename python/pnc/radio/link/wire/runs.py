"""Which segments a receiver holds, as the lengths of runs: missing, held, missing, and so on.

A length is one byte, so a longer run is interrupted by an empty one.
"""

import re

_LONGEST = 255
MOST_RUNS = 160
"""They leave a cell room for its tag and status. What lies beyond them counts as missing."""


def write_runs(held: int) -> bytes:
    """`held` has a bit for each segment, from the lowest bit on."""
    lengths: list[int] = []
    for pair in re.findall("(0*)(1+)", f"{held:b}"[::-1]):
        for run in pair:
            whole, rest = divmod(len(run), _LONGEST)
            lengths += [*[_LONGEST, 0] * whole, rest]
    return bytes(lengths[:MOST_RUNS])


def read_runs(lengths: bytes) -> int:
    held = place = 0
    for count, length in enumerate(lengths):
        if count % 2:
            held |= (2**length - 1) << place
        place += length
    return held
