"""The result files behind the figures of docs/results.md."""

import dataclasses
import shutil

import pytest
from gnuradio import pnc
from gnuradio.pnc.sim.experiment import load_experiment
from gnuradio.pnc.sim.experiments import find_experiments
from gnuradio.pnc.sim.result import Panel
from gnuradio.pnc.sim.runner import prepare

from helpers import ROOT, assert_refused, run_pnc

FOLDER = ROOT / "docs/images/results"
SIMULATED = [path for path in find_experiments() if "[drawing]" not in path.read_text()]


def test_the_folder_holds_every_figure_and_result():
    figures = {f"{path.stem}.png" for path in find_experiments()}
    results = {f"{path.stem}.json" for path in SIMULATED}
    assert {path.name for path in FOLDER.iterdir()} == figures | results


@pytest.mark.parametrize("path", SIMULATED, ids=lambda path: path.stem)
def test_a_result_is_its_experiments_quick_size(path):
    experiment, file = load_experiment(path, quick=True), FOLDER / f"{path.stem}.json"
    stored = pnc.load_result(file)
    resumed = prepare(experiment, file, resume=True)
    assert resumed.complete
    assert (stored.title, stored.panels) == (experiment.title, experiment.panels)
    for sweep, curve in zip(experiment.sweeps, stored.curves, strict=True):
        assert curve.label == sweep.label
        assert all(sweep.progress(point) == 1 for point in curve.points)
        # LDPC codes stop on an exact check, and only RA codes on a guess.
        assert curve.settings.get("code") != "ra" or not curve.settings["early_stop"]

    stored.panels = [dataclasses.replace(each, overlays=[]) for each in stored.panels or [Panel()]]
    assert [bool(axes.lines) for axes in pnc.plot(stored).axes] == [True] * len(stored.panels)


@pytest.mark.slow
def test_redrawing_runs_nothing(tmp_path):
    command = "reproduce", "udc-13", "--redraw", "--out", tmp_path
    assert_refused(run_pnc(*command), "udc-13.json")
    shutil.copy(FOLDER / "udc-13.json", tmp_path)
    (tmp_path / "udc-13.png").write_text("stale")
    assert run_pnc(*command).stdout == f"{tmp_path / 'udc-13.png'}\n"
    assert (tmp_path / "udc-13.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "udc-13.json").read_bytes() == (FOLDER / "udc-13.json").read_bytes()
