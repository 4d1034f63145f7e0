"""What to type for a missing package, on the system at hand."""

import os
import sys


def is_conda() -> bool:
    return os.path.isdir(os.path.join(sys.base_prefix, "conda-meta"))


def to_install(debian: str, conda: str) -> str:
    """From the packages' names in each."""
    if is_conda():
        return f"Type: conda install -c conda-forge {conda}"
    if os.path.exists("/etc/debian_version"):
        return f"Type: sudo apt install {debian}"
    return f"Install what Debian calls {debian}"
