"""Finds and explains a broken install. Every check runs in a new Python, which may crash."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from .advice import is_conda, to_install

_DECODE = """
import numpy as np
from gnuradio import blocks, gr, pnc
code, graph, sink = pnc.RaCode(k=64), gr.top_block(), blocks.vector_sink_b()
bits = np.arange(64) % 3 % 2
source = blocks.vector_source_f((4.0 - 8.0 * code.encode(bits)).tolist())
graph.connect(source, pnc.decoder(code), sink)
graph.run()
assert sink.data() == bits.tolist(), "the decoder's output is wrong"
print("a flowgraph decodes with", pnc.simd_target())
"""

_DECODE_ARRAYS = """
import numpy as np
from gnuradio import pnc
code, bits = pnc.RaCode(k=64), np.arange(64) % 3 % 2
decoded = pnc.Decoder(code).decode(4.0 - 8.0 * code.encode(bits))
assert (decoded.bits == bits).all(), "the decoder's output is wrong"
print("arrays decode with", pnc.simd_target())
"""

_IS_PLAIN = "from gnuradio.pnc import _native; assert not _native.has_blocks"

_COMPANION = """
import importlib.util, sys
if not importlib.util.find_spec("gnuradio.grc"):
    sys.exit(print("not part of this GNU Radio"))
from gnuradio import gr
from gnuradio.grc.core.Config import Config
from pathlib import Path
folders = Config(version=gr.version(), prefs=gr.prefs()).block_paths
found = [f for f in folders if any(Path(f).rglob("pnc_relay_decoder.block.yml"))]
assert found, "Companion does not find the blocks"
print(found[0])
"""

# What is checked, how, and whether the later checks depend on it.
_LIBRARIES = "import click, cloudpickle, matplotlib, scipy, tqdm, zmq; print('all found')"
_PACKAGE_CHECKS = [
    ("NumPy", "import numpy; print(numpy.__version__)", True),
    ("gr-pnc", "from gnuradio import pnc; print(pnc.__version__, 'in', *pnc.__path__)", True),
]
_CHECKS = [
    ("GNU Radio", "from gnuradio import gr; print(gr.version())", True),
    *_PACKAGE_CHECKS,
    ("kernels", _DECODE, False),
    ("libraries", _LIBRARIES, False),
    ("Companion", _COMPANION, False),
]
_PLAIN_CHECKS = [
    *_PACKAGE_CHECKS,
    ("kernels", _DECODE_ARRAYS, False),
    ("libraries", _LIBRARIES, False),
]


def _run(python: str, script: str) -> tuple[bool, str]:
    try:
        done = subprocess.run(
            [python, "-c", script], capture_output=True, text=True, errors="replace", timeout=60
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    if done.returncode == 0:
        return True, done.stdout.strip()
    return False, done.stderr.strip() or f"Python ended with status {done.returncode}"


def _cure_for_no_gnuradio() -> str:
    for folder in ["/usr/bin", *os.get_exec_path()]:
        python = str(Path(folder, "python3"))
        if _run(python, "import gnuradio.gr")[0]:
            return (
                f"{sys.executable} cannot see GNU Radio, but {python} can. Use that one, or type: "
                f"{python} -m venv --system-site-packages ENV"
            )
    return f"GNU Radio is not installed. {to_install('gnuradio gnuradio-dev', 'gnuradio')}"


def _cure_for_paths() -> str:
    command = shlex.quote(sys.argv[0]) if Path(sys.argv[0]).name == "pnc" else "./run"
    return f'To set PYTHONPATH and GRC_BLOCKS_PATH, type: eval "$({command} env)"'


def cure_for(error: str) -> str:
    """What to do about an error message."""
    if "unknown base type" in error:
        return (
            "gr-pnc was built with another pybind11 or compiler than GNU Radio. Remove any "
            "pybind11 from pip, and build in a new folder. "
            + to_install("pybind11-dev", "pybind11")
        )
    if re.search(r"NumPy 1\.x|numpy\.core\.multiarray|_ARRAY_API", error):
        return (
            "A NumPy from pip hides the one that GNU Radio was built with. Type: "
            f"{sys.executable} -m pip uninstall numpy"
        )
    if "needs GNU Radio" in error and _run(sys.executable, "import gnuradio.gr")[0]:
        return "This Python has GNU Radio now, so install gr-pnc again."
    if re.search(r"No module named 'gnuradio(\.gr)?'|name 'gr'|needs GNU Radio", error):
        return _cure_for_no_gnuradio()
    if re.search(r"_native|cannot open shared object|undefined symbol", error):
        return (
            "The compiled part is missing, or was built for another Python or GNU Radio. "
            "Build gr-pnc afresh; in a checkout, type: rm -r build/cmake; ./run doctor"
        )
    if re.search(r"cannot import name 'pnc'|No module named 'gnuradio\.pnc'", error):
        return f"{sys.executable} does not find gr-pnc. {_cure_for_paths()}"
    if missing := re.search(r"No module named '(\w+)", error):
        package = missing[1].replace("zmq", "pyzmq")
        if sys.executable.startswith("/usr/bin/") or is_conda():
            return f"A library is missing. {to_install(f'python3-{missing[1]}', package)}"
        return f"A library is missing. Type: {sys.executable} -m pip install {package}"
    if "Companion does not find" in error:
        return _cure_for_paths()
    if not os.access(home := os.path.expanduser("~"), os.W_OK):
        return (
            f"GNU Radio keeps its settings in the home folder, and {home} cannot be written. "
            "Set HOME to a folder that can."
        )
    return "Build gr-pnc afresh. If that does not help, please report this output."


def report() -> int:
    """Prints a line per check, and returns the exit status."""
    print(f"ok      Python: {sys.version.split()[0]}, {sys.executable}")
    status = 0
    is_plain = _run(sys.executable, _IS_PLAIN)[0]
    kind = "without GNU Radio, so with no blocks or radios" if is_plain else "with GNU Radio"
    print(f"ok      install: {kind}")
    for name, script, is_needed in _PLAIN_CHECKS if is_plain else _CHECKS:
        works, text = _run(sys.executable, script)
        if works:
            print(f"ok      {name}: {text}")
            continue
        status = 1
        print(f"BROKEN  {name}: {text.splitlines()[-1]}\n        {cure_for(text)}")
        if is_needed:
            break
    return status
