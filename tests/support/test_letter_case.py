"""Names match in any letter case, and paths keep theirs."""

import shutil

import pytest
from gnuradio import pnc
from gnuradio.pnc.sim.experiment import load_experiment
from gnuradio.pnc.sim.figures.series import lines_of

from helpers import ROOT

PROFILE = """protocol = "three-slot"
modulations = "qpsk-qpsk"
decoder = "full"
code = "ldpc-0.4"
k = 512
[a]
radio = "uhd"
timing = "stream"
"""
EXPERIMENTS = [
    """snr = 3
channel = "fast"
[quick]
max-frames = 9
[[curve]]
label = "1"
scheme = "cohepnc"
code = "ra"
vary = { mapping = ["xor", "c2"], schedule = ["flooding"], modulations = ["qpsk-bpsk"] }
[[curve]]
scheme = "hpnc"
variant = "8qam-case1"
[[curve]]
scheme = "udc"
mode = "af"
[[panel]]
metrics = ["ber"]
overlays = ["theory"]
where = { snr_a = 3 }
""",
    '[drawing]\nkind = "map-regions"\nmax_gamma = 2\n',
]


def in_both_cases(path, text, load):
    for each in (text, text.upper()):
        path.write_text(each)
        yield load(path)


def test_a_profile(tmp_path):
    lower, upper = in_both_cases(tmp_path / "p", PROFILE, lambda p: pnc.load_profile(p, "a"))
    assert lower == upper and upper[1].radio == "uhd"
    assert pnc.Profile(protocol="Three-Slot", code="RA").protocol == "three-slot"


@pytest.mark.parametrize("text", EXPERIMENTS, ids=["curves", "drawing"])
def test_an_experiment(tmp_path, text):
    lower, upper = in_both_cases(tmp_path / "e", text, lambda p: load_experiment(p, quick=True))
    assert lower == upper


def test_a_panel_chooses_by_names_in_any_case():
    result = pnc.load_result(ROOT / "tests/fixtures/result.json")
    panel = pnc.sim.result.Panel(where={"scheme": result.curves[0].scheme.upper()})
    assert lines_of(result, panel)[0].curve is result.curves[0]


def test_paths_and_other_text_keep_their_case(tmp_path):
    shutil.copy(ROOT / "tests/fixtures/code.alist", tmp_path / "RA")
    (tmp_path / "e").write_text('scheme = "P2P"\nsnr = 0\ncode = "RA"\nlabel = "Mine"')
    (sweep,) = load_experiment(tmp_path / "e").sweeps
    assert (sweep.label, sweep.scheme.built_code.k) == ("Mine", 8)
    (tmp_path / "p").write_text('DEVICE = "serial=3A"')
    assert pnc.load_profile(tmp_path / "p")[1].device == "serial=3A"


def test_a_key_in_two_cases_is_refused(tmp_path):
    (tmp_path / "p").write_text("k = 512\nK = 1024")
    with pytest.raises(ValueError, match="twice"):
        pnc.load_profile(tmp_path / "p")
