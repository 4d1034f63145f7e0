"""Headers as tables of named fields. A value that does not fit its field is an error.

A table is a dataclass whose fields are made by `wire`. The first field is sent first, and each
number with its highest bit first.
"""

import dataclasses
import zlib
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from ....support.checks import Bits

T = TypeVar("T")

CRC_BYTES = 4


class Coding(Protocol):
    """Between a value and the whole number that stands for it in `width` bits."""

    width: int

    def encode(self, value: Any) -> int: ...

    def decode(self, code: int) -> Any: ...


class Unsigned:
    def __init__(self, width: int) -> None:
        self.width = width

    def encode(self, value: int) -> int:
        if not 0 <= value < 1 << self.width:
            raise OverflowError(f"{value} does not fit into {self.width} bits")
        return int(value)

    def decode(self, code: int) -> int:
        return code


class Wrapping(Unsigned):
    """A counter of which only the lowest bits are sent."""

    def encode(self, value: int) -> int:
        return int(value) % (1 << self.width)


class Signed(Unsigned):
    """Two's complement."""

    def encode(self, value: int) -> int:
        half = 1 << (self.width - 1)
        if not -half <= value < half:
            raise OverflowError(f"{value} does not fit into {self.width} bits with a sign")
        return int(value) % (1 << self.width)

    def decode(self, code: int) -> int:
        is_negative = code >> (self.width - 1)
        return code - (1 << self.width) if is_negative else code


class Flag:
    width = 1

    def encode(self, value: bool) -> int:
        return int(bool(value))

    def decode(self, code: int) -> bool:
        return bool(code)


class Maybe:
    """A bit that says whether there is a value, and then the value or zeros."""

    def __init__(self, inner: Coding) -> None:
        self.inner, self.width = inner, 1 + inner.width

    def encode(self, value: Any) -> int:
        return 0 if value is None else 1 << self.inner.width | self.inner.encode(value)

    def decode(self, code: int) -> Any:
        is_present, rest = divmod(code, 1 << self.inner.width)
        return self.inner.decode(rest) if is_present else None


class Table(Generic[T]):
    def __init__(self, kind: type[T]) -> None:
        self.kind = kind
        fields = dataclasses.fields(kind)  # type: ignore[arg-type]
        self._codings: dict[str, Coding] = {f.name: f.metadata["coding"] for f in fields}
        self.width = sum(coding.width for coding in self._codings.values())

    def encode(self, value: T) -> int:
        code = 0
        for name, coding in self._codings.items():
            try:
                code = code << coding.width | coding.encode(getattr(value, name))
            except OverflowError as error:
                raise OverflowError(f"{self.kind.__name__}.{name}: {error}") from None
        return code

    def decode(self, code: int) -> T:
        values, left = {}, self.width
        for name, coding in self._codings.items():
            left -= coding.width
            values[name] = coding.decode(code >> left & ((1 << coding.width) - 1))
        return self.kind(**values)


def wire(coding: Coding, about: str, default: Any = dataclasses.MISSING) -> Any:
    return dataclasses.field(default=default, metadata={"coding": coding, "about": about})


def with_crc(body: bytes) -> bytes:
    return body + zlib.crc32(body).to_bytes(CRC_BYTES)


class HeaderFormat(Generic[T]):
    """A table, zeros up to a whole byte, and a CRC-32: `k` bits in all."""

    def __init__(self, kind: type[T]) -> None:
        self.table = Table(kind)
        self._padding = -self.table.width % 8
        self._size = (self.table.width + self._padding) // 8
        self.k = 8 * (self._size + CRC_BYTES)

    def to_bits(self, header: T) -> Bits:
        body = (self.table.encode(header) << self._padding).to_bytes(self._size)
        return np.unpackbits(np.frombuffer(with_crc(body), np.uint8))

    def from_bits(self, bits: Bits) -> T | None:
        """None if the CRC fails."""
        data = np.packbits(bits).tobytes()
        body = data[: self._size]
        if data != with_crc(body):
            return None
        return self.table.decode(int.from_bytes(body) >> self._padding)
