import numpy as np
import pytest
from gnuradio import pnc

from helpers import assert_refused, pnc_json, run_pnc


def information(variance):
    """ten Brink's J: of a Gaussian LLR with this variance."""
    x, weights = np.polynomial.hermite_e.hermegauss(80)
    llrs = variance / 2 + np.sqrt(variance) * x
    return 1 - weights @ np.logaddexp(0, -llrs) / weights.sum() / np.log(2)


@pytest.mark.slow
def test_in_quadrature_the_curves_are_those_of_a_closed_form():
    """Each end then has an axis of its own, and A is so strong that the XOR is as sure as B."""
    chart = pnc.exit_chart(50, -3, "bpsk-bpsk", np.pi / 2, "xor", iterations=1)
    variances = np.geomspace(1e-3, 100, 400)
    curve = [[information(times * v) for v in variances] for times in (1, 2)]
    given, got = chart.repetition.T
    assert np.allclose(got, np.interp(given, *curve), atol=0.015)
    # Sure of all other inputs, the accumulator knows a bit from the XOR of two symbols or more.
    assert chart.accumulator[-1, 1] > 0.99 > 0.5 > chart.accumulator[0, 1] > 0.2


@pytest.mark.slow
@pytest.mark.parametrize(("snr_b", "decodes"), [(-4.7, False), (-3.6, True)])
def test_the_tunnel_opens_where_the_decoder_begins_to_work(snr_b, decodes, tmp_path):
    snrs = f"--snr-a {snr_b + 7} --snr-b {snr_b} --theta 0.4"
    chart = pnc_json(f"design exit {snrs} --out", tmp_path / "exit.png")
    (point,) = pnc_json(f"sim cohepnc {snrs} -k 16384 --iterations 50 --frames 4 --jobs 1")
    assert chart["converges"] == decodes == (point["rer"] < 1e-3)
    assert (tmp_path / "exit.png").stat().st_size > 10_000


def test_a_map_that_the_pair_lacks_is_refused(tmp_path):
    line = "design exit --snr-a 3 --snr-b 0 --mapping c9"
    assert_refused(run_pnc(*line.split(), cwd=tmp_path), "c9")
