"""Flags that name a user's part of the relay."""

import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..radio.link.parts.checked import KINDS


def part_option(name: str) -> Callable[[Any], Any]:
    about = f"For the relay: run this file, and use its subclass of pnc.{KINDS[name].__name__}."
    return click.option(f"--{name.replace('_', '-')}", metavar="FILE.py:CLASS", help=about)


def load_part(name: str, given: str | None) -> Any:
    """An instance of the class, made without arguments; None if none is given."""
    if given is None:
        return None
    path, _, class_name = given.rpartition(":")
    if not path:
        raise ValueError(f"{name} takes FILE.py:CLASS, and {given!r} names no class")
    if not Path(path).is_file():
        raise ValueError(f"{name} takes FILE.py:CLASS, and {path!r} is no such file")
    # As for a script, the files beside it can be imported.
    sys.path.append(str(Path(path).resolve().parent))
    try:
        names = runpy.run_path(path)
        part = names[class_name]() if class_name in names else None
    except Exception as error:
        raise ValueError(
            f"cannot make the {name} {given}: {type(error).__name__}: {error}"
        ) from None
    if part is None:
        raise ValueError(f"{path} has no class {class_name!r} for the {name}")
    if not isinstance(part, KINDS[name]):
        raise ValueError(f"the {name} {class_name} is no subclass of pnc.{KINDS[name].__name__}")
    return part
