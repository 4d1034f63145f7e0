"""The check values are those of a separate double-precision simulation of the paper's decoder."""

import pytest

from helpers import near, pnc_json

pytestmark = pytest.mark.slow
PAPER = "sim cohepnc --schedule flooding --jobs 1"


def rer(line):
    return pnc_json(line)[0]["rer"]


@pytest.mark.parametrize(
    ("where", "xor", "adaptive"),
    [
        ("--snr-a 0 --snr-b -4 --frames 60", 1.2e-1, 6.4e-2),
        ("--snr-a 4 --snr-b -4 --frames 60", 2.5e-2, 1.3e-2),
        ("--snr-a 10 --snr-b -3 --channel fast --frames 40", 4.2e-2, 2.1e-2),
        ("--snr-a 25 --snr-b 15 --channel block --frames 1500", 4e-3, 2e-3),
    ],
)
def test_check_values(where, xor, adaptive):
    assert near(rer(f"{PAPER} {where} --mapping xor"), xor)
    paper = rer(f"{PAPER} {where} --mapping distance")
    assert near(paper, adaptive)
    assert rer(f"sim cohepnc --jobs 1 {where}") < 1.02 * paper


def test_waterfalls_lie_within_their_tolerance_of_the_check_values():
    before, after = pnc_json(f"{PAPER} --snr-a 3.2,3.5 --snr-b -3.8,-3.5 --paired --frames 100")
    assert before["rer"] > 1e-3 > after["rer"]
    before, after = pnc_json(
        f"{PAPER} --snr-a -0.15,0.15 --snr-b -1.65,-1.35 --paired --frames 200"
    )
    assert before["rer"] > 5e-5 > after["rer"]


def test_no_errors_above_the_waterfall():
    for point in pnc_json(f"{PAPER} --mapping distance --snr-a 3,6 --snr-b -1.5 --frames 100"):
        assert point["rer"] < 1e-5


def test_singular_fade_state():
    where = f"{PAPER} --snr-a 2.01 --snr-b -1 --theta 0 --frames 40"
    # a2 and b differ half the time, and are then a coin's toss, in one of the two streams.
    assert near(rer(f"{where} --mapping xor"), 1 / 8)
    assert rer(f"{where} --mapping distance") == 0
