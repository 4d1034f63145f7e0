"""Helpers that several test files share."""

import contextlib
import importlib.util
import io
import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pnc

ROOT = Path(__file__).resolve().parents[1]
FLOWGRAPHS = sorted((ROOT / "examples").rglob("*.grc"))
MATRICES = Path(os.environ.get("PNC_MATRICES", ""))
needs_matrices = pytest.mark.skipif(
    "PNC_MATRICES" not in os.environ, reason="PNC_MATRICES names no folder of public matrices"
)
PNC = [sys.executable, "-P", "-m", "pnc_launcher"]


def skip_without(*needs):
    """Modules, which have a dot in their names, and programs."""
    for need in needs:
        if not (importlib.util.find_spec(need) if "." in need else shutil.which(need)):
            pytest.skip(f"this environment lacks {need}", allow_module_level=True)


def can_import(module):
    """Whether one of ours has the driver that it needs, which conda's core of GNU Radio lacks."""
    driver = module.rpartition("devices.")[2]
    return driver not in ("soapy", "uhd") or bool(importlib.util.find_spec(f"gnuradio.{driver}"))


def run_pnc(*arguments, **options):
    command = PNC + [str(argument) for argument in arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=280, **options)


def run_python(script):
    """What a script, given as text or as a path, prints in a process of its own."""
    program = [script] if isinstance(script, Path) else ["-c", textwrap.dedent(script)]
    env = os.environ | {"PYTHONPATH": os.pathsep.join([*sys.path, str(ROOT / "tests")])}
    done = subprocess.run(
        [sys.executable, *program], env=env, capture_output=True, text=True, timeout=280
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def favour(process):
    """A node on the wall clock that other tests starve spends its time on recovering."""
    with contextlib.suppress(PermissionError):
        os.setpriority(os.PRIO_PROCESS, process.pid, -10)


def wait_until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.005)


def last_status(log):
    """The last whole line that a node has written, or nothing."""
    lines = log.read_text().split("\n")[:-1] if log.exists() else []
    return json.loads(lines[-1]) if lines else {}


def put_on_air(graph, air, node, role, timing="timed"):
    """Connects a node's block to a virtual radio, and returns the radio's sink."""
    sink = pnc.virtual_sink(role, 1e6, timing, air.address)
    graph.connect(pnc.virtual_source(role, 1e6, timing, air.address), node, sink)
    graph.msg_connect(node, "progress", sink, "progress")
    return sink


def pnc_json(line, *more):
    done = run_pnc(*line.split(), *more, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def assert_refused(done, cause):
    assert done.returncode == 2, done.stderr
    assert cause in done.stderr
    assert len(done.stderr.splitlines()) == 1
    assert done.stdout == ""


def assert_said_once(done, status, cause):
    """For a command that opens a driver, whose threads write to stderr whenever they like.

    UHD's marks, such as O for an overflow, end in no newline, so ours need not start its line.
    """
    assert done.returncode == status, done.stderr
    ours = re.findall(r"pnc: .*", done.stderr)
    assert len(ours) == 1 and cause in ours[0], done.stderr
    assert "Traceback" not in done.stderr, done.stderr


def saved(save, *arguments, **options):
    """The bytes that a function such as `np.save` writes."""
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def near(value, check, factor=1.5):
    return check / factor <= value <= check * factor


def noise(random, size, noise_var=1.0):
    return (random.normal(size=size) + 1j * random.normal(size=size)) * np.sqrt(noise_var / 2)


def uplink(code, h_a, h_b, noise_var=1.0, modulations=("qpsk", "bpsk"), seed=0):
    """One received frame, made without the channel kernel."""
    random = np.random.default_rng(seed)
    mappers = [pnc.Mapper(modulation) for modulation in modulations]
    a, b = (random.integers(0, 2, (m.bits_per_symbol, code.k), np.uint8) for m in mappers)
    y = h_a * mappers[0].map(code.encode(a)) + h_b * mappers[1].map(code.encode(b))
    return SimpleNamespace(a=a, b=b, y=y + noise(random, code.n, noise_var))


def run_graph(graph, largest_piece=None):
    """Runs to the end of input, and fails if the flowgraph stalls."""
    graph.start(*([largest_piece] if largest_piece else []))
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    waiter.join(120)
    stalled = waiter.is_alive()
    graph.stop()
    assert not stalled


def source_of(items, tags=()):
    items = np.asarray(items).ravel()
    make = {"c": blocks.vector_source_c, "f": blocks.vector_source_f}.get(
        items.dtype.kind, blocks.vector_source_b
    )
    return make(items.tolist(), False, 1, list(tags))


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def run_block(block, inputs, outputs="b", largest_piece=None, tags=()):
    """Streams arrays through a block. `outputs` has a letter per port: b, f or c."""
    graph = gr.top_block()
    for port, items in enumerate(inputs):
        graph.connect(source_of(items, tags if port == 0 else ()), (block, port))
    sinks = [getattr(blocks, f"vector_sink_{kind}")() for kind in outputs]
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    run_graph(graph, largest_piece)
    return [SimpleNamespace(data=np.array(sink.data()), tags=tags_of(sink)) for sink in sinks]


def tags_of(sink):
    found = {}
    for item in sink.tags():
        found.setdefault(str(item.key), []).append((item.offset, pmt.to_python(item.value)))
    return found


def start_air(start, *flags):
    """Returns a function that starts a node on it."""
    address = start("air", "--address", "tcp://127.0.0.1:*", *flags).stdout.readline().strip()
    return lambda role, *more, **options: start(
        "node", role, "--device", address, "--quiet", *more, **options
    )
