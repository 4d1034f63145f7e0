"""gr-pnc also installs without GNU Radio, and then has no blocks and no radios."""

import importlib
from types import ModuleType

from .._native import has_blocks

_OF_GNURADIO = ("gnuradio", "pmt")


def gnuradio_version() -> str:
    return importlib.import_module("gnuradio.gr").version() if has_blocks else "none"


def require_gnuradio(what: str) -> None:
    if not has_blocks:
        message = f"{what} needs GNU Radio, and gr-pnc was installed in a Python without it"
        raise ImportError(message, name="gnuradio") from None


def imported_for(what: str, module: str) -> ModuleType:
    """If GNU Radio is what it lacks, the error says so."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        if (error.name or "").partition(".")[0] in _OF_GNURADIO:
            require_gnuradio(what)
        raise
