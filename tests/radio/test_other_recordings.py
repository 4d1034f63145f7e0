"""What a second receiver, or another tool, makes of the stored recordings."""

import bz2
import gzip
import io
import json
import lzma
import struct
import subprocess

import numpy as np
import pytest
import scipy.io
from gnuradio.pnc.radio.recording import Recording
from gnuradio.pnc.radio.sample_files import streams
from gnuradio.pnc.radio.sample_files.raw import likely_format
from scipy import signal

from helpers import PNC, ROOT, saved

pytestmark = pytest.mark.slow

STORED = ROOT / "tests/fixtures/adaptive.sigmf-data"
SAMPLES = np.fromfile(STORED, "<c8")
PCM = (SAMPLES.view("<f4") * 2e4 / abs(SAMPLES).max()).astype("<i2").reshape(-1, 2)
WAV = saved(scipy.io.wavfile.write, 10**6, PCM)
DOUBLED = signal.resample_poly(SAMPLES, 2, 1).astype("<c8").tobytes()


def decode(*arguments, **options):
    command = [*PNC, "decode", "--json", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, timeout=200, **options)
    return [json.loads(line) for line in done.stdout.splitlines()], done.stderr.decode()


@pytest.fixture(scope="module")
def stored():
    (burst,), _ = decode(STORED)
    assert burst["words"]
    return burst


def off_by(hertz, samples=SAMPLES):
    turned = samples * np.exp(2j * np.pi * hertz / 1e6 * np.arange(samples.size))
    return (turned + abs(samples).max()).astype("<c8")


@pytest.mark.parametrize("hertz", [900, 3e3, -40e3, 120e3])
@pytest.mark.parametrize("is_swapped", [False, True])
def test_a_second_receivers_carrier_and_dc(tmp_path, stored, hertz, is_swapped):
    samples = off_by(hertz)
    (1j * samples.conj() if is_swapped else samples).tofile(path := tmp_path / "rx.cf32")
    (burst,), said = decode(path)
    assert burst["words"] == stored["words"]
    assert burst["offset_a"] == pytest.approx(stored["offset_a"] + hertz, abs=60)
    assert ("swapped" in said) == is_swapped


def test_a_fixed_links_carrier(tmp_path):
    relay = STORED.with_name("relay.sigmf-data")
    off_by(12e3, np.fromfile(relay, "<c8")).tofile(path := tmp_path / "rx.sigmf-data")
    path.with_suffix(".sigmf-meta").write_bytes(relay.with_suffix(".sigmf-meta").read_bytes())
    assert decode(path)[0][0]["words"] == decode(relay)[0][0]["words"]


FILES = {
    "rx.cf64": SAMPLES.astype("<c16").tobytes(),
    "doubles.dat": SAMPLES.astype("<c16").tobytes(),
    "shorts.dat": PCM.tobytes(),
    "rx.mat": saved(scipy.io.savemat, {"fs": 1e6, "rx": SAMPLES}, do_compression=True),
    "pairs.mat": saved(scipy.io.savemat, {"iq": PCM}),
    "rx.cf32.gz": gzip.compress(SAMPLES.tobytes()),
    "rx.cs16.xz": lzma.compress(PCM.tobytes()),
    "rx.wav.bz2": bz2.compress(WAV),
    "quick.cf32.bz2": bz2.compress(SAMPLES.tobytes(), 1),
    "gqrx_20260101_120000_915000000_2000000_fc.raw": DOUBLED,
    "lab-f9.150000e+08-s2.000000e+06-t20260101120000.cfile": DOUBLED,
    "g001_915M_2000k.cf32": DOUBLED,
    "lab_2Msps.cf32.gz": gzip.compress(DOUBLED),
    "no_rate_800k.cf32": SAMPLES.tobytes(),
}


@pytest.mark.parametrize("name", FILES)
def test_files(tmp_path, stored, name):
    (path := tmp_path / name).write_bytes(FILES[name])
    assert [burst["words"] for burst in decode(path)[0]] == [stored["words"]]


@pytest.mark.parametrize(
    "data",
    [SAMPLES.tobytes(), WAV, FILES["rx.cf32.gz"], FILES["rx.mat"], off_by(2e4).tobytes()],
    ids=["raw", "wav", "gzip", "matlab", "off"],
)
def test_a_pipe(stored, data):
    assert [burst["words"] for burst in decode("-", input=data)[0]] == [stored["words"]]


def test_a_pipe_goes_on_past_what_it_keeps(stored):
    gap = bytes(streams.KEPT_OF_A_PIPE)
    first, second = decode("-", input=SAMPLES.tobytes() + gap + SAMPLES.tobytes())[0]
    assert first["words"] == second["words"] == stored["words"]
    assert second["sample"] - first["sample"] == SAMPLES.size + len(gap) // 8


def test_sigmf_that_describes_a_wav_file(tmp_path, stored):
    (tmp_path / "iq.wav").write_bytes(WAV)
    about = {"core:datatype": "ri16_le", "core:num_channels": 2, "core:dataset": "iq.wav"}
    captures = [{"core:sample_start": 0, "core:header_bytes": 44}]
    (meta := tmp_path / "iq.sigmf-meta").write_text(
        json.dumps({"global": about, "captures": captures})
    )
    assert decode(meta)[0][0]["words"] == stored["words"]


@pytest.mark.parametrize("wraps", [0, 1])
def test_a_wav_file_is_read_to_the_end_of_its_samples(tmp_path, wraps):
    size = wraps * 2**32 + 4000
    with (path := tmp_path / "long.wav").open("wb") as file:
        file.write(WAV[:40] + struct.pack("<I", size % 2**32))
        file.seek(size, io.SEEK_CUR)
        file.write(b"LIST\4\0\0\0INFO")
    assert sum(map(len, Recording.open(path).blocks())) == size


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("rx.mat", b"MATLAB 7.3 MAT-file".ljust(600), "version 7.3"),
        ("rx.cf32.gz", FILES["rx.cf32.gz"][:9000], "compression is damaged"),
        ("far.cf32", off_by(3e5).tobytes(), "within 125000 Hz (--max-offset)"),
        ("fast.cf32", DOUBLED, "1e+06 samples a second (--recording-rate)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_says_why_or_what_was_assumed(tmp_path, name, data, cause):
    (path := tmp_path / name).write_bytes(data)
    bursts, said = decode(path)
    assert not any("words" in burst for burst in bursts)
    assert cause in said and "try --format" not in said


@pytest.mark.parametrize("scale", [1e-4, 1, 3e3])
def test_doubles_and_floats_are_told_apart(scale):
    assert likely_format([(scale * SAMPLES).astype("<c8").tobytes()]) == "cf32"
    assert likely_format([(scale * SAMPLES.astype("<c16")).tobytes()]) == "cf64"
