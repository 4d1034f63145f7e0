from helpers import run_python

SCRIPT = """
import os
os.environ["QT_QPA_PLATFORM"] = "offscreen"
from unittest import mock
from PyQt5 import Qt
from gnuradio import blocks, gr, pnc

app, graph = Qt.QApplication([]), gr.top_block()
clock = mock.patch("gnuradio.pnc.blocks.monitor.time").start().monotonic
clock.return_value = 0
monitor = pnc.error_monitor(["good", "bad"])
sources = blocks.vector_source_f([0.0] * 5), blocks.vector_source_f([0.25])
for port, source in enumerate(sources):
    graph.connect(source, (monitor, port))

def show(seconds):
    clock.return_value = seconds
    monitor.redraw()
    monitor.widget.grab()
    print(monitor.widget.headline.text())

show(0)
graph.run()
show(1)
show(3)
show(9)
sources[0].set_data([0.0] * 9)
graph.run()
show(10)
"""


def test_the_error_monitor_tells_a_dead_link_from_a_clean_one():
    assert run_python(SCRIPT).splitlines() == [
        "good: no frame yet    bad: no frame yet",
        "good: no errors    bad: 2.5e-01",
        "good: no errors    bad: 2.5e-01",
        "good: no frame for 8 s    bad: no frame for 8 s",
        "good: no errors    bad: no frame for 9 s",
    ]
