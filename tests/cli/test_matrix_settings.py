"""What a matrix file lacks can be given wherever a code is named."""

import subprocess
import sys
from shutil import which

import pytest
import yaml
from gnuradio import pnc
from gnuradio.pnc.codes.matrix_file import FORMS
from gnuradio.pnc.radio.recording import Recorder, Recording
from gnuradio.pnc.sim.experiment import load_experiment

from helpers import ROOT, assert_refused, pnc_json, run_pnc, skip_without


@pytest.fixture
def shifts(tmp_path):
    (tmp_path / "Shifts.txt").write_text("9 40 77 0 0 -\n5 3 0 21 0 0\n61 18 2 - 7 0\n")
    return tmp_path / "Shifts.txt"


@pytest.mark.parametrize("scheme", ["p2p", "hpnc --lambda1 2 --lambda2 2"])
def test_sim(shifts, scheme):
    line = f"sim {scheme} --snr 30 --frames 1 --jobs 1 --code {shifts}"
    assert pnc_json(line, "--lifting", 32, "--form", "shifts", "-n", 192)[0]["ber"] == 0
    assert_refused(run_pnc(*line.split()), "--lifting Z")


@pytest.mark.slow
def test_exchange(shifts, tmp_path):
    options = f"--out {tmp_path} --code {shifts} --lifting 200 --snr-a 25 --snr-b 20"
    assert run_pnc("exchange", shifts, shifts, *options.split()).returncode == 0
    assert (tmp_path / "at_a").read_bytes() == shifts.read_bytes()


def test_profiles_recordings_and_experiments(shifts, tmp_path):
    (tmp_path / "p").write_text('code = "Shifts.txt"\nlifting = 200\nform = "Shifts"')
    profile = pnc.load_profile(tmp_path / "p")[0]
    assert profile.built_code.n == 1200
    Recorder(tmp_path / "r", profile, None, False)
    assert pnc.Profile(**Recording.open(tmp_path / "r").settings) == profile

    (tmp_path / "addresses").write_text("0 100 719\n1 500 20 33\n")
    (tmp_path / "e").write_text('scheme = "p2p"\nsnr = 0\ncode = "addresses"\nn = 1440')
    assert load_experiment(tmp_path / "e").sweeps[0].scheme.built_code.k == 720


def test_they_are_refused_without_a_file():
    with pytest.raises(
        ValueError, match="n describes a matrix file, and does not apply to the code ra"
    ):
        pnc.make_code("ra", n=1000)
    with pytest.raises(ValueError, match="without a code"):
        pnc.sim.HpncScheme(lifting=4).trial()


@pytest.mark.slow
def test_companion(shifts, tmp_path):
    skip_without("gnuradio.grc")

    def block(name, kind, **parameters):
        return {"name": name, "id": kind, "parameters": parameters, "states": {"state": "enabled"}}

    given = {"lifting": "200", "form": "shifts"}
    graph = {
        "options": {"parameters": {"id": "given", "generate_options": "no_gui"}, "states": {}},
        "blocks": [
            block("ldpc", "pnc_ldpc_code", source="file", path=str(shifts), file_n="1200", **given),
            block("link", "pnc_link_profile", code_name=str(shifts), k="0", n="1200", **given),
        ],
        "connections": [],
        "metadata": {"file_format": 1},
    }
    (tmp_path / "g.grc").write_text(yaml.dump(graph))
    subprocess.run([sys.executable, which("grcc"), "-o", tmp_path, tmp_path / "g.grc"], check=True)
    script = "import given; g = given.given(); print(g.ldpc.n, g.link.built_code.n)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == b"1200 1200\n"
    for name in ("ldpc_code", "link_profile"):
        parameters = yaml.safe_load((ROOT / f"grc/pnc_{name}.block.yml").read_text())["parameters"]
        assert [p["options"] for p in parameters if p["id"] == "form"] == [list(FORMS)]
