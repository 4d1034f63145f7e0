import os
import re

import pytest

from helpers import ROOT, assert_refused, run_pnc

SIM = ["sim", "p2p", "--snr", 0, "-k", 64, "--frames", 2, "--jobs", 1, "--force", "--out"]


def test_out_writes_through_a_link_and_keeps_the_mode(tmp_path):
    target, link = tmp_path / "target.json", tmp_path / "link.json"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target.name)
    assert run_pnc(*SIM, link).returncode == 0
    assert link.is_symlink() and "gr-pnc result" in target.read_text()
    assert target.stat().st_mode & 0o777 == 0o600


@pytest.mark.slow
def test_out_refuses_a_named_pipe_and_a_loop_of_links(tmp_path):
    os.mkfifo(tmp_path / "at_a")
    (tmp_path / "loop").symlink_to("loop")
    assert_refused(run_pnc(*SIM, tmp_path / "at_a"), "it is a named pipe")
    assert_refused(run_pnc("exchange", ROOT / "run", ROOT / "run", "--out", tmp_path), "named pipe")
    assert_refused(run_pnc(*SIM, tmp_path / "loop"), "symbolic links")
    assert (tmp_path / "at_a").is_fifo()


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--csv"]])
def test_show_on_a_latin_1_terminal(tmp_path, flags):
    stored = (ROOT / "tests/fixtures/result.json").read_text()
    (tmp_path / "r").write_text(re.sub(r'"label": *"[^"]*"', '"label": "θ=45°"', stored), "utf-8")
    terminal = {"env": os.environ | {"PYTHONIOENCODING": "latin-1"}, "encoding": "latin-1"}
    done = run_pnc("show", tmp_path / "r", *flags, **terminal)
    assert done.returncode == 0, done.stderr
    assert "\\u03b8=45°" in done.stdout
