"""What GNU Radio's File Meta Sink writes: segments, with their headers inline or in NAME.hdr.

A header is a serialised PMT dictionary. We pick out its keys, as `pmt.deserialize_str` would
allocate whatever a damaged one states.
"""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from .sample_file import SampleFile, next_bytes

META_HEADER = 149
_PMT_NUMBERS = {b"\x03": ">i", b"\x04": ">d", b"\x0b": ">Q", b"\x0d": ">q"}
_PMT_BOOLEANS = {b"\x00": True, b"\x01": False}
_FILE_TYPES = {0: "i1", 1: "<i2", 2: "<i4", 4: "<i8", 5: "<f4", 6: "<f8"}


class _Segment(NamedTuple):
    component: np.dtype
    rate: float
    size: int


def _symbol(key: str) -> bytes:
    return struct.pack(">BH", 2, len(key)) + key.encode()


def is_meta_header(head: bytes) -> bool:
    return head[:1] in (b"\x07", b"\x09") and _symbol("rx_rate") in head[:META_HEADER]


def _value(header: bytes, key: str) -> float:
    rest = header.partition(_symbol(key))[2]
    if rest[:1] in _PMT_BOOLEANS:
        return _PMT_BOOLEANS[rest[:1]]
    layout = _PMT_NUMBERS.get(rest[:1])
    if not layout or len(rest) <= struct.calcsize(layout):
        raise ValueError(f"a header of the file meta sink is damaged: it lacks {key}")
    return struct.unpack_from(layout, rest, 1)[0]


def _next_segment(file: IO[bytes]) -> _Segment | None:
    """Leaves the file after the header. None at the end, also of a file that was cut short."""
    if len(header := file.read(META_HEADER)) < META_HEADER:
        return None
    start, size = _value(header, "strt"), _value(header, "bytes")
    if not (META_HEADER <= start < 2**31 and 0 <= size < 2**62):
        raise ValueError("a header of the file meta sink is damaged: its sizes are impossible")
    if (kind := _value(header, "type")) not in _FILE_TYPES:
        raise ValueError(f"the file meta sink's type {kind} is not read")
    component = np.dtype(_FILE_TYPES[int(kind)])
    is_pair = _value(header, "cplx") or _value(header, "size") == 2 * component.itemsize
    # Streams of integers carry I and Q by turns without saying so.
    if component.kind == "f" and not is_pair:
        raise ValueError("the file meta sink recorded real numbers, not complex samples")
    file.seek(int(start) - META_HEADER, io.SEEK_CUR)
    return _Segment(component, _value(header, "rx_rate"), int(size))


def _header_follows(file: IO[bytes]) -> bool:
    head = file.read(META_HEADER)
    file.seek(-len(head), io.SEEK_CUR)
    return is_meta_header(head)


def _segments(file: IO[bytes]) -> Iterator[_Segment]:
    """Those with samples. A size of 0 is of the last one, which its writer did not close."""
    first = None
    while segment := _next_segment(file):
        # A tag on the first sample, such as the radio's true rate, leaves an empty segment.
        if not segment.size and _header_follows(file):
            continue
        first = first or segment
        if segment[:2] != first[:2]:
            raise ValueError("the rate or the type of the samples changes within the recording")
        yield segment


def _inline_samples(file: IO[bytes]) -> Iterator[bytes]:
    for segment in _segments(file):
        yield from next_bytes(file, segment.size or None)


def describe_meta_sink(data: Path, headers: IO[bytes], is_inline: bool) -> SampleFile:
    segments = _segments(headers)
    if not (first := next(segments, None)):
        raise ValueError("the file ends within the file meta sink's header")
    if is_inline:
        return SampleFile(data, first.component, rate=first.rate, extract=_inline_samples)
    # No samples lie between detached headers, so all can be checked now.
    for _ in segments:
        pass
    return SampleFile(data, first.component, rate=first.rate)
