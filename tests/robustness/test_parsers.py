import subprocess
import sys

import pytest

from helpers import ROOT

PARSERS = "alist qc profile experiment drawing result recording samples frames"
PARSERS += " csv digits checks shifts shift-sets addresses market npy npz sparse-npz"
PARSERS += " mat sparse-mat packed-mat mat-4 wav npy-samples meta-sink archive packed-archive"


@pytest.mark.parametrize("parser", PARSERS.split())
def test_damaged_input_is_taken_or_refused(parser, tmp_path):
    command = [
        sys.executable,
        "-W",
        "error::RuntimeWarning",
        "-m",
        "robustness.damage",
        parser,
        tmp_path,
    ]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT / "tests")
    assert done.returncode == 0, f"{done.stderr}\nThe input is in {tmp_path}."
    assert parser == "samples" or int(done.stdout) > 0
