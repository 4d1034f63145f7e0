"""Where this install keeps its files, and how other programs can be told."""

import os
import sys
from pathlib import Path

PYTHON_FOLDER = Path(__file__).parents[1]


def blocks_folder() -> Path | None:
    """Under the prefix of an install, or at the root of a checkout."""
    for root in Path(__file__).resolve().parents:
        for folder in (root / "share/gnuradio/grc/blocks", root / "grc"):
            if (folder / "pnc_relay_decoder.block.yml").exists():
                return folder
    return None


def environment() -> dict[str, str]:
    """The variables with which GNU Radio's own Python and Companion find this install."""
    folders = {
        "PATH": Path(sys.argv[0]).absolute().parent if Path(sys.argv[0]).name == "pnc" else None,
        "PYTHONPATH": PYTHON_FOLDER,
        "GRC_BLOCKS_PATH": blocks_folder(),
    }
    libraries = [
        path for path in sys.path if sys.prefix != sys.base_prefix and path.startswith(sys.prefix)
    ]
    values = {}
    for name, folder in folders.items():
        if folder:
            own = [str(folder), *(libraries if name == "PYTHONPATH" else [])]
            entries = [*own, *os.environ.get(name, "").split(os.pathsep)]
            values[name] = os.pathsep.join(dict.fromkeys(filter(None, entries)))
    return values
