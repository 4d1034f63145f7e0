"""The file that a user sends with a question."""

import getpass
import json
import platform
import tarfile

import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.report import Report

from helpers import assert_said_once, run_pnc, wait_until
from model_bench import FREQUENCY


def read(path):
    with tarfile.open(path) as tar:
        meta, data = (tar.extractfile(member).read() for member in tar)
        assert {(member.uname, member.uid) for member in tar} == {("", 0)}
    for private in (platform.node(), getpass.getuser(), str(path.parent), "lab-3", "secret"):
        assert f'{private}"' not in meta.decode() and f"{private}/" not in meta.decode()
    return json.loads(meta)["global"]["pnc:report"], len(data) // 8


def test_of_a_probe(bench):
    flags = [*bench.flags("pluto", "a", noise=-40, hostname="lab-3"), "--report", "report"]
    bench.run("probe", *flags, "--seconds", 1.2, "--rate", 5e5, "--frequency", FREQUENCY)
    report, samples = read(bench.folder / "report")
    assert samples == 500_000
    assert report["listening"]["noise"] == pytest.approx(-40, abs=0.7)
    assert report["read_backs"]["rx"]["antenna"] == "A_BALANCED"
    assert report["versions"]["gr-pnc"] == pnc.__version__ and "soapy" in report["versions"]
    assert report["radio"]["device"].startswith("driver=plutosdr,model=...,air=...")
    done = run_pnc("decode", bench.folder / "report")
    assert done.returncode == 0 and "A_BALANCED" in done.stderr
    assert_said_once(bench.run("probe", *flags), 2, "--force")


def test_of_a_node_with_a_key(wall_clock, bench):
    (bench.folder / "secret").write_text("0123456789abcdef secret")
    keyed = ["--key-file", bench.folder / "secret", "--name", "lab-3"]
    relay = bench.node("b200", "relay", *keyed, "--report", "relay.sigmf")
    bench.node("b200", "a", *keyed)
    wait_until(lambda: "snr_a" in bench.status("relay"))
    heard_at = bench.status("relay")["time"]
    wait_until(lambda: bench.status("relay")["time"] > heard_at + 1)
    relay.terminate()
    bench.finish(relay)
    report, samples = read(bench.folder / "relay.sigmf")
    assert samples == 10**6 and report["status"]["snr_a"] > 10 and "uhd" in report["versions"]
    assert "content=a" in run_pnc("decode", bench.folder / "relay.sigmf").stdout


def test_of_a_radio_that_does_not_open(bench):
    flags = bench.flags("b200", "a", absent=1, remote="lab-3")
    assert_said_once(bench.run("probe", *flags, "--report", "report"), 2, "uhd-host")
    report, samples = read(bench.folder / "report")
    assert samples == 0 and "No devices found" in report["failure"]
    assert "lab-3" not in report["failure"]


def test_a_failure_loses_its_paths_and_names():
    report = Report(pnc.Profile(), pnc.Radio(radio="uhd", device="type=usrp2,addr=lab-3.example"))
    text = f"{getpass.getuser()} has /home/ann/x.img on lab-3.example, a usrp2 at TX/RX"
    report.add_failure(ValueError(text))
    assert report.findings["failure"] == "... has ... on ..., a usrp2 at TX/RX"
