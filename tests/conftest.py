import pytest
from gnuradio import pnc
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(params=pnc.simd_targets())
def simd(request):
    """Runs a test on every instruction set that this machine has."""
    pnc.use_simd_target(request.param)
    assert pnc.simd_target() == request.param
    yield request.param
    pnc.use_simd_target(pnc.simd_targets()[0])
