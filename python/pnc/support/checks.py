"""Checks of users' input. Each returns the value in its working form or raises ValueError."""

import math
import numbers
from collections.abc import Collection
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

T = TypeVar("T")

Bits = NDArray[np.uint8]
Samples = NDArray[np.complex64]
Floats = NDArray[np.floating]

MAX_SEED = 2**64 - 1
MAX_FRAME = 2**25


def whole(name: str, value: Any, low: int, high: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and value == int(value)):
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
    return int(value)


def real(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    if not low <= float(value) <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value!r}")
    return float(value)


def positive(name: str, value: Any) -> float:
    if real(name, value) <= 0:
        raise ValueError(f"{name} must be above 0, not {value!r}")
    return float(value)


def seed(value: Any) -> int:
    return whole("seed", value, 0, MAX_SEED)


def choice(name: str, value: Any, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(known)}")
    return value


def spelled(value: Any, known: Collection[str]) -> Any:
    """The known name that differs from `value` in letter case at most; else `value` itself."""
    if not isinstance(value, str) or value in known:
        return value
    return next((each for each in known if each.lower() == value.lower()), value)


def any_case(name: str, value: Any, known: Collection[str]) -> str:
    """A choice in any letter case."""
    return choice(name, spelled(value, known), known)


def numeric(name: str, values: ArrayLike, kinds: str = "biufc") -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in kinds:
        raise ValueError(f"{name} cannot hold values of type {array.dtype}")
    return array


def refuse_unsigned(name: str, array: NDArray[Any]) -> NoReturn:
    raise ValueError(
        f"{name} is of the type {array.dtype}, in which -1 wraps round; "
        "from bits, write 1.0 - 2.0 * bits"
    )


def shaped(name: str, array: NDArray[Any], *shapes: tuple[int, ...]) -> NDArray[Any]:
    if array.shape not in shapes:
        wanted = " or ".join(str(shape) if shape else "a scalar" for shape in shapes)
        raise ValueError(f"{name} has shape {array.shape}; expected {wanted}")
    return array


def bits(name: str, values: ArrayLike) -> Bits:
    array = numeric(name, values, "biuf")
    if array.dtype == np.uint8 and array.max(initial=0) <= 1:
        return array
    wrong = (array != 0) & (array != 1)
    if wrong.any():
        raise ValueError(f"{name} must hold only 0 and 1, not {array[wrong][0]}")
    return array.astype(np.uint8, copy=False)


def words(name: str, values: ArrayLike, count: int, length: int) -> Bits:
    """`count` rows of bits; a single word may also come flat."""
    shapes = [(count, length), (length,)] if count == 1 else [(count, length)]
    return shaped(name, bits(name, values), *shapes).reshape(count, length)


def samples(name: str, values: ArrayLike, *shapes: tuple[int, ...]) -> Samples:
    array = shaped(name, numeric(name, values), *shapes)
    if array.dtype == np.complex64:
        return array
    if (
        array.dtype.kind == "u"
        and array.ndim
        and array.max(initial=0) > np.iinfo(array.dtype).max // 2
    ):
        refuse_unsigned(name, array)
    with np.errstate(over="ignore"):
        return array.astype(np.complex64)


def gain(name: str, values: ArrayLike, n: int) -> Samples:
    return samples(name, values, (), (n,))


def instance(name: str, value: Any, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise ValueError(f"{name} must be a pnc.{kind.__name__}, not {value!r}")
    return value


def message(data: Any) -> bytes:
    try:
        return bytes(memoryview(data))
    except TypeError:
        raise ValueError(f"a message must be bytes, not {type(data).__name__}") from None
