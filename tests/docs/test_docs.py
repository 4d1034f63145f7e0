import re

import pytest
from gnuradio.pnc.sim.experiment import load_experiment

from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, pages):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in sorted(pages)
        for number, text in enumerate(
            re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)
        )
    ]


@pytest.mark.parametrize("snippet", blocks("python", set(PAGES) - {ROOT / "docs/qa.md"}))
def test_python_snippets_run(snippet, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(snippet, {"__name__": "__main__"})


@pytest.mark.parametrize("text", blocks("toml", [ROOT / "docs/experiments.md"]))
def test_the_experiment_loads(text, tmp_path):
    (tmp_path / "e.toml").write_text(text)
    assert len(load_experiment(tmp_path / "e.toml").sweeps) == 3


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r'(?:\]\(|src=")([^)#"]*)#?([^)"]*)', page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors(path), f"{page.name}: {target}#{anchor}"


def test_the_files_that_the_pages_name_exist():
    for page in PAGES:
        named = re.findall(r"\b(?:examples|tests|tools|lib|grc)/[\w/.-]+\.\w+", page.read_text())
        for path in named:
            assert (ROOT / path).exists(), f"{page.name}: {path}"


def test_the_index_lists_every_page():
    listed = re.findall(r"\(([\w.-]+\.md)\)", (ROOT / "docs/index.md").read_text())
    assert {*listed, "index.md", "README.md"} == {page.name for page in PAGES}
