"""Fails the build, with the cure, if the compiled module does not load beside GNU Radio."""

import importlib.util
import runpy
import sys
from pathlib import Path

spec = importlib.util.spec_from_file_location("_native", sys.argv[1])
try:
    spec.loader.exec_module(importlib.util.module_from_spec(spec))
except ImportError as error:
    Path(sys.argv[1]).unlink()
    doctor = runpy.run_path(str(Path(__file__).parents[1] / "python/pnc_launcher/doctor.py"))
    sys.exit(f"gr-pnc does not load: {error}\n{doctor['cure_for'](str(error))}")
