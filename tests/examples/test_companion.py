"""The examples and the blocks as Companion itself lays them out, on a virtual screen."""

import json
import subprocess
import sys

import pytest

from helpers import ROOT, skip_without

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def report():
    skip_without("gnuradio.grc", "xvfb-run")
    command = [
        "xvfb-run",
        "-a",
        sys.executable,
        ROOT / "tests/examples/companion_report.py",
        ROOT / "examples",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_examples_are_tidy_and_every_block_is_valid_at_its_defaults(report):
    assert len(report) == len([*ROOT.glob("examples/*/*.grc"), *ROOT.glob("grc/*.yml")])
    assert {name: faults for name, faults in report.items() if faults} == {}
