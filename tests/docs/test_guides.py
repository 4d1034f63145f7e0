"""The manual's commands run, and print what it shows, but for the numbers."""

import re
import shlex
import shutil
import subprocess
import sys
import time

import pytest

from helpers import PNC, ROOT, skip_without, wait_until

pytestmark = pytest.mark.slow
TRIAL = ROOT / "docs/trial.md"
PAGES = [page for page in sorted((ROOT / "docs").glob("*.md")) if "```console" in page.read_text()]


def steps(page):
    """Each command's words, and the output that the page gives for it."""
    for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.S):
        for line, output in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            yield shlex.split(line), output


def outline(text):
    return " ".join(re.sub(r"-?\d([\d.,]*\d)?(e[-+]\d+)?", "0", text).split())


def assert_shows(printed, shown):
    """A line of dots stands for any output."""
    parts = [re.escape(outline(part)) for part in re.split(r"^\.\.\.$", shown, flags=re.M)]
    assert re.fullmatch(".*".join(parts), outline(printed)), printed


def follow(words, shown, folder):
    program, command, *arguments = words
    assert program == "./run"
    if command == "grc":
        # Companion would wait for a user. tests/examples runs every example.
        assert (folder / arguments[0]).is_file()
        return
    start = [sys.executable] if command == "python" else [*PNC, command]
    if any(word.endswith("/grcc") for word in arguments):
        skip_without("gnuradio.grc")
    arguments = [shutil.which("grcc") if word.endswith("/grcc") else word for word in arguments]
    done = subprocess.run([*start, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert_shows(done.stdout or done.stderr, shown)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for name in ("FILE_A", "FILE_B"):
        (tmp_path / name).write_text(name)
    return tmp_path


@pytest.mark.parametrize("page", [p for p in PAGES if p != TRIAL], ids=lambda page: page.stem)
def test_a_page(page, folder):
    for text, name in re.findall(r"```python\n(# (\w+\.py)\n.*?)```", page.read_text(), re.S):
        (folder / name).write_text(text)
    for words, shown in steps(page):
        follow(words, shown, folder)


def test_the_first_trial_on_models_of_its_radios(wall_clock, folder, bench, inside):
    rehearsal, probe, *nodes, ping = steps(TRIAL)
    follow(*rehearsal, folder)
    done = bench.run(*probe[0][1:], "--device", bench.device("b200", "relay"))
    # A busy machine may lose samples, which the probe then reports as a fault.
    assert_shows(done.stdout, probe[1].split("\nhost")[0] + "\n...")
    for words, _ in nodes:
        _, role, *flags = words[words.index("./run") + 1 :]
        command = [*PNC, "node", role, *flags, "--device", bench.device("b200", role), "--quiet"]
        inside(None if role == "relay" else role, *command, env=bench.env)

    def is_answered():
        """Not before the nodes have found each other, and on a busy machine not every time."""
        time.sleep(1)
        printed.append(inside("a", *ping[0]).stdout.read())
        return " 3 received" in printed[-1]

    printed = []
    wait_until(is_answered)
    assert_shows(printed[-1], ping[1])
