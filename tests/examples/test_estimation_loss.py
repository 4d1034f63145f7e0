import re
import sys

import pytest

from examples.running import run
from helpers import ROOT

pytestmark = pytest.mark.slow


def test_estimated_gains_lose_a_little_for_three_and_eight_users(tmp_path):
    printed = run([sys.executable, ROOT / "examples/udc/estimation_loss.py", "10"], tmp_path)
    three, eight = map(float, re.findall(r"at 0\.1: .* the loss is (\S+) dB", printed))
    assert 0.3 < three < 1
    assert 0.9 < eight < 1.8
