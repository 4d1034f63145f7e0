"""Whole links on the model radios, in real time, through gr-soapy and gr-uhd.

Nothing here asserts a duration: a busy machine only makes the nodes recover more often.
"""

import json
import signal
import socket
import subprocess
import sys
import time

import numpy as np
import pytest

from helpers import assert_said_once, wait_until
from model_bench import DRIVERS, FREQUENCY

pytestmark = pytest.mark.usefixtures("wall_clock")
CRYSTALS = {"a": 25, "b": -25, "relay": 0}


def start_link(bench, model, size, *flags):
    data, nodes = {end: np.random.default_rng(ord(end)).bytes(size) for end in "ab"}, {}
    for role, ppm in CRYSTALS.items():
        files = ["--send", role, "--receive", f"at_{role}"] if role in data else []
        (bench.folder / role).write_bytes(data.get(role, b""))
        nodes[role] = bench.node(model, role, *files, *flags, ppm=ppm, dc=20)
    return data, nodes


def assert_arrived(bench, data):
    wait_until(lambda: all((bench.folder / f"at_{end}").exists() for end in "ab"))
    assert [(bench.folder / f"at_{end}").read_bytes() for end in "ab"] == [data["b"], data["a"]]


@pytest.mark.parametrize(
    ("model", "stalled"), [("pluto", "a"), ("lime", "relay"), ("bladerf", "b"), ("b200", "relay")]
)
def test_files_cross_and_go_on_after_a_stall(bench, model, stalled):
    data, nodes = start_link(bench, model, 300_000)
    wait_until(lambda: bench.status("a").get("bytes"))
    nodes[stalled].send_signal(signal.SIGSTOP)
    time.sleep(0.5)
    nodes[stalled].send_signal(signal.SIGCONT)
    assert not (bench.folder / "at_a").exists()
    assert_arrived(bench, data)
    # The model's own log says what happened, and the node must have noticed it.
    for event in {"underflow", "overflow"} & {*bench.events(stalled)}:
        if (model, event) != ("b200", "underflow"):
            wait_until(lambda event=event: bench.status(stalled)[f"{event}s"])
    assert {"underflow", "overflow"} & {*bench.events(stalled)}


def test_a_long_lead_does_not_stop_a_usrps_node_from_reading(bench):
    data, _ = start_link(bench, "b200", 5000, "--lead", 0.3)
    assert_arrived(bench, data)


def test_a_file_that_did_not_cross_is_a_failure(bench):
    (bench.folder / "data").write_bytes(b"x")
    for flags, cause in (
        ("--send data", "the other end had"),
        ("--receive got", "got had arrived"),
    ):
        done = bench.finish(bench.node("lime", "a", *flags.split(), "--seconds", 0.1))
        assert_said_once(done, 1, f"--seconds ended before {cause}")


@pytest.mark.parametrize("model", ["pluto", "lime", "bladerf", "b200"])
def test_the_examples_carry_a_datagram(bench, compiled_examples, model):
    kind = "uhd" if model == "b200" else "soapy"
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        entry = free.getsockname()
    for name, role, flags in (("relay", "relay", []), ("end", "a", ["--port", entry[1]])):
        flags += ["--driver", DRIVERS[model]] * (kind == "soapy")
        flags += ["--device", bench.device(model, role), "--frequency", FREQUENCY]
        quiet = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
        bench.start(sys.executable, compiled_examples / f"{kind}_{name}.py", *flags, **quiet)
    with socket.socket(type=socket.SOCK_DGRAM) as mine:
        mine.bind(("127.0.0.1", 0))
        mine.settimeout(100)
        bench.node(model, "b", "--udp-forward", mine.getsockname()[1])
        wait_until(lambda: bench.events("a") and bench.status("b").get("beacons"))
        mine.sendto(b"through the relay", entry)
        assert mine.recv(100) == b"through the relay"


def test_four_files_cross_by_hpnc(bench):
    random, flags = np.random.default_rng(0), ["--protocol", "hpnc"]
    data = {flow: random.bytes(60_000) for flow in ("ab", "ba", "ar", "ra")}
    for flow, content in data.items():
        (bench.folder / flow).write_bytes(content)
    own = ["--send-relay", "ar", "--receive-relay", "got_ra"]
    bench.node("lime", "a", *flags, "--send", "ab", "--receive", "got_ba", *own, snr=20)
    bench.node("lime", "b", *flags, "--send", "ba", "--receive", "got_ab", snr=10)
    bench.node("lime", "relay", *flags, "--send", "ra", "--receive", "got_ar")
    wait_until(lambda: all((bench.folder / f"got_{flow}").exists() for flow in data))
    assert {flow: (bench.folder / f"got_{flow}").read_bytes() for flow in data} == data
    wait_until(lambda: "lambda1" in bench.status("relay"))


@pytest.mark.parametrize("clock", ["external", "internal"])
def test_usrps_align_on_one_reference_and_not_without(bench, clock):
    data, _ = start_link(bench, "b200", 600_000, "--clock-source", clock)
    assert_arrived(bench, data)
    assert f"clock={clock}" in bench.settings("a", "tx")
    lines = (bench.folder / "relay.status").read_text().splitlines()
    modes = {json.loads(line).get("mode") for line in lines[:-1]}
    assert ("aligned" in modes) == (clock == "external")
