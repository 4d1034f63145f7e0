"""The examples of release 1.1, taken from git, compile and run unchanged."""

import subprocess
import sys
from pathlib import Path

import pytest

from examples.running import check_flowgraph, run
from helpers import ROOT

RELEASE = "5db9c0c"


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True).stdout


def released(path, folder):
    if not (text := git("show", f"{RELEASE}:{path}")):
        pytest.skip(f"this checkout's history lacks commit {RELEASE}")
    (folder / Path(path).name).write_text(text)
    return folder / Path(path).name


FILES = git("ls-tree", "--name-only", RELEASE, "examples/").split()


@pytest.mark.parametrize("path", [path for path in FILES if path.endswith(".grc")])
def test_flowgraph(path, tmp_path):
    flowgraph = released(path, tmp_path)
    if flowgraph.read_text() in [
        same.read_text() for same in ROOT.glob(f"examples/*/{flowgraph.name}")
    ]:
        pytest.skip("it is among today's examples, letter for letter")
    check_flowgraph(flowgraph, tmp_path)


def test_script(tmp_path):
    script = released("examples/air_curve.py", tmp_path)
    assert "virtual air" in run([sys.executable, script, "curve.png", "1"], tmp_path)
