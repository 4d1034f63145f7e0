import re
import shlex

import pytest
from gnuradio.pnc.sim.experiment import load_experiment

from helpers import ROOT, run_pnc

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, pages=PAGES):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in pages
        for number, text in enumerate(
            re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)
        )
    ]


@pytest.mark.parametrize("snippet", blocks("python"))
def test_python_snippets_run(snippet, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(snippet, {"__name__": "__main__"})


@pytest.mark.parametrize("script", blocks("sh", [ROOT / "README.md", ROOT / "docs/tutorial.md"]))
def test_commands_run(script, tmp_path):
    for name in ("FILE_A", "FILE_B"):
        (tmp_path / name).write_text(name)
    for line in script.splitlines():
        program, command, *arguments = shlex.split(line, comments=True)
        assert program == "./run"
        if command == "grc":
            assert (ROOT / arguments[0]).exists()
        elif command != "test":
            done = run_pnc(command, *arguments, cwd=tmp_path)
            assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("text", blocks("toml", [ROOT / "docs/experiments.md"]))
def test_the_experiment_loads(text, tmp_path):
    (tmp_path / "e.toml").write_text(text)
    assert len(load_experiment(tmp_path / "e.toml").sweeps) == 3


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
