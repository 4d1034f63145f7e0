import os

# The tests run side by side, and BLAS's waiting threads would take the others' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from gnuradio import pnc
from hypothesis import settings

from model_bench import Bench

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(params=pnc.simd_targets())
def simd(request):
    """Runs a test on every instruction set that this machine has."""
    pnc.use_simd_target(request.param)
    assert pnc.simd_target() == request.param
    yield request.param
    pnc.use_simd_target(pnc.simd_targets()[0])


@pytest.fixture
def bench(tmp_path):
    """Three model radios on the wall clock."""
    bench = Bench(tmp_path)
    yield bench
    bench.close()
