"""A result resumes after its scheme has gained settings."""

from dataclasses import dataclass

import pytest
from gnuradio import pnc
from gnuradio.pnc.support.settings import derive, derived, setting


@dataclass(frozen=True, kw_only=True)
class Before(pnc.sim.P2p):
    pass


@dataclass(frozen=True, kw_only=True)
class After(Before):
    antennas: int = setting(1, "")
    budget: int = derived("")

    def __post_init__(self):
        derive(self, budget=2 * self.iterations)


def test_a_setting_that_a_result_lacks_had_its_default(tmp_path):
    def run(scheme):
        return pnc.simulate(scheme, snr=-3, frames=4, jobs=1, out=tmp_path / "r", resume=True)

    rows = run(Before(k=64)).rows()
    assert run(After(k=64)).rows() == rows
    with pytest.raises(ValueError, match="antennas = 1, not 2"):
        run(After(k=64, antennas=2))
    with pytest.raises(ValueError, match="budget = 40, not 7"):
        run(After(k=64, budget=7))
