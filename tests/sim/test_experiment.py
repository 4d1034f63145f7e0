import csv
import io
from pathlib import Path

import pytest
from gnuradio import pnc
from gnuradio.pnc.sim.experiment import load_experiment
from gnuradio.pnc.sim.experiments import find_experiments

from helpers import ROOT, assert_refused, pnc_json, run_pnc

EXPERIMENT = """title = "Wübben's $5 to $10"
scheme = "p2p"
k = 64
snr = "-4:-2"
frames = 40

[quick]
frames = 8

[[curve]]
label = "=1+1"
vary = { iterations = [1, 10] }

[[curve]]
label = "_hidden $x$"
q = 4
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "e.toml").write_text(EXPERIMENT)
    return tmp_path / "e.toml"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_encodings_read_the_same(path, encoding):
    clean = load_experiment(path)
    path.write_bytes(EXPERIMENT.replace("\n", "\r\n").encode(encoding))
    assert load_experiment(path) == clean


def test_a_code_page_is_not_guessed(path):
    path.write_bytes(EXPERIMENT.encode("cp1252"))
    assert_refused(run_pnc("sim", path), "save the file as UTF-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "k = 64",
            "iteratons = 3",
            "unknown key 'iteratons'; the nearest valid key is 'iterations'",
        ),
        ("scheme =", "sheme =", "the nearest valid key is 'scheme'"),
        ("[[curve]]", "[[curves]]", "the nearest valid key is 'curve'"),
        ("-4:-2", "-2:-4", "reversed: write -4:-2:1"),
        ("k = 64", 'k = "64"', "k must be a whole number"),
        ("[1, 10]", "10", "iterations must be a list"),
        ("[1, 10]", str(list(range(1, 300))), "number of curves"),
        ("q = 4", "quick = { frame = 3 }", "the nearest valid key is 'frames'"),
        ("q = 4", '[[panel]]\nmetrics = ["bre"]', "the nearest valid key is 'ber'"),
    ],
)
def test_mistakes_are_named(path, old, new, cause):
    path.write_text(EXPERIMENT.replace(old, new))
    assert_refused(run_pnc("sim", path), cause)


@pytest.mark.slow
def test_a_file_gives_what_the_flags_give(path):
    by_flags = pnc_json("sim p2p -k 64 --snr -4:-2 --frames 8 --vary iterations=1,10")
    by_file = pnc_json("sim", path, "--quick")
    assert [row["ber"] for row in by_file[:6]] == [row["ber"] for row in by_flags]


def test_a_curve_may_have_its_own_quick_size(path):
    path.write_text(EXPERIMENT + "quick = { frames = 24 }\n")
    assert [sweep.budget for sweep in load_experiment(path, quick=True).sweeps] == [8, 8, 24]
    assert [sweep.budget for sweep in load_experiment(path).sweeps] == [40, 40, 40]


@pytest.mark.slow
def test_users_text_stays_text(path, tmp_path):
    out = tmp_path / "r.json"
    rows = list(csv.DictReader(io.StringIO(run_pnc("sim", path, "--out", out, "--csv").stdout)))
    assert (rows[0]["curve"], rows[0]["snr_a"], rows[-1]["set_q"]) == (
        "'=1+1, iterations 1",
        "-4.0",
        "4",
    )
    assert [float(row["ber"]) for row in rows] == [
        row["ber"] for row in pnc.load_result(out).rows()
    ]
    assert run_pnc("plot", out, "--out", tmp_path / "r.svg").returncode == 0
    drawn = (tmp_path / "r.svg").read_text()
    assert "_hidden $x$" in drawn.replace("\\", "")
    assert "Oblique" not in drawn
    assert_refused(run_pnc("plot", out, "--out", tmp_path / "r.svg"), "exists")
    assert_refused(run_pnc("plot", out, "--metric", "berr"), "the nearest is 'ber'")
    assert run_pnc("plot", out, out, "--out", tmp_path / "r.pdf").returncode == 0
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_plot_shows_theory_and_limits():
    result = pnc.simulate(pnc.sim.UdcScheme(k=500), snr="2,4", frames=4, jobs=1)
    theory = pnc.plot(result).axes[0].lines[0].get_ydata()
    assert list(theory) == [pnc.udc_theory(snr)["wer_relay"] for snr in (2, 4)]
    result = pnc.simulate(pnc.sim.P2p(k=64), snr="-4,-3", frames=4, jobs=1)
    assert pnc.plot(result).axes[0].lines[-1].get_xdata()[0] == pytest.approx(-5.27, abs=0.01)


def test_every_figure_has_an_experiment_of_both_sizes():
    figures = {
        "cohepnc": (4, 9),
        "gjcnc": (4, 6),
        "acnc": (9, 10),
        "hpnc": (9, 16),
        "udc": (11, 16),
    }
    names = [f"{paper}-{n}" for paper, (low, high) in figures.items() for n in range(low, high + 1)]
    assert [path.stem for path in find_experiments()] == names
    for path in find_experiments():
        quick, full = (load_experiment(path, size).sweeps for size in (True, False))
        assert all(small.budget < large.budget for small, large in zip(quick, full, strict=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["hpnc-14", "udc-14", "udc-15", "udc-13", ROOT / "tests/fixtures/experiment.toml"],
    ids=lambda name: Path(name).stem,
)
def test_reproduce_draws_and_then_keeps(name, tmp_path):
    image = tmp_path / f"{Path(name).stem}.png"
    assert run_pnc("reproduce", name, "--out", tmp_path).stdout == f"{image}\n"
    written = {path: path.stat().st_mtime_ns for path in tmp_path.iterdir()}
    assert run_pnc("reproduce", name, "--out", tmp_path).returncode == 0
    assert {path: path.stat().st_mtime_ns for path in tmp_path.iterdir()} == written


def test_a_users_subclass_is_drawn_without_its_parents_theory():
    class Mine(pnc.sim.UdcScheme):
        pass

    figure = pnc.plot(pnc.simulate(Mine(k=50), snr="0,1", frames=4, jobs=2))
    legend = [text.get_text() for text in figure.axes[0].get_legend().get_texts()]
    assert legend == ["udc", "fewer than 5 bad frames"]
