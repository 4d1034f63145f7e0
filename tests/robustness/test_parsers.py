import subprocess
import sys

import pytest

from helpers import ROOT

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "parsers",
    [
        "alist qc csv digits checks shifts shift-sets addresses market",
        "npy npz sparse-npz mat sparse-mat packed-mat mat-4",
        "profile experiment drawing result",
        "recording samples frames wav npy-samples meta-sink archive packed-archive",
    ],
    ids=["text matrices", "binary matrices", "settings and results", "samples"],
)
def test_damaged_input_is_taken_or_refused(parsers, tmp_path):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", "robustness.damage"]
    done = subprocess.run(
        [*command, parsers, tmp_path], capture_output=True, text=True, cwd=ROOT / "tests"
    )
    assert done.returncode == 0, f"{done.stderr}\nAfter {done.stdout} the input is in {tmp_path}."
    for parser, refused in zip(parsers.split(), done.stdout.split(), strict=True):
        assert parser == "samples" or int(refused) > 0, parser
