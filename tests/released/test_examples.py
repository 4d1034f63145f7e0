"""The examples of release 1.1, taken from git, compile and run unchanged."""

import subprocess
import sys
from pathlib import Path

import pytest

from examples.running import check_flowgraph, compile_flowgraphs, run
from helpers import FLOWGRAPHS, ROOT

RELEASE = "5db9c0c"


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True).stdout


def released(path, folder):
    if not (text := git("show", f"{RELEASE}:{path}")):
        pytest.skip(f"this checkout's history lacks commit {RELEASE}")
    (folder / Path(path).name).write_text(text)
    return folder / Path(path).name


# The others are among today's examples, letter for letter.
CHANGED = [
    path
    for path in git("ls-tree", "--name-only", RELEASE, "examples/").split()
    if path.endswith(".grc")
    and git("show", f"{RELEASE}:{path}") not in map(Path.read_text, FLOWGRAPHS)
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    return compile_flowgraphs([released(path, folder) for path in CHANGED], folder)


@pytest.mark.parametrize("path", CHANGED)
def test_flowgraph(path, folder):
    check_flowgraph(folder / Path(path).name, folder)


def test_script(tmp_path):
    script = released("examples/air_curve.py", tmp_path)
    assert "virtual air" in run([sys.executable, script, "curve.png", "1"], tmp_path)
