"""What pip must install, which depends on whether this Python has GNU Radio.

scikit-build-core calls the two public functions.
"""

import subprocess
import sys
from typing import Any

LIBRARIES = [
    "click>=8.1",
    "cloudpickle>=2",
    "matplotlib>=3.6",
    "pyzmq>=24",
    "scipy>=1.10",
    "sigmf>=1.1",
    "tqdm>=4.60",
]


def _numpy_of_gnuradio() -> int | None:
    """Its major version; None without GNU Radio."""
    script = "import gnuradio.gr, numpy; print(numpy.__version__.split('.')[0])"
    # -E looks past the PYTHONPATH with which pip hides the system's packages from a build.
    for flag in ("-B", "-E"):
        done = subprocess.run([sys.executable, flag, "-c", script], capture_output=True)
        if done.returncode == 0:
            return int(done.stdout.split()[-1])
    return None


def dynamic_metadata(field: str, settings: dict[str, Any]) -> list[str]:
    major = _numpy_of_gnuradio()
    # Another major version of NumPy than its own would break GNU Radio.
    return [*LIBRARIES, "numpy>=1.24" + ("" if major is None else f",=={major}.*")]


def get_requires_for_dynamic_metadata(settings: dict[str, Any]) -> list[str]:
    return ["pybind11>=2.12"] if _numpy_of_gnuradio() is None else []
