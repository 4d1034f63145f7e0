"""Compiles example flowgraphs, runs them, and checks what they counted."""

import re
import shutil
import subprocess
import sys

import yaml

from helpers import skip_without

# Opens the window, lets frames flow, moves every slider, and prints what the counters saw.
DRIVE_WINDOW = """
import sys, time
from PyQt5 import Qt
from gnuradio import pnc
COUNTERS = pnc.error_counter, pnc.pattern_counter
app = Qt.QApplication([])
graph = getattr(__import__(sys.argv[1]), sys.argv[1])()
counters = [block for block in vars(graph).values() if isinstance(block, COUNTERS)]
def flow(frames):
    while min(counter.counts().frames for counter in counters) < frames:
        app.processEvents()
        time.sleep(0.01)
graph.start()
graph.show()
flow(10)
for counts in (counter.counts() for counter in counters):
    print(counts.bit_errors, "errors in", counts.bits, "bits")
for name, value in list(vars(graph).items()):
    if f"_{name}_range" in vars(graph):
        link = getattr(graph, "link", None)
        getattr(graph, "set_" + name)(value + 0.5)
        assert not name.startswith("lambda") or graph.link is not link
flow(max(counter.counts().frames for counter in counters) + 10)
for monitor in (block for block in vars(graph).values() if isinstance(block, pnc.error_monitor)):
    monitor.redraw()
    assert "A to B: " in monitor.widget.headline.text()
    monitor.widget.grab()
graph.stop()
graph.wait()
"""

# Opens a link's window, waits for data to cross, moves every control, and waits for more.
DRIVE_MONITOR = """
import sys, time
from PyQt5 import Qt
app = Qt.QApplication([])
graph = getattr(__import__(sys.argv[1]), sys.argv[1])()
ends = graph.node_a.node, graph.node_b.node
def flow():
    before, until = {end: end.counters["bytes"] for end in ends}, ends[0].seconds + 1.2
    while ends[0].seconds < until or any(end.counters["bytes"] == before[end] for end in ends):
        app.processEvents()
        time.sleep(0.01)
graph.start()
graph.show()
flow()
graph.set_snr_b(graph.snr_b + 6)
for name in ("interferer", "protocol", "radios"):
    if hasattr(graph, name):
        getattr(graph, "set_" + name)(getattr(graph, f"_{name}_options")[-1])
flow()
graph.monitor.redraw()
graph.monitor.widget.grab()
assert graph.node_relay.node.status()["snr_b"] > graph.snr_b - 3
print(graph.monitor.widget.headline.text())
graph.stop()
graph.wait()
"""

# Swaps PDUs, and counts those that arrive otherwise than they were sent.
DRIVE_LINK = """
import time, pmt
from gnuradio import blocks
from air_link import air_link
graph, stores = air_link(), [blocks.message_debug(), blocks.message_debug()]
graph.msg_connect(graph.data_a, "pdus", stores[0], "store")
graph.msg_connect(graph.node_b, "received", stores[1], "store")
graph.start()
while stores[1].num_messages() < 20:
    time.sleep(0.05)
graph.stop()
graph.wait()
sent, got = ([pmt.u8vector_elements(pmt.cdr(s.get_message(i))) for i in range(20)] for s in stores)
print(sum(a != b for a, b in zip(sent, got)), "errors in", len(got))
"""


def run(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout


def compile_flowgraphs(paths, folder):
    """All at once, since most of grcc's time goes into loading the blocks."""
    skip_without("gnuradio.grc")
    run([sys.executable, shutil.which("grcc"), "-o", folder, *paths], folder)
    return folder


def check_flowgraph(path, folder):
    """It has been compiled into the folder."""
    if path.stem.startswith(("uhd", "soapy")) or "pnc_hardware" in path.read_text():
        # The tests in radio/devices run these on the model radios.
        compile((folder / f"{path.stem}.py").read_text(), path.stem, "exec")
        return
    if "pnc_link_monitor" in path.read_text():
        command = ["xvfb-run", "-a", sys.executable, "-c", DRIVE_MONITOR, path.stem]
        assert re.search("psk|qam", run(command, folder))
        return
    if path.stem == "air_link":
        command = [sys.executable, "-c", DRIVE_LINK]
    elif yaml.safe_load(path.read_text())["options"]["parameters"]["generate_options"] == "qt_gui":
        command = ["xvfb-run", "-a", sys.executable, "-c", DRIVE_WINDOW, path.stem]
    else:
        command = [sys.executable, f"{path.stem}.py"]
    counts = re.findall(r"(\d+) errors in (\d+)", run(command, folder))
    assert counts
    assert all(int(errors) <= 1e-4 * int(total) and int(total) > 0 for errors, total in counts)
