"""What users stored with an earlier release still opens whole."""

import hashlib
import json
import shutil
import subprocess
import sys

from gnuradio import pnc

from helpers import ROOT, pnc_json, run_pnc, skip_without

FIXTURES = ROOT / "tests/fixtures"


def test_result(tmp_path):
    stored = json.loads((FIXTURES / "result.json").read_text())
    points = [point for curve in stored["curves"] for point in curve["points"]]
    rates = [
        point["tallies"]["ber"]["total"] / point["tallies"]["ber"]["out_of"] for point in points
    ]
    assert len(rates) == 9
    assert [row["ber"] for row in pnc_json("show", FIXTURES / "result.json")] == rates
    assert run_pnc("plot", FIXTURES / "result.json", "--out", tmp_path / "a.png").returncode == 0


def test_the_experiment_still_describes_that_result(tmp_path):
    out = shutil.copy(FIXTURES / "result.json", tmp_path)
    resumed = pnc_json("sim", FIXTURES / "experiment.toml", "--out", out, "--resume")
    assert resumed == pnc_json("show", FIXTURES / "result.json")


def test_recording():
    burst = pnc_json("decode", FIXTURES / "relay.sigmf-meta")
    assert burst["content"] == "coded"
    assert (
        hashlib.sha256("".join(burst["words"]).encode()).hexdigest().startswith("3c496fb3de9cba2a")
    )


def test_profile_and_matrix():
    profile, radio = pnc.load_profile(FIXTURES / "profile.toml", "a")
    assert (profile.rate, profile.k, profile.arq, radio.tx_gain) == (2e6, 512, False, 10)
    assert pnc.LdpcCode.from_file(FIXTURES / "code.alist").k == 8


def test_flowgraph(tmp_path):
    skip_without("gnuradio.grc")
    grcc = [sys.executable, shutil.which("grcc"), "-o", tmp_path, FIXTURES / "flowgraph.grc"]
    subprocess.run(grcc, check=True, capture_output=True)
    program = [sys.executable, tmp_path / "cohepnc_headless.py", "--frames", "3"]
    assert "at B: 0 errors in 24576 bits" in subprocess.check_output(program, text=True)


def test_recording_of_version_2():
    burst = pnc_json("decode", FIXTURES / "adaptive.sigmf-meta")
    assert (burst["content"], burst["rung"], burst["lost"]) == ("coded", "qpsk-qpsk 3/4", 0)
    words = "".join(burst["words"]).encode()
    assert hashlib.sha256(words).hexdigest().startswith("61bc3ad04269360a")


def test_a_recording_with_a_matrix_file_keeps_its_positions():
    done = run_pnc("decode", "standard.sigmf-meta", "--json", cwd=FIXTURES)
    words = "".join(json.loads(done.stdout)["words"]).encode()
    assert hashlib.sha256(words).hexdigest().startswith("af01b0389e39e235")


def test_a_result_with_a_matrix_file_resumes_with_its_positions(tmp_path):
    out = shutil.copy(FIXTURES / "standard.json", tmp_path)
    line = "sim p2p --snr -2 --frames 320 --jobs 1 --resume --out"
    for _ in range(2):
        (point,) = pnc_json(line, out, "--code", FIXTURES / "standard.qc")
        # Release 2.0 came to these without an interruption.
        assert (point["ber"], point["fer"]) == (0.033642578125, 0.534375)
