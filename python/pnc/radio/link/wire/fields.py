"""Headers as tables of named fields. A value that does not fit its field is an error.

A table is a dataclass whose fields are made by `wire`. The first field is sent first, and each
number with its highest bit first.
"""

import dataclasses
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from ....support.checks import Bits
from .crc import CRC_BYTES, passes_crc, with_crc

T = TypeVar("T")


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


class Saturating(Unsigned):
    """An amount of which the receiver need not know more than that it is large."""

    def encode(self, value: int) -> int:
        return super().encode(min(value, (1 << self.width) - 1))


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


class Repeated:
    """A tuple of so many values."""

    def __init__(self, inner: Coding, count: int) -> None:
        self.inner, self.count, self.width = inner, count, count * inner.width

    def encode(self, values: tuple[Any, ...]) -> int:
        if len(values) != self.count:
            raise OverflowError(f"there are {len(values)} values, and not {self.count}")
        code = 0
        for value in values:
            code = code << self.inner.width | self.inner.encode(value)
        return code

    def decode(self, code: int) -> tuple[Any, ...]:
        width = self.inner.width
        shifts = range(self.width - width, -1, -width)
        return tuple(self.inner.decode(code >> shift & ((1 << width) - 1)) for shift in shifts)


class Table(Generic[T]):
    def __init__(self, kind: type[T]) -> None:
        self.kind = kind
        fields = dataclasses.fields(kind)  # type: ignore[arg-type]
        self._codings: dict[str, Coding] = {f.name: f.metadata["coding"] for f in fields}
        self.width = sum(coding.width for coding in self._codings.values())
        self._readers, left = [], self.width
        """For each field: its name, its coding's `decode`, and its shift and mask."""
        for name, coding in self._codings.items():
            left -= coding.width
            self._readers.append((name, coding.decode, left, (1 << coding.width) - 1))

    def encode(self, value: T) -> int:
        code = 0
        for name, coding in self._codings.items():
            try:
                code = code << coding.width | coding.encode(getattr(value, name))
            except OverflowError as error:
                raise OverflowError(f"{self.kind.__name__}.{name}: {error}") from None
        return code

    def decode(self, code: int) -> T:
        readers = self._readers
        return self.kind(**{name: read(code >> at & mask) for name, read, at, mask in readers})

    @property
    def size(self) -> int:
        """In bytes, with zeros after the last field."""
        return -(-self.width // 8)

    def to_bytes(self, value: T) -> bytes:
        return (self.encode(value) << -self.width % 8).to_bytes(self.size)

    def from_bytes(self, data: bytes) -> T:
        """Reads the first `size` of them."""
        return self.decode(int.from_bytes(data[: self.size]) >> -self.width % 8)


def wire(coding: Coding, about: str, default: Any = dataclasses.MISSING) -> Any:
    return dataclasses.field(default=default, metadata={"coding": coding, "about": about})


class HeaderFormat(Generic[T]):
    """A table, zeros up to a whole byte, and a CRC-32: `k` bits in all."""

    def __init__(self, kind: type[T]) -> None:
        self.table = Table(kind)
        self.k = 8 * (self.table.size + CRC_BYTES)

    def to_bits(self, header: T) -> Bits:
        return np.unpackbits(np.frombuffer(with_crc(self.table.to_bytes(header)), np.uint8))

    def from_bits(self, bits: Bits) -> T | None:
        """None if the CRC fails."""
        data = np.packbits(bits).tobytes()
        return self.table.from_bytes(data) if passes_crc(data) else None
