import re

from support import ROOT

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_python_snippets_run():
    snippets = [
        s for page in PAGES for s in re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
    ]
    assert snippets
    for snippet in snippets:
        exec(snippet, {})


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
