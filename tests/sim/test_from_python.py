"""The simulator where people call it from, and with what they bring."""

import io

import pytest
from gnuradio import pnc
from gnuradio.pnc.sim.snrs import parse_snrs
from matplotlib import image

from helpers import ROOT, run_pnc, run_python

STANDARD = ROOT / "tests/fixtures/standard.qc"
RUN = {"snr": -2, "frames": 32, "jobs": 1}


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("0:0.5:2", [0, 0.5, 1, 1.5, 2]),
        ("0:2:6", [0, 2, 4, 6]),
        ("-1:0.5:0", [-1, -0.5, 0]),
        ("1:0.1:1.2", [1, 1.1, 1.2]),
        ("6:-2:2", [6, 4, 2]),
        ("0:6:2", [0, 2, 4, 6]),
        ("0:5:2", [0, 2, 4]),
        ("6:2:-2", [6, 4, 2]),
        ("3:3:0.5", [3]),
        ("-4:2:2", [-4, -2, 0, 2]),
    ],
)
def test_ranges_in_either_order(text, points, recwarn):
    assert parse_snrs(text) == points
    assert not recwarn


@pytest.mark.parametrize(("text", "points"), [("-4:1:2", [-4, -2, 0]), ("1:1:5", [1])])
def test_a_doubtful_range_keeps_its_meaning_and_says_so(text, points):
    with pytest.warns(match="first:last:step"):
        assert parse_snrs(text) == points
    done = run_pnc("sim", "p2p", "-k64", "--frames=1", "--jobs=1", f"--snr={text}")
    assert done.stderr.startswith(f"pnc: the SNR range {text} is read as")


@pytest.mark.parametrize("scheme", [pnc.sim.P2p, pnc.sim.Cohepnc, pnc.sim.HpncScheme])
def test_a_scheme_takes_a_code_object(scheme, tmp_path):
    code, out = pnc.LdpcCode.from_file(STANDARD, punctured=range(16)), tmp_path / "result.json"
    given = pnc.simulate(scheme(code=code), **RUN, out=out)
    named = pnc.simulate(scheme(code=str(STANDARD), punctured="0-15"), **RUN)
    assert given.rows() == named.rows() == pnc.load_result(out).rows()
    assert pnc.simulate(scheme(code=code), **RUN, out=out, resume=True).rows() == given.rows()
    with pytest.raises(ValueError, match="cannot resume"):
        pnc.simulate(scheme(code=pnc.RaCode(512)), **RUN, out=out, resume=True)
    assert pnc.plot(pnc.load_result(out)).axes


@pytest.mark.slow
def test_workers_get_a_code_object():
    scheme = pnc.sim.P2p(code=pnc.LdpcCode.from_file(STANDARD, positions="triangular"))
    assert pnc.simulate(scheme, **RUN | {"jobs": 2}).rows() == pnc.simulate(scheme, **RUN).rows()


def test_what_is_no_code_is_refused():
    with pytest.raises(ValueError, match=r"a code is a pnc\.Code"):
        pnc.simulate(pnc.sim.P2p(code=[[1, 1]]), **RUN)


def test_a_plot_gives_a_notebook_its_picture():
    png = pnc.plot(pnc.simulate(pnc.sim.P2p(k=64), **RUN))._repr_png_()
    assert image.imread(io.BytesIO(png)).std() > 0.05


@pytest.mark.slow
def test_it_runs_inside_joblib():
    printed = run_python("""
        import joblib
        from gnuradio import pnc

        def ber(jobs):
            from gnuradio import pnc
            return pnc.simulate(pnc.sim.P2p(k=64), snr=-4, frames=64, jobs=jobs).rows()[0]["ber"]

        print(*joblib.Parallel(2)([joblib.delayed(ber)(2)]), ber(1))
    """)
    inside, outside = map(float, printed.split())
    assert inside == outside > 0
