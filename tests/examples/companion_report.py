"""Prints what Companion finds wrong with each example in a folder, and with each block."""

import importlib
import itertools
import json
import pathlib
import sys
from unittest import mock

import cairo
import gi
from gnuradio import gr

gi.require_version("Gtk", "3.0")
gi.require_version("PangoCairo", "1.0")

# These need the versions above to be set first.
Gtk = importlib.import_module("gi.repository.Gtk")
Platform = importlib.import_module("gnuradio.grc.gui.Platform").Platform

app = Gtk.Application()
app.set_default()
# A canvas would hang its menu on the main window, and there is none.
mock.patch("gnuradio.grc.gui.canvas.flowgraph._ContextMenu").start()
platform = Platform(
    install_prefix=gr.prefix(),
    name="GRC",
    prefs=gr.prefs(),
    version=gr.version(),
    version_parts=("3", "10", "0"),
)
platform.build_library()
canvas = cairo.Context(cairo.ImageSurface(cairo.FORMAT_ARGB32, 8, 8))


def faults_of(graph):
    graph.rewrite()
    graph.validate()
    return [f"{part}: {text}" for part, text in graph.iter_error_messages()]


def boxes_of(graph):
    graph.create_labels(canvas)
    graph.create_shapes()
    for block in graph.blocks:
        x, y = block.coordinate
        yield block.name, x, y, x + block.width, y + block.height


report = {}
for path in pathlib.Path(sys.argv[1]).rglob("*.grc"):
    graph = platform.make_flow_graph()
    graph.grc_file_path = str(path)
    graph.import_data(platform.parse_flow_graph(str(path)))
    report[path.stem] = faults = faults_of(graph)
    for p, q in itertools.combinations(boxes_of(graph), 2):
        if p[1] < q[3] and q[1] < p[3] and p[2] < q[4] and q[2] < p[4]:
            faults.append(f"{p[0]} overlaps {q[0]}")
    if not graph.get_option("title") or not any(
        b.key == "note" and b.comment for b in graph.blocks
    ):
        faults.append("no title, or no note")

for key in (key for key in platform.blocks if key.startswith("pnc_")):
    graph = platform.make_flow_graph()
    graph.options_block.params["id"].set_value("trial")
    is_udc = "udc" in key or "multiuser" in key or key == "pnc_link_channel"
    link = "pnc_udc" if is_udc else "pnc_hpnc"
    for name, variable in (
        ("code", "pnc_ra_code"),
        ("link", link),
        ("lattice", "pnc_lattice"),
        ("profile", "pnc_link_profile"),
        ("hardware", "pnc_hardware"),
        ("clock", "pnc_slot_clock"),
    ):
        graph.new_block(variable).params["id"].set_value(name)
    graph.new_block(key).params["id"].set_value("tried")
    report[key] = [fault for fault in faults_of(graph) if "not connected" not in fault]
print(json.dumps(report))
