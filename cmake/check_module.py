"""Fails the build, with the cure, if the compiled module does not load."""

import importlib.util
import sys
from pathlib import Path

spec = importlib.util.spec_from_file_location("_native", sys.argv[1])
try:
    spec.loader.exec_module(importlib.util.module_from_spec(spec))
except ImportError as error:
    Path(sys.argv[1]).unlink()
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(Path(__file__).parents[1] / "python"))
    from pnc_launcher.doctor import cure_for

    sys.exit(f"gr-pnc does not load: {error}\n{cure_for(str(error))}")
