"""The examples of every release, taken from git, compile and run unchanged."""

import functools
import subprocess
import sys
from pathlib import Path

import pytest

from examples.running import check_flowgraph, compile_flowgraphs, run
from helpers import FLOWGRAPHS, ROOT

RELEASES = ("5db9c0c", "53a885b")


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True).stdout


def released(release, path, folder):
    if not (text := git("show", f"{release}:{path}")):
        pytest.skip(f"this checkout's history lacks commit {release}")
    (folder / Path(path).name).write_text(text)
    return folder / Path(path).name


# The others are among today's examples, letter for letter.
TODAY = [path.read_text() for path in FLOWGRAPHS]
CHANGED = [
    (release, path)
    for release in RELEASES
    for path in git("ls-tree", "-r", "--name-only", release, "examples/").split()
    if path.endswith(".grc") and git("show", f"{release}:{path}") not in TODAY
]


@pytest.fixture(scope="module")
def folder_of(tmp_path_factory):
    @functools.cache
    def compiled(release):
        folder = tmp_path_factory.mktemp(release)
        paths = [released(*each, folder) for each in CHANGED if each[0] == release]
        return compile_flowgraphs(paths, folder)

    return compiled


@pytest.mark.parametrize(("release", "path"), CHANGED)
def test_flowgraph(release, path, folder_of):
    check_flowgraph(folder_of(release) / Path(path).name, folder_of(release))


def test_script(tmp_path):
    script = released(RELEASES[0], "examples/air_curve.py", tmp_path)
    assert "virtual air" in run([sys.executable, script, "curve.png", "1"], tmp_path)
