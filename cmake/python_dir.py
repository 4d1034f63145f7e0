"""Prints where under a prefix this Python looks for packages, or else where it would by custom."""

import sys
from pathlib import Path
from site import getsitepackages, getusersitepackages

prefix = Path(sys.argv[1]).resolve()
folders = [Path(folder).resolve() for folder in [*getsitepackages(), getusersitepackages()]]
own = [f.relative_to(prefix) for f in folders if f.parents[2] == prefix]
custom = f"lib/python3.{sys.version_info.minor}/{folders[-2].name}"
print(own[0] if own else custom)
