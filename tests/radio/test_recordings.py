import json
import os
import struct
import sys
import threading
import tracemalloc
import wave
import zipfile
from fractions import Fraction

import numpy as np
import pytest
import sigmf
from gnuradio.pnc import cli
from gnuradio.pnc.radio.recording import Recording
from gnuradio.pnc.radio.resampling import resampled
from gnuradio.pnc.radio.sample_files.raw import FORMATS, likely_format
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from scipy.io import wavfile

from helpers import noise, saved, tag
from recordings import SAMPLES, STORED, metadata, tar_of, write_meta_sink

SIZES = st.sampled_from([3, 100, 4096, 8193, 40_000])


def whole_samples(size):
    """Values that every type holds exactly."""
    return np.random.default_rng(size).integers(-128, 128, 2 * size).astype("f4").view("c8")


def stored_as(samples, dtype, peak=None):
    values = samples.astype("c8").view("f4").astype(float)
    if np.dtype(dtype).kind != "f" and peak:
        values = np.rint(values * peak / np.abs(values).max())
    middle = 2 ** (8 * np.dtype(dtype).itemsize - 1) * (np.dtype(dtype).kind == "u")
    return (values + middle).astype(dtype)


def written(path, data):
    path.write_bytes(data)
    return path


def assert_holds(path, samples, **options):
    chunks = np.array(list(Recording.open(path, **options).chunks()))
    assert chunks.shape == (-(-samples.size // 4096), 4096)
    assert np.array_equal(chunks.ravel(), np.pad(samples, (0, chunks.size - samples.size)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("recordings")


@pytest.fixture
def decode(capsys, monkeypatch):
    """The exit status, the bursts and the messages."""
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(*arguments):
        status = cli.main(["decode", *map(str, arguments), "-k", "512", "--json"])
        out, errors = capsys.readouterr()
        return status, [json.loads(line) for line in out.splitlines()], errors

    return run


@given(SIZES, st.sampled_from(list(FORMATS)))
def test_raw(folder, size, format):
    samples = whole_samples(size)
    data = stored_as(samples, FORMATS[format]).tobytes() + b"\1"
    assert_holds(written(folder / f"x.{format.upper()}", data), samples)
    assert_holds(written(folder / "x.dat", data), samples, format=format)


@given(SIZES, st.sampled_from(["u1", "<i2", "<i4", "<f4", "<f8"]), st.booleans())
def test_wav(folder, size, dtype, is_closed):
    samples = whole_samples(size)
    data = saved(wavfile.write, 2_000_000, stored_as(samples, dtype).reshape(-1, 2))
    at = data.index(b"data") + 4
    data = data + b"LIST\2\0\0\0ab" if is_closed else data[:at] + bytes(4) + data[at + 4 :]
    assert_holds(written(folder / "x.wav", data), samples)
    assert Recording.open(folder / "x.wav").rate == 2e6


def test_wav_of_24_bits_and_rf64(folder):
    samples = whole_samples(20_000)
    frames = stored_as(samples, "<i4").view("u1").reshape(-1, 4)[:, :3].tobytes()
    with wave.open(str(folder / "x.wav"), "wb") as file:
        file.setparams((2, 3, 10**6, 0, "NONE", ""))
        file.writeframes(frames)
    assert_holds(folder / "x.wav", samples * 256)
    layout = (folder / "x.wav").read_bytes()[12:40]
    sizes = struct.pack("<4sI3QI", b"ds64", 28, 0, len(frames), 0, 0)
    data = b"RF64\xff\xff\xff\xffWAVE" + sizes + layout + b"\xff" * 4 + frames + b"trailer!"
    assert_holds(written(folder / "x.wav", data), samples * 256)


@given(SIZES, st.sampled_from(["i1", ">i2", "<f8"]))
def test_npy(folder, size, dtype):
    samples = whole_samples(size)
    pairs = stored_as(samples, dtype).reshape(-1, 2)
    planes = pairs.T.copy()
    for array in (samples, samples.astype(">c16")[None], pairs, pairs.ravel(), planes, planes.T):
        assert_holds(written(folder / "x.npy", saved(np.save, array)), samples)


@pytest.mark.parametrize("detached", [False, True])
@pytest.mark.parametrize("segment", [1000, SAMPLES.size, 10**6])
def test_file_meta_sink(tmp_path, detached, segment):
    tags = [tag(0, "rx_rate", 2e6), tag(1500, "rx_freq", 9e8), tag(1500, "note", "a tag")]
    path = write_meta_sink(tmp_path / "x.dat", SAMPLES, detached, segment, tags)
    assert_holds(path, SAMPLES)
    assert Recording.open(path).rate == 2e6
    if detached:
        assert_holds(tmp_path / "x.dat.hdr", SAMPLES)
    write_meta_sink(path, SAMPLES, detached, segment, [tag(1500, "rx_rate", 2e6)])
    with pytest.raises(ValueError, match="changes within"):
        list(Recording.open(path).chunks())


def test_a_file_meta_sink_that_was_not_closed(tmp_path):
    data = write_meta_sink(tmp_path / "x", SAMPLES, segment=10**6).read_bytes()
    size = struct.pack(">Q", SAMPLES.nbytes)
    assert size in data[:149]
    assert_holds(written(tmp_path / "x", data.replace(size, bytes(8), 1)), SAMPLES)


@given(
    st.lists(st.tuples(st.integers(1, 9000), st.integers(0, 50)), min_size=1, max_size=4),
    st.integers(0, 50),
    st.sampled_from([("cf32", "<f4"), ("ci16_be", ">i2"), ("ci16", "<i2"), ("cu8", "u1")]),
    st.sampled_from(["pair", "", "gz", "xz", "zip"]),
    st.sampled_from([0, 777]),
)
def test_sigmf(folder, parts, trailing, types, packing, offset):
    samples = whole_samples(sum(size for size, _ in parts))
    data, captures, start = b"", [], 0
    for size, header in parts:
        captures.append({"core:sample_start": offset + start, "core:header_bytes": header})
        data += b"h" * header + stored_as(samples[start : start + size], types[1]).tobytes()
        start += size
    meta = metadata(
        captures, datatype=types[0], trailing_bytes=trailing, dataset="s.dat", offset=offset
    )
    members = {"s.dat": data + b"t" * trailing, "s.sigmf-meta": meta}
    path = folder / f"s.sigmf.{packing}".rstrip(".")
    if packing == "pair":
        _, path = (written(folder / name, content) for name, content in members.items())
    elif packing == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
    else:
        written(path, tar_of({f"s/{name}": content for name, content in members.items()}, packing))
    assert_holds(path, samples)


def test_an_archive_that_the_sigmf_library_wrote(tmp_path, decode):
    sigmf.sigmffile.fromfile(str(STORED)).archive(str(tmp_path / "x.sigmf"))
    assert decode(tmp_path / "x.sigmf") == decode(STORED)


def test_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "x")
    threading.Thread(target=written, args=(tmp_path / "x", SAMPLES.tobytes()), daemon=True).start()
    assert_holds(tmp_path / "x", SAMPLES)


@pytest.mark.parametrize("name", ["x.cs16", "x.wav", "x.npy", "x.sigmf.gz"])
def test_recordings_are_streamed(tmp_path, name):
    pairs = np.zeros((2**22, 2), "i2")
    members = {"x.sigmf-meta": metadata(datatype="ci16"), "x.sigmf-data": pairs.tobytes()}
    contents = {
        "x.cs16": pairs.tobytes,
        "x.wav": lambda: saved(wavfile.write, 10**6, pairs),
        "x.npy": lambda: saved(np.save, pairs),
        "x.sigmf.gz": lambda: tar_of(members, "gz"),
    }
    path = written(tmp_path / name, contents[name]())
    tracemalloc.start()
    count = sum(1 for _ in Recording.open(path, rate=2e6).chunks(1e6))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 2**9 and peak < pairs.nbytes / 2


@pytest.mark.parametrize("ratio", ["1/2", "125/256", "5/12", "5/4", "1/100", "4999/5000"])
def test_resampling_keeps_a_tone_across_pieces(ratio):
    ratio = Fraction(ratio)
    frequency = 0.41 * float(min(ratio, 1))
    tone = np.exp(2j * np.pi * frequency * np.arange(200_000)).astype("c8")
    got = np.concatenate(list(resampled(np.array_split(tone, 37), ratio)))
    assert got.size == -(-tone.size * ratio // 1)
    expected = np.exp(2j * np.pi * frequency / float(ratio) * np.arange(got.size))
    assert np.abs(got - expected)[30:-30].max() < 2e-3


@pytest.mark.parametrize(("up", "down"), [(2, 1), (12, 5), (128, 125), (9, 10)])
def test_another_rate_gives_the_same_words_at_its_own_sample(tmp_path, decode, up, down):
    rate, (expected,) = 10**6 * up // down, decode(STORED)[1]
    samples = signal.resample_poly(SAMPLES, up, down).astype("c8")
    raw = written(tmp_path / "x.sigmf-data", samples.tobytes())
    wav = written(tmp_path / "x.wav", saved(wavfile.write, rate, samples.view("f4").reshape(-1, 2)))
    for arguments in (
        [written(tmp_path / "x.sigmf-meta", metadata(sample_rate=rate))],
        [wav],
        [wav, "--rate", 1e6],
        [written(tmp_path / "x", raw.read_bytes()), "--recording-rate", rate],
    ):
        (burst,) = decode(*arguments)[1]
        assert burst["words"] == expected["words"]
        assert abs(burst["sample"] - expected["sample"] * up / down) <= 2


def test_a_link_at_the_recordings_own_rate_needs_no_flag(tmp_path, decode):
    wavfile.write(tmp_path / "x.wav", 2 * 10**6, SAMPLES.view("f4").reshape(-1, 2))
    assert decode(tmp_path / "x.wav")[1][0]["words"] == decode(STORED)[1][0]["words"]


@pytest.mark.parametrize("format", FORMATS)
def test_the_type_is_found_out_and_a_wrong_flag_gets_a_hint(tmp_path, decode, format):
    data = stored_as(SAMPLES, FORMATS[format], 20_000 if format == "cs16" else 120).tobytes()
    path = written(tmp_path / ("x.cs16" if format == "cf32" else "x.dat"), data)
    _, (burst,), errors = decode(path)
    assert burst["words"] == decode(STORED)[1][0]["words"] and f"samples are {format}" in errors
    status, _, errors = decode(path, "--format", path.suffix[1:].replace("dat", "cf32"))
    assert status == 1 and errors.endswith(f"try --format {format}\n")
    assert decode(path, "--format", format)[1][0]["words"] == decode(STORED)[1][0]["words"]


@given(st.sampled_from(list(FORMATS)), st.floats(0.03, 1))
def test_noise_of_any_level_looks_like_its_type(format, level):
    peak = level * (32767 if format == "cs16" else 127)
    data = stored_as(noise(np.random.default_rng(0), 4000, level**8), FORMATS[format], peak)
    assert likely_format([bytes(100), data.tobytes()]) == format


def test_metadata_that_break_the_schema_are_named_if_the_library_is_there(tmp_path, monkeypatch):
    written(tmp_path / "x.sigmf-data", SAMPLES.tobytes())
    recording = Recording.open(written(tmp_path / "x.sigmf-meta", metadata(author=5)))
    (doubt,) = recording.doubts()
    assert "not valid SigMF: global/core:author" in doubt
    monkeypatch.setitem(sys.modules, "sigmf.validate", None)
    assert list(recording.doubts()) == []


REFUSALS = [
    ("x.wav", saved(wavfile.write, 10**6, np.zeros(9, "i2")), "two channels"),
    ("x.wav", saved(wavfile.write, 48_000, np.zeros((9, 2), "i2"))[:30], "no samples"),
    ("x.wav", saved(wavfile.write, 100, np.zeros((9, 2), "i2")), "--recording-rate"),
    ("x.npy", saved(np.save, np.zeros((4, 9), "c8")), "one channel"),
    ("x.npy", saved(np.save, np.array([{}])), "holds no samples"),
    ("x.sigmf", b"no archive" * 99, "archive is damaged"),
    ("x.sigmf", tar_of({"x.sigmf-meta": metadata()}), "no samples beside"),
    ("x.sigmf", tar_of({"a.sigmf-meta": b"", "b.sigmf-meta": b""}), "one recording, not 2"),
    ("x.sigmf", tar_of({"x" * 2**17: b""}), "header is too long"),
    ("x.sigmf-meta", metadata(trailing_bytes=-1), "core:trailing_bytes must be"),
]


@pytest.mark.parametrize(("name", "data", "cause"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusals(tmp_path, decode, name, data, cause):
    status, _, errors = decode(written(tmp_path / name, data))
    assert status == 2 and cause in errors and len(errors.splitlines()) == 1
