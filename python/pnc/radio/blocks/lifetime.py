"""Keeps a Python block alive while a flowgraph has it. GNU Radio only borrows the object."""

import gc
import weakref
from typing import Any, ClassVar, Self

from ... import _native


class KeptWhileConnected:
    """A connected block holds itself when its last name goes, and before every garbage collection:
    the collector would close the block's sockets before the block could object."""

    _all: ClassVar[weakref.WeakSet[Any]] = weakref.WeakSet()
    _held: ClassVar[list[Any]] = []
    # On the class, because a module's names are gone when the interpreter's last objects die.
    _is_in_flowgraph = staticmethod(_native.is_in_flowgraph)

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        cls._all.add(block := super().__new__(cls))
        return block

    def _is_connected(self) -> bool:
        return "gateway" in vars(self) and self._is_in_flowgraph(vars(self)["gateway"])

    def __del__(self) -> None:
        if self._is_connected():
            self._held.append(self)

    @classmethod
    def _hold_the_connected(cls, phase: str, info: dict[str, int]) -> None:
        if phase == "start":
            cls._held[:] = [block for block in {*cls._all, *cls._held} if block._is_connected()]


gc.callbacks.append(KeptWhileConnected._hold_the_connected)
