import re
import sys

import pytest
import yaml
from gnuradio import pnc

from examples.running import check_flowgraph, run
from helpers import FLOWGRAPHS, ROOT


@pytest.mark.parametrize("path", FLOWGRAPHS, ids=lambda path: path.stem)
def test_flowgraph_compiles_and_runs(path, compiled_examples):
    check_flowgraph(path, compiled_examples)


@pytest.mark.parametrize("path", sorted((ROOT / "grc").glob("*.yml")), ids=lambda path: path.stem)
def test_block_definition_matches_its_class(path):
    block = yaml.safe_load(path.read_text())
    templates = block["templates"]
    made = getattr(pnc, re.search(r"pnc\.(\w+)", templates.get("make") or templates["var_make"])[1])
    assert block["category"].startswith("[PNC]/")
    assert len(block["documentation"]) > 80
    for callback in templates.get("callbacks", []):
        assert callback.startswith("self.") or hasattr(made, callback.split("(")[0])


@pytest.mark.slow
def test_air_curve_script(tmp_path):
    printed = run(
        [sys.executable, ROOT / "examples/radio/air_curve.py", "curve.png", "3"], tmp_path
    )
    assert printed.splitlines()[1].endswith("-3.2: 0.0}")
    assert (tmp_path / "curve.png").exists()


@pytest.mark.slow
def test_code_family_script(tmp_path):
    lines = run([sys.executable, ROOT / "examples/codes/family.py", "10"], tmp_path).splitlines()
    assert len(lines) == 9
    assert all(0.5 < float(line.split()[2]) < 1.5 for line in lines[1:])


@pytest.mark.slow
def test_goodput_script(tmp_path):
    script = [sys.executable, ROOT / "examples/radio/goodput.py", "goodput.png", "40", "0.5"]
    assert len(run(script, tmp_path).splitlines()) == 6
    assert (tmp_path / "goodput.png").exists()


def test_link_tables_script(tmp_path):
    lines = run(
        [sys.executable, ROOT / "examples/radio/link_tables.py", "2"], tmp_path
    ).splitlines()
    assert [place for place, line in enumerate(lines) if line[0] == "#"] == [0, 6, 15, 22, 26]
    assert len(lines) == 33


def test_map_gain_script(tmp_path):
    lines = run([sys.executable, ROOT / "examples/radio/map_gain.py", "6"], tmp_path).splitlines()
    assert len(lines) == 3
    for line in lines:
        adaptive, xor = map(float, re.findall(r"(\S+) dB", line))
        assert adaptive < xor


def test_every_scheme_of_the_table_runs_and_can_fail(compiled_examples):
    script = """
import schemes
for scheme in schemes.schemes().table:
    for change in (0, -9):
        graph = schemes.schemes(scheme=scheme, change=change, frames=3)
        graph.run()
        print(graph.errors_at_a.counts().bit_errors + graph.errors_at_b.counts().bit_errors > 0)
"""
    assert run([sys.executable, "-c", script], compiled_examples).split() == ["False", "True"] * 10
