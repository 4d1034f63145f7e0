"""The fast decoder against the plain C++ one, which is also the baseline of the benchmark."""

import dataclasses
import subprocess

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.bench.baseline import plain_decode

import reference
from helpers import ROOT, uplink


def test_every_instruction_set_passes_the_kernel_tests():
    program = ROOT / "build/cmake/tests/kernels/check-kernels"
    lines = subprocess.run(program, capture_output=True, text=True, check=True).stdout.splitlines()
    assert [line.split(":")[0] for line in lines] == pnc.simd_targets()


def test_the_baseline_is_the_papers_decoder():
    code = pnc.RaCode(50)
    y = uplink(code, 1, 0.6j).y.astype(np.complex64)
    expected = reference.decode_ra(reference.evidence(y, 1, 0.6j, 1), code.interleaver, 3, 5)
    assert np.allclose(plain_decode(code, y, 1, 0.6j, 5), expected, atol=1e-6)


def test_speed_costs_nothing_in_the_waterfall(simd):
    code, h_a, h_b = pnc.RaCode(1024), 1.45, 0.63 * np.exp(1j)
    relay = pnc.RelayDecoder(code, mapping="xor", schedule="flooding")
    xor = np.array([[(s >> 2 ^ s) & 1, (s >> 1 ^ s) & 1] for s in range(8)])
    fast = exact = 0
    for frame in (uplink(code, h_a, h_b, seed=seed) for seed in range(40)):
        decided = (plain_decode(code, frame.y, h_a, h_b, 20) @ xor).T > 0.5
        exact += np.count_nonzero(decided != frame.a ^ frame.b)
        fast += np.count_nonzero(relay.decode(frame.y, h_a, h_b, 1).bits != frame.a ^ frame.b)
    # Here 0.05 dB would be a quarter more errors.
    assert exact > 500
    assert abs(fast - exact) < 0.02 * exact


@pytest.mark.parametrize("number", [9540, 14292, 18793, 19551])
def test_early_stop_waits_for_bits_on_short_cycles(number):
    """In these frames such a bit is sure of the wrong value after four sweeps."""
    scheme, frame = pnc.sim.Cohepnc(mapping="xor"), pnc.sim.Frame(4, -1.5, 0, number)
    assert dataclasses.replace(scheme, iterations=4).trial()(frame)["rer"][0] == 2
    assert scheme.trial()(frame)["rer"][0] == 0
