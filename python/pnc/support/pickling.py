"""Pickling for objects that hold native kernels and locks."""

from typing import Any


class Rebuilt:
    """Is pickled as the arguments that make it, with whatever a subclass or a user has added."""

    def _made_by(self, kind: type, *arguments: Any) -> None:
        """Call it last in `kind.__init__`."""
        self._recipe = kind, arguments, {*vars(self), "_recipe"}

    def __getstate__(self) -> tuple[type, tuple[Any, ...], dict[str, Any]]:
        kind, arguments, made = self._recipe
        return kind, arguments, {k: v for k, v in vars(self).items() if k not in made}

    def __setstate__(self, state: tuple[Any, tuple[Any, ...], dict[str, Any]]) -> None:
        kind, arguments, added = state
        kind.__init__(self, *arguments)
        vars(self).update(added)
