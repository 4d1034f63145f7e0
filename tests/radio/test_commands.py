"""pnc air, node, decode and exchange --link air, as separate processes on loopback."""

import json
import os
import signal
import socket

import numpy as np
import pytest
import sigmf
from gnuradio import pnc

from helpers import (
    ROOT,
    assert_refused,
    assert_said_once,
    last_status,
    run_pnc,
    skip_without,
    start_air,
    wait_until,
)

RANDOM = np.random.default_rng(0)


@pytest.mark.slow
@pytest.mark.parametrize(("timing", "size"), [("timed", 200_000), ("stream", 30_000)])
def test_exchange(tmp_path, timing, size):
    data = {end: RANDOM.bytes(size) for end in "ab"}
    for end in "ab":
        (tmp_path / end).write_bytes(data[end])
    (tmp_path / "tmp").mkdir()
    line = f"exchange a b --out out --link air --snr-a 10 --snr-b 4 --timing {timing}"
    done = run_pnc(*line.split(), cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path / "tmp")})
    assert done.returncode == 0, done.stderr
    assert [(tmp_path / "out" / f"at_{e}").read_bytes() for e in "ab"] == [data["b"], data["a"]]
    assert not list((tmp_path / "tmp").iterdir())


@pytest.mark.slow
def test_four_files_cross_by_hpnc(tmp_path):
    names = {"a": "at_b", "b": "at_a", "ar": "at_relay", "ra": "from_relay"}
    for name in names:
        (tmp_path / name).write_bytes(RANDOM.bytes(50_000))
    line = "exchange a b --relay-files ar ra --out out --link air --protocol hpnc"
    done = run_pnc(*line.split(), "--snr-a", 20, "--snr-b", 10, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    for sent, received in names.items():
        assert (tmp_path / sent).read_bytes() == (tmp_path / "out" / received).read_bytes()


@pytest.mark.slow
def test_exchange_gives_up_on_a_dead_link(tmp_path):
    flags = ["--link", "air", "--snr-a", -25, "--snr-b", -25, "-k", 512]
    done = run_pnc("exchange", ROOT / "run", ROOT / "run", "--out", tmp_path, *flags)
    assert done.returncode == 1
    assert "no beacon was decoded" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_relay_is_killed_in_mid_transfer_and_its_recording_decodes(start, tmp_path):
    # Paced, the files take over three seconds on any machine.
    node, data = start_air(start, "--drop", 0.1, "--paced"), RANDOM.bytes(120_000)
    (tmp_path / "data").write_bytes(data)
    relay = node("relay", "--record", tmp_path / "uplink")
    ends = [node(e, "--send", tmp_path / "data", "--receive", tmp_path / e) for e in "ab"]
    # The recording tells the air's time, at 8 MB a second.
    samples = tmp_path / "uplink.sigmf-data"
    wait_until(lambda: samples.exists() and samples.stat().st_size > 8e6)
    relay.kill()
    relay.wait()
    assert not (tmp_path / "a").exists()
    node("relay")
    assert [end.wait() for end in ends] == [0, 0]
    assert [(tmp_path / end).read_bytes() for end in "ab"] == [data, data]

    recording = sigmf.sigmffile.fromfile(str(tmp_path / "uplink"))
    recording.validate()
    decoded = run_pnc("decode", tmp_path / "uplink.sigmf-meta", "--json").stdout
    assert sum(json.loads(line)["content"] == "coded" for line in decoded.splitlines()) >= 2
    recording.read_samples().tofile(tmp_path / "raw")
    assert run_pnc("decode", tmp_path / "raw", "--json").stdout == decoded


@pytest.mark.slow
def test_datagrams_cross_and_ctrl_c_stops_everything(start, tmp_path):
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        entry = probe.getsockname()
    with socket.socket(type=socket.SOCK_DGRAM) as mine:
        mine.bind(("127.0.0.1", 0))
        mine.settimeout(100)
        node = start_air(start)
        nodes = [
            node("relay"),
            node("a", "--udp-listen", entry[1], "--log", tmp_path / "log"),
            node("b", "--udp-forward", mine.getsockname()[1]),
        ]
        wait_until(lambda: last_status(tmp_path / "log").get("beacons"))
        sent = [RANDOM.bytes(size) for size in (1, 0, 1400, 9000)]
        for datagram in sent:
            mine.sendto(datagram, entry)
        assert [mine.recv(2**16) for _ in sent] == sent
    assert node("a").wait() == 2, "a second end A is refused"
    for process in nodes:
        process.send_signal(signal.SIGINT)
    assert [process.wait() for process in nodes] == [130] * 3
    assert [json.load(process.stdout)["node"] for process in nodes] == ["relay", "a", "b"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("node a --radio uhd", "explicit --frequency"),
        ("node a --radio soapy --device driver=null", "explicit --frequency"),
        ("node a --radio soapy --timing timed", "ignores time stamps"),
        ("node a --device nowhere", "no address"),
        ("node relay --send run -k 1024", "only an adaptive link"),
        ("node b --send-relay run", "node b swaps no messages with relay"),
        ("node relay --tun pnc0", "only the ends"),
        ("node a --protocol hpnc --modulations bpsk-bpsk", "hpnc chooses its own"),
        ("node a --protocol hpnc --no-adaptive", "must be adaptive"),
        ("node a --lambda1 1.5", "pnc has none"),
        ("node a --protocol hpnc --lambda2 0.5", "lambda2"),
        ("node a -k 100", "k >= 512"),
        ("air --paths 0", "paths"),
        ("decode nothing", "cannot read"),
        ("exchange run run --out build --drop 0.1", "does not apply to --link ideal"),
    ],
)
def test_bad_usage(line, cause):
    assert_refused(run_pnc(*line.split(), cwd=ROOT), cause)


# Both name a kind of device that is not looked for on the network.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("radio", "device", "cause"),
    [
        ("uhd", "type=b200,serial=absent", "cannot open the uhd device"),
        ("soapy", "driver=absent", "cannot open the soapy device"),
        ("soapy", "driver=null,type=null", "cannot transmit and receive at once"),
    ],
)
def test_missing_and_unfit_devices(radio, device, cause):
    skip_without(f"gnuradio.{radio}")
    done = run_pnc("node", "a", "--radio", radio, "--device", device, "--frequency", 2.45e9)
    assert_said_once(done, 2, cause)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_profile_reads_the_same_in_any_encoding(tmp_path, encoding):
    text = (ROOT / "examples/radio/lab.toml").read_text().replace("\n", "\r\n")
    (tmp_path / "p").write_bytes(text.encode(encoding))
    profile, radio = pnc.load_profile(tmp_path / "p", "b", rx_gain=5.0)
    assert (profile.rate, radio.device, radio.tx_gain) == (1e6, "serial=REPLACE_B", 10)
    assert radio.rx_gain == 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("frequncy = 1", "nearest valid key is 'frequency'"),
        ('rate = "fast"', "rate must be a number"),
        ("[a]\nk = 1024", "unknown key 'k'"),
        ("rate = ", "not valid TOML"),
        ("carriers = 100", "64, 128 or 256"),
    ],
)
def test_a_bad_profile_is_explained(tmp_path, text, cause):
    (tmp_path / "p").write_text(text)
    assert_refused(run_pnc("node", "a", "--profile", tmp_path / "p"), cause)


def test_a_whole_number_may_have_a_point(tmp_path):
    (tmp_path / "p").write_text("k = 1024.0")
    assert pnc.load_profile(tmp_path / "p")[0].built_code.k == 1024
