"""What the first hour with a radio may bring ends soon, with its cause and its cure."""

import json
import os
import pty
import signal
import subprocess
import sys
import termios
import tomllib

import pytest

from helpers import assert_said_once, wait_until
from model_bench import FREQUENCY

COMMANDS = {
    "node": ["node", "relay"],
    "probe": ["probe", "--seconds", 30],
    "trial": ["trial", "acnc", "--snr", 5, "--role", "relay"],
}


def run(bench, command, model, *flags, **device):
    radio = bench.flags(model, "relay", **device)
    return bench.run(*COMMANDS[command], *radio, "--frequency", FREQUENCY, *flags)


@pytest.mark.parametrize(
    ("command", "model"),
    [("node", "pluto"), ("node", "b200"), ("probe", "pluto"), ("trial", "b200")],
)
def test_a_busy_radio_and_an_unplugged_one(bench, command, model):
    assert_said_once(run(bench, command, model, busy=1), 2, "Another program has this radio")
    assert_said_once(run(bench, command, model, unplug=0.3), 1, "it was unplugged")


def test_a_radio_that_is_taken_at_the_last_moment(bench):
    assert_said_once(run(bench, "node", "pluto", busy=3), 1, "has not started within")


def test_a_signal_ends_a_start_that_hangs(bench):
    node = bench.node("pluto", "relay", busy=4)
    wait_until(lambda: len(bench.events("relay")) == 3)
    node.send_signal(signal.SIGTERM)
    assert_said_once(bench.finish(node), 130, "interrupted")


FLOWGRAPH = """
import sys
from gnuradio import blocks, gr, pnc
kind, timing, radio, device = sys.argv[1:]
hardware, graph = pnc.Hardware(radio=radio, device=device, frequency=2.45e9), gr.top_block()
if kind == "node":
    block = pnc.radio_node(pnc.Profile(adaptive=True), "relay", timing)
    graph.connect(pnc.hardware_source(hardware), block, pnc.hardware_sink(hardware))
else:
    clock = pnc.SlotClock("relay", 1000, 1000, timing)
    block = pnc.slot_receiver(clock)
    graph.connect(hardware.source, block, pnc.slot_transmitter(clock), hardware.sink)
    for port in (1, 2):
        graph.connect((block, port), blocks.null_sink(gr.sizeof_gr_complex))
graph.run()
print("ended:", block.failure, "latency" in block.status())
"""


def run_flowgraph(bench, kind, timing, model, **device):
    radio = bench.flags(model, "relay", **device)[1::2]
    return bench.finish(bench.start(sys.executable, "-c", FLOWGRAPH, kind, timing, *radio))


@pytest.mark.parametrize("kind", ["node", "slots"])
@pytest.mark.parametrize("model", ["lime", "b200"])
def test_a_flowgraph_takes_its_radios_timing_and_ends_when_that_is_unplugged(bench, kind, model):
    ended = run_flowgraph(bench, kind, "auto", model, unplug=1.5).stdout.partition("ended:")[2]
    assert "it was unplugged" in ended
    if (kind, model) == ("node", "lime"):
        # Only from its own echo in a stream can it have learnt this.
        assert ended.endswith("True\n")
    assert "Another program has" in run_flowgraph(bench, kind, "auto", model, busy=1).stderr


@pytest.mark.parametrize(
    ("kind", "model", "timing", "cause"),
    [
        ("node", "lime", "timed", "ignores time stamps"),
        ("slots", "bladerf", "timed", "ignores time stamps"),
        ("node", "b200", "stream", "takes only timed bursts"),
    ],
)
def test_a_timing_that_contradicts_the_radio_is_refused(bench, kind, model, timing, cause):
    assert cause in run_flowgraph(bench, kind, timing, model).stdout.partition("ended:")[2]


@pytest.mark.parametrize(
    ("model", "flags", "device", "cure"),
    [
        ("b200", [], {"absent": 1}, "sudo apt install uhd-host; sudo uhd_images_downloader"),
        ("pluto", [], {"absent": 1}, "sudo apt install libiio-utils"),
        ("lime", [], {"absent": 1}, "sudo apt install limesuite-udev"),
        ("bladerf", [], {"fpga": 0}, "bladerf-fpga-hostedxa4"),
        ("pluto", ["--frequency", 5.8e9], {}, "only from 325 to 3,800 MHz"),
        ("b200", ["--clock-source", "external"], {"reference": 0}, "Connect a 10 MHz reference"),
    ],
)
def test_a_refusal_names_the_cure(bench, model, flags, device, cure):
    assert_said_once(run(bench, "node", model, *flags, **device), 2, cure)
    assert bench.events("relay") == []


@pytest.mark.parametrize(
    ("profile", "cure"),
    [
        ("pluto", "git clone https://github.com/pothosware/SoapyPlutoSDR"),
        ("limesdr", "sudo apt install soapysdr-module-lms7"),
        ("bladerf2", "sudo apt install soapysdr-module-bladerf"),
    ],
)
def test_a_missing_module_is_named(bench, profile, cure):
    del bench.env["SOAPY_SDR_PLUGIN_PATH"]
    assert_said_once(bench.run("probe", "--profile", profile), 2, cure)


def test_a_plutos_serial_number_is_no_address(bench):
    done = run(bench, "node", "pluto", "--seconds", 0.05, serial="1044")
    assert done.returncode == 0 and "uri=usb:" in done.stderr


def test_a_usrp_cuts_no_burst_and_its_lost_packets_are_counted(bench):
    node = bench.node("b200", "relay", lose=5)
    wait_until(lambda: bench.status("relay").get("sequence_errors", 0) >= 3)
    node.terminate()
    assert bench.status("relay")["sequence_errors"] <= bench.events("relay").count("lost")
    assert "cut" not in bench.events("relay")


def advised_lead(bench, model, rate):
    flags = ["--frequency", FREQUENCY, "--transmit", "--rate", rate, "--seconds", 0.6]
    done = bench.run("probe", *bench.flags(model, "relay"), *flags)
    assert done.returncode == 0, done.stdout + done.stderr
    return tomllib.loads(done.stdout[done.stdout.index("# The profile") :])["lead"], done.stdout


def test_a_usrps_calibration_does_not_spoil_the_short_leads(wall_clock, bench):
    """It takes 80 ms. A busy machine may make any one run late."""
    assert any(advised_lead(bench, "b200", 2.5e5)[0] <= 0.08 for _ in range(3))


def test_the_lead_for_a_pluto_covers_what_its_driver_holds_back(wall_clock, bench):
    lead, printed = advised_lead(bench, "pluto", 2e5)
    assert lead * 2e5 >= 2 * 4095, printed


PLUTO_FLOWGRAPH = """
import sys, time
from gnuradio import gr, pnc
hardware = pnc.Hardware(2e5, radio="soapy", device=sys.argv[1], frequency=2.45e9)
profile = pnc.Profile(adaptive=True, rate=2e5, lead=0.005)
graph, node = gr.top_block(), pnc.radio_node(profile, "relay", "auto")
graph.connect(hardware.source, node, hardware.sink)
graph.start()
while node.node.seconds < 2:
    time.sleep(0.05)
print("underflows:", node.status()["underflows"])
graph.stop()
graph.wait()
"""


def test_a_flowgraph_counts_a_lead_that_a_pluto_holds_back_as_underflows(wall_clock, bench):
    """The lead is far below the 4,095 samples, at each of the 98 blocks that the radio gives."""
    program = sys.executable, "-c", PLUTO_FLOWGRAPH, bench.device("pluto", "relay")
    printed = bench.finish(bench.start(*program)).stdout
    assert int(printed.partition("underflows:")[2]) > 50


def changes(bench):
    return [event.removeprefix("change ") for event in bench.events("relay") if "change" in event]


def test_a_node_takes_gains_from_a_pipe(bench):
    node = bench.node("b200", "relay", stdin=subprocess.PIPE)
    node.stdin.write("tx_gain 31\nlouder\ntx_gain 150\nrx-gain=12.5\n")
    node.stdin.flush()
    wait_until(lambda: bench.status("relay").get("rx_gain") == 12.5)
    assert (changes(bench)[0], changes(bench)[-1]) == ("tx_gain=31", "rx_gain=12.5")
    assert bench.status("relay")["tx_gain"] == 31
    node.terminate()
    said = bench.finish(node).stderr
    assert "'louder' is no line" in said and "takes 0 to 89.75 dB; the radio stays" in said


def test_a_node_takes_keys_and_leaves_the_terminal_as_it_was(bench):
    ours, theirs = pty.openpty()
    usual = termios.tcgetattr(theirs)
    node = bench.node("lime", "relay", stdin=theirs)
    wait_until(lambda: bench.status("relay"))
    os.write(ours, b"+++-x<")
    wait_until(lambda: bench.status("relay")["rx_gain"] == 19)
    assert changes(bench) == ["tx_gain=1", "tx_gain=2", "tx_gain=3", "tx_gain=2", "rx_gain=19"]
    node.terminate()
    bench.finish(node)
    assert termios.tcgetattr(theirs) == usual


RETUNE = """
import json, sys
from gnuradio import pnc
hardware = pnc.Hardware(radio=sys.argv[1], device=sys.argv[2], frequency=2.45e9, lo_offset=2e6)
hardware.change(frequency=9e8, tx_gain=7)
hardware.follow(frequency=1e9, rx_gain=150)
print("\\n" + json.dumps(hardware.read_backs()))
"""


@pytest.mark.parametrize(("model", "antenna"), [("lime", "LNAL"), ("b200", "RX2")])
def test_a_change_is_made_whole_or_not_at_all(bench, model, antenna):
    done = bench.finish(bench.start(sys.executable, "-c", RETUNE, *bench.flags(model, "a")[1::2]))
    rx, tx = json.loads(done.stdout.splitlines()[-1]).values()
    assert (rx["frequency"], tx["frequency"]) == pytest.approx((9e8, 9e8), abs=10)
    assert (rx["gain"], tx["gain"], rx["antenna"]) == (20, 7, antenna)
