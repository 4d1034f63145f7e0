"""The examples with every box in view, as three processes on the model radios, in real time."""

import re
import signal
import subprocess
import sys
import time

import pytest

from helpers import wait_until
from model_bench import FREQUENCY

pytestmark = pytest.mark.usefixtures("wall_clock")
NODES = {
    "a": ("end_a", {"snr": 10, "ppm": 10}),
    "b": ("end_b", {"snr": 4, "ppm": -10}),
    "relay": ("relay", {}),
}
COUNTS = re.compile(r"(.+): (\d+) errors in \d+ bits of (\d+) frames; (\d+) missed\n")


def start(bench, folder, scheme, model, **more):
    processes = {}
    for role, (name, device) in NODES.items():
        flags = [*bench.flags(model, role, **device, **more), "--frequency", FREQUENCY]
        with open(bench.folder / f"{role}.out", "w") as out:
            program = sys.executable, folder / f"{scheme}_{name}.py"
            processes[role] = bench.start(*program, *flags, stdout=out, stderr=subprocess.STDOUT)
    return processes


def counts(bench):
    """Errors, frames and missed frames of each flow at each node, as last printed."""
    return {
        (role, flow): [int(number) for number in numbers]
        for role in NODES
        for flow, *numbers in COUNTS.findall((bench.folder / f"{role}.out").read_text())
    }


def wait_for_clean_frames(bench, flows, frames=40):
    """A busy machine can cut a burst short, so the run of frames may take several tries."""
    wait_until(lambda: len(counts(bench)) == flows)
    for _ in range(5):
        first = counts(bench)
        wait_until(lambda f=first: all(n[1] >= f[k][1] + frames for k, n in counts(bench).items()))
        if all(now[0] == first[key][0] for key, now in counts(bench).items()):
            return
    pytest.fail(f"errors went on: {counts(bench)}")


@pytest.mark.parametrize(
    ("scheme", "flows", "model", "stalled"),
    [("cohepnc", 3, "lime", "a"), ("cohepnc", 3, "b200", "relay"), ("hpnc", 4, "b200", "b")],
)
def test_the_counts_are_right_before_and_after_a_stall(
    bench, compiled_examples, scheme, flows, model, stalled
):
    processes = start(bench, compiled_examples, scheme, model)
    wait_for_clean_frames(bench, flows)
    missed = counts(bench)["a", "from B"][2]
    processes[stalled].send_signal(signal.SIGSTOP)
    time.sleep(0.5)
    processes[stalled].send_signal(signal.SIGCONT)
    wait_until(lambda: counts(bench)["a", "from B"][2] > missed)
    wait_for_clean_frames(bench, flows)


@pytest.mark.parametrize(
    ("scheme", "flows", "model"),
    [("cohepnc", 3, "bladerf"), ("cohepnc", 3, "b200"), ("hpnc", 4, "b200")],
)
def test_the_counts_are_right_while_bursts_are_dropped(
    bench, compiled_examples, scheme, flows, model
):
    start(bench, compiled_examples, scheme, model, drop=0.1)
    wait_for_clean_frames(bench, flows)
    assert all(missed > 0 for _, _, missed in counts(bench).values())


def test_the_status_counts_what_a_usrp_reports(bench, compiled_examples):
    start(bench, compiled_examples, "cohepnc", "b200", lose=5)
    outputs = [bench.folder / f"{role}.out" for role in NODES]
    wait_until(lambda: all(re.search("'sequence_errors': [1-9]", o.read_text()) for o in outputs))
