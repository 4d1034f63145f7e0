"""MATLAB's .mat up to version 7, through SciPy.

SciPy unpacks without a limit and trusts the sizes and types that a file states. So it is given
only the one variable, unpacked and checked.
"""

import inspect
import io
import struct
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import scipy

from ...support.decoding import damage_to
from .arrays import choose_variable
from .matrix import MAX_FILE, check_shape, check_size, check_unpacked

_HEADER = 128
_BYTE_ORDERS = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}
_NUMERIC_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_ARRAY, _COMPRESSED = 14, 15
_NUMERIC_CLASSES = range(5, 16)
_DESCRIPTION_BYTES = 512
_MOST_VARIABLES = 10_000

Choose = Callable[[Mapping[str, tuple[int, ...]]], str]
"""Picks a variable, from the shapes of the numeric ones."""


def _is_level_4(data: bytes) -> bool:
    """It has no signature: a file starts with a type, two sizes, a flag and a name."""
    for order, machine in (("<", 0), (">", 1000)):
        kind, _, _, is_complex, name = struct.unpack_from(f"{order}5I", data.ljust(20, b"\xff"))
        if 0 <= kind - machine <= 52 and is_complex < 2 and 1 < name <= 64:
            return data[19 + name : 20 + name] == b"\0"
    return False


def is_matlab(data: bytes) -> bool:
    return data[_HEADER - 4 : _HEADER] in _BYTE_ORDERS or _is_level_4(data[:_HEADER])


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the content of each."""
    place = 0
    while place + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}2I", data, place)
        start, end = place + 8, place + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:
            kind, size, start, end = kind & 0xFFFF, kind >> 16, place + 4, place + 8
        if start + size > min(end, len(data)):
            raise ValueError("it ends within a variable")
        yield kind, data[start : start + size]
        place = end


def _unpacked(kind: int, content: memoryview, most: int) -> memoryview:
    if kind != _COMPRESSED:
        return content[:most]
    return memoryview(zlib.decompressobj().decompress(content, 8 + most))[8:]


def _describe(array: memoryview, order: str) -> tuple[str, tuple[int, ...]] | None:
    """The name and shape of a numeric array."""
    parts = (part for _, part in _elements(array, order))
    flags, _ = struct.unpack(f"{order}2I", next(parts))
    if flags & 0xFF not in _NUMERIC_CLASSES:
        return None
    shape = tuple(size for (size,) in struct.iter_unpack(f"{order}I", next(parts)))
    name = bytes(next(parts)).decode("latin-1")
    return (name, shape) if name else None


def _checked_variable(data: bytes, order: str, choose: Choose) -> tuple[str, bytes]:
    """The variable's name, and a file that holds it alone."""
    variables, shapes = {}, {}
    with damage_to(".mat file"):
        for count, (kind, content) in enumerate(_elements(memoryview(data)[_HEADER:], order), 1):
            check_size(count, "variables", _MOST_VARIABLES)
            if described := _describe(_unpacked(kind, content, _DESCRIPTION_BYTES), order):
                variables[described[0]], shapes[described[0]] = (kind, content), described[1]
    name = choose(shapes)
    kind, content = variables[name]
    if kind == _COMPRESSED:
        tag = zlib.decompressobj().decompress(content, 8)
        check_unpacked(struct.unpack(f"{order}2I", tag)[1])
    with damage_to(".mat file"):
        stream = zlib.decompressobj()
        array = stream.decompress(content, 8 + MAX_FILE)[8:] if kind == _COMPRESSED else content
        if kind == _COMPRESSED and not stream.eof:
            raise ValueError("a variable is not as long as it states")
        if not all(part in _NUMERIC_TYPES for part, _ in _elements(memoryview(array), order)):
            raise ValueError("a number has an unknown type")
    return name, data[:_HEADER] + struct.pack(f"{order}2I", _ARRAY, len(array)) + array


def _choose_matrix(shapes: Mapping[str, tuple[int, ...]]) -> str:
    name = choose_variable(shapes)
    check_shape(shapes[name])
    return name


def read_matlab(data: bytes, choose: Choose = _choose_matrix) -> Any:
    if order := _BYTE_ORDERS.get(data[_HEADER - 4 : _HEADER]):
        name, data = _checked_variable(data, order, choose)
    else:
        with damage_to(".mat file"):
            listed = scipy.io.whosmat(io.BytesIO(data))
        name = choose({name: shape for name, shape, kind in listed if kind != "char"})
    # From 1.15 on, SciPy would convert a sparse matrix before its indices have been checked.
    converts = "spmatrix" in inspect.signature(scipy.io.loadmat).parameters
    options = {"spmatrix": False} if converts else {}
    with damage_to(".mat file"):
        return scipy.io.loadmat(io.BytesIO(data), variable_names=[name], **options)[name]
