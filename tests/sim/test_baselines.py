"""Check values from a separate double-precision simulation, and AFF3CT's published curves."""

import numpy as np
import pytest
from gnuradio import pnc
from scipy import sparse

from helpers import MATRICES, near, needs_matrices, pnc_json

MACKAY = {1.4: 0.498, 1.6: 0.0557}
FLOODING = "--schedule flooding --jobs 1"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("decoder", "checks"),
    [
        ("separate-two-state", [2.0e-1, 1.1e-1, 3.8e-2]),
        ("separate-four-state", [2.3e-2, 7.8e-2, 2.4e-2]),
        ("joint-four-state", [1.8e-1, 2.3e-2, 0]),
    ],
)
def test_cohepnc_baselines(decoder, checks):
    line = f"sim cohepnc {FLOODING} --snr-a 0,3,6 --snr-b -1.5 --frames 120 --decoder {decoder}"
    for point, check in zip(pnc_json(line), checks, strict=True):
        assert near(point["rer"], check) if check else point["rer"] < 1e-5


def symmetric(scheme, inverse_variances):
    snrs = ",".join(f"{value - 3.01:.2f}" for value in inverse_variances)
    line = f"sim {scheme} {FLOODING} --iterations 30 --frames 60 --snr {snrs}"
    return [point["rer"] for point in pnc_json(line)]


@pytest.mark.slow
def test_acnc_and_cnc2():
    acnc = symmetric("acnc", [0, 0.5, 0.6, 0.9, 1.15])
    assert near(acnc[0], 1.0e-1) and near(acnc[1], 1.7e-2)
    assert acnc[2] > 1e-3 > acnc[3] and acnc[4] < 2e-5
    cnc2 = symmetric("cnc2", [0, 0.5, 0.75, 1.0, 1.1, 1.4])
    assert all(map(near, cnc2, [1.7e-1, 1.1e-1, 6.4e-2, 1.6e-2]))
    assert cnc2[4] > 3e-4 > cnc2[5]


@pytest.mark.slow
def test_cnc1_needs_its_power_split_and_more_snr_than_acnc():
    low, high = symmetric("cnc1", [0.9, 5])
    assert low > 1e-2 and high == 0
    assert symmetric("cnc1 --no-power-split", [5])[0] > 0.05


@pytest.mark.slow
def test_gjcnc_beats_sjcnc():
    general, simple = (pnc_json(f"sim {s} --snr -3.5 --frames 200")[0] for s in ("gjcnc", "sjcnc"))
    assert general["ber"] < simple["ber"] / 10


def single_link(code, rate, ebn0s, frames):
    snrs = ",".join(f"{ebn0 + 10 * np.log10(rate):.3f}" for ebn0 in ebn0s)
    line = f"sim p2p --jobs 1 --snr {snrs} --frames {frames} {code}"
    return [point["fer"] for point in pnc_json(line)]


@needs_matrices
@pytest.mark.parametrize(
    ("name", "iterations", "frames", "published"),
    [
        ("WIMAX_288_576.alist", 100, 2500, {1.0: 0.477, 1.5: 0.116, 2.0: 0.0172}),
        ("MACKAY_4000_8000.alist", 20, 600, MACKAY),
    ],
)
def test_published_ldpc_frame_error_rates(name, iterations, frames, published):
    code = f"--schedule flooding --iterations {iterations} --code {MATRICES / name}"
    assert all(map(near, single_link(code, 0.5, published, frames), published.values()))


@pytest.mark.slow
def test_a_code_of_mackays_ensemble_has_the_published_frame_error_rates(tmp_path):
    """Long regular codes of one ensemble behave alike, so this needs no outside matrix."""
    matrix = pnc.LdpcCode.from_degrees(4000, 8000, {3: 1}).matrix
    sparse.save_npz(tmp_path / "h.npz", matrix)
    code = f"--schedule flooding --code {tmp_path / 'h.npz'}"
    assert all(map(near, single_link(code, 0.5, MACKAY, 600), MACKAY.values()))


@pytest.mark.slow
def test_ra_beats_the_published_min_sum_decoder():
    measured = single_link("-k 1024 -q 4", 0.25, [1.0, 1.2, 1.4], 1000)
    assert np.less(measured, [0.387, 0.129, 0.0259]).all()
