"""Settings reach the model radios through GNU Radio's real blocks, or are refused."""

import tomllib

import pytest
from gnuradio import pnc

from helpers import assert_said_once


def open_node(bench, model, *flags):
    command = ["node", "relay", *bench.flags(model, "relay"), "--seconds", 0.05, "--quiet"]
    return bench.run(*command, "--frequency", 2.45e9, *flags)


@pytest.mark.parametrize(
    ("model", "flags", "cause"),
    [
        ("pluto", "--tx-gain -40", "tx_gain is -40, and this radio takes 0 to 89 dB"),
        ("pluto", "--frequency 5e7", "takes 70000000 to 6000000000 Hz"),
        ("pluto", "--lo-offset 1e6", "no digital mixer"),
        ("pluto", "--rx-antenna RX", "this radio has A_BALANCED"),
        ("pluto", "--channel 1", "Only 1 channels"),
        ("lime", "--bandwidth 1e6", "takes 1400100 to"),
        ("lime", "--stream-args depth=3", "Unsupported stream argument depth"),
        ("bladerf", "--rate 5e5", "takes 520834 to"),
        ("bladerf", "--clock-source gps", "this radio has internal, ref_in"),
        ("b200", "--rate 2e4", "but this radio made it 62500"),
        ("b200", "--rx-gain 80", "takes 0 to 76 dB"),
        ("b200", "--lo-offset 3e7", "lo_offset"),
    ],
)
def test_a_setting_out_of_range_is_refused_before_anything_is_sent(bench, model, flags, cause):
    assert_said_once(open_node(bench, model, *flags.split()), 2, cause)
    assert bench.events("relay") == []


@pytest.mark.parametrize(
    ("model", "flags", "rx", "tx"),
    [
        (
            "pluto",
            "--tx-gain 40.7 --ppm 20",
            "antenna=A_BALANCED bandwidth=2000000 agc=0",
            "gain=40 rf=2449951000.98",
        ),
        ("lime", "", "antenna=LNAH bandwidth=1500000", "antenna=BAND2 bandwidth=5000000 gain=0"),
        (
            "lime",
            "--frequency 9e8 --lo-offset 2e6 --channel 1 --stream-args latency=0",
            "antenna=LNAL rf=902000000 bb=-2000000 channel=1 bandwidth=5500000 keys=1",
            "antenna=BAND1 rf=902000000 bb=-2000000 channel=1",
        ),
        (
            "bladerf",
            "--clock-source REF_IN --bandwidth 3e6 --subdevice 0:0 --rx-antenna rx",
            "clock=ref_in bandwidth=3000000 mapping=0:0",
            "antenna=TX",
        ),
        (
            "b200",
            "--lo-offset 2e6 --clock-source external --subdevice 1:1 --stream-args spp=200",
            "antenna=RX2 rf=2452000000 clock=external gain=20 keys=1",
            "antenna=TX/RX rf=2452000000 gain=0",
        ),
        ("b200", "--channel 1 --timing stream", "channel=1 gain=20", "channel=1 gain=0"),
    ],
)
def test_settings_arrive(bench, model, flags, rx, tx):
    done = open_node(bench, model, *flags.split())
    assert done.returncode == 0, done.stderr
    for side, wanted in (("rx", rx), ("tx", tx)):
        assert set(wanted.split()) <= bench.settings("relay", side)


@pytest.mark.parametrize(
    ("name", "model"),
    {
        "pluto": "pluto",
        "LimeSDR": "lime",
        "bladerf2": "bladerf",
        "b200": "b200",
        "n210": "b200",
    }.items(),
)
def test_a_shipped_profile_fits_its_model(bench, name, model):
    assert pnc.load_profile(name)[1].radio == bench.flags(model, "a")[1]
    done = open_node(bench, model, "--profile", name)
    assert done.returncode == 0, done.stderr


def probe(bench, model, *flags, **device):
    return bench.run("probe", *bench.flags(model, "relay", **device), "--seconds", 0.6, *flags)


@pytest.mark.parametrize("model", ["pluto", "b200"])
def test_probe_measures_and_stays_silent(bench, model):
    done = probe(bench, model, noise=-40, dc=20, tone=12)
    lines = {line.split()[0]: line.split()[1:] for line in done.stdout.splitlines() if line}
    assert "0 to 89" in " ".join(lines["gain"])
    measured = [float(lines[name][0]) for name in ("noise", "DC", "spurs")]
    assert measured == pytest.approx([-40, 20, 12], abs=0.7)
    assert lines["spurs"][3:] == ["+125", "kHz"]
    assert not any(event.startswith("tx") for event in bench.events("relay"))


def test_probe_says_what_is_wrong(bench):
    done = probe(bench, "lime", noise=-5)
    assert_said_once(done, 1, "not ready for a link")
    assert "clips. Lower rx_gain" in done.stdout
    assert_said_once(probe(bench, "lime", "--transmit"), 2, "explicit --frequency")
    assert_said_once(bench.run("probe"), 2, "name a real radio")


def test_probe_transmits_when_told_to_and_prints_a_profile_that_works(bench):
    done = probe(bench, "lime", "--transmit", "--frequency", 2.45e9, "--rate", 2.5e5)
    assert done.returncode == 0, done.stdout + done.stderr
    assert " ms\n" in done.stdout
    text = done.stdout[done.stdout.index("# The profile") :]
    assert tomllib.loads(text)["rate"] == 2.5e5
    (bench.folder / "found.toml").write_text(text)
    assert bench.run("node", "a", "--profile", "found.toml", "--seconds", 0.1).returncode == 0
