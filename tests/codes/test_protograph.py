import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.codes.protograph import Protograph
from gnuradio.pnc.codes.protograph_design import threshold
from gnuradio.pnc.sim.scheme import record_of

from helpers import pnc_json


def test_threshold_of_the_regular_code_is_the_published_one():
    # Eb/N0 = 1.10 dB for the (3, 6) ensemble (Richardson and Urbanke, 2001).
    assert threshold(Protograph(("111111",) * 3, 0), 200) == pytest.approx(1.10 - 3.01, abs=0.05)


def test_a_lift_follows_its_protograph_and_has_no_four_cycle():
    code = pnc.LdpcCode.from_protograph(["21110", "11101", "11211"], 1, k=200)
    ones = code.matrix.toarray().astype(int)
    assert (code.k, code.n) == (200, 400)
    assert (
        ones.reshape(3, 100, 5, 100).sum(axis=3)[:, 0]
        == [[2, 1, 1, 1, 0], [1, 1, 1, 0, 1], [1, 1, 2, 1, 1]]
    ).all()
    assert np.triu(ones @ ones.T, 1).max() == 1
    with pytest.raises(ValueError, match="multiple of 8"):
        pnc.make_code("ldpc-relay", 1001)


def test_the_relay_code_never_changes():
    assert record_of(pnc.make_code("ldpc-relay")) == {
        "k": 4096,
        "n": 12288,
        "digest": "33e4d065b45be112",
    }


@pytest.mark.slow
def test_the_search_improves_on_its_first_guess():
    first, later = (pnc_json(f"design protograph --generations {n}")["snr"] for n in (0, 30))
    assert -5.27 < later < first - 0.1


@pytest.mark.slow
def test_the_relay_code_meets_its_target():
    (point,) = pnc_json("sim cohepnc --code ldpc-relay --snr-a 2.7 --snr-b -4.3 --frames 100")
    assert point["rer"] < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize(
    "state", ["--snr-a 0.41 --snr-b -2.6 --theta 0", "--snr -1 --theta 0.7854"]
)
def test_it_beats_the_ra_code_at_singular_fade_states(state):
    ra, ours = pnc_json(f"sim cohepnc {state} --vary code=ra,ldpc-relay --frames 48")
    assert ours["rer"] < ra["rer"] / 2


@pytest.mark.slow
def test_the_mirror_image_of_a_singular_state_does_not_fool_the_choice_of_map():
    (point,) = pnc_json(
        "sim cohepnc --code ldpc-relay --snr-a 0.61 --snr-b -2.4 --theta 0 --frames 200"
    )
    assert point["fer"] <= 0.005
