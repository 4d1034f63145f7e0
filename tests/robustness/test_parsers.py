import subprocess
import sys
from pathlib import Path

import pytest

PARSERS = "alist qc profile experiment drawing result recording samples frames"


@pytest.mark.parametrize("parser", PARSERS.split())
def test_damaged_input_is_taken_or_refused(parser, tmp_path):
    command = [
        sys.executable,
        "-W",
        "error::RuntimeWarning",
        Path(__file__).with_name("damage.py"),
        parser,
        tmp_path,
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, f"{done.stderr}\nThe input is in {tmp_path}."
    assert parser == "samples" or int(done.stdout) > 0
