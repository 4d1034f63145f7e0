"""Feeds our parsers damaged copies of a good input.

In tests/, type: python -m robustness.damage "PARSER ..." FOLDER
Each may take them or raise ValueError. Anything else, or too much time or memory, ends the process.
"""

import random
import re
import resource
import sys
import zlib
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import pnc
from gnuradio.pnc.radio.link.wire.version_1 import Content, Header, WordFormat
from gnuradio.pnc.radio.offline import decode_bursts
from gnuradio.pnc.radio.recording import Recording
from gnuradio.pnc.sim.experiment import load_experiment
from gnuradio.pnc.sim.figures.drawings import draw
from gnuradio.pnc.sim.result_file import result_csv
from gnuradio.pnc.sim.runner import prepare
from scipy import sparse
from scipy.io import mmwrite, savemat, wavfile

from helpers import saved
from recordings import SAMPLES, metadata, tar_of, write_meta_sink

FIXTURES = Path(__file__).parents[1] / "fixtures"
VALUES = "-1 0 1 0.5 1e99 1e-99 1e999 99999999999 nan NaN inf true null"
VALUES += ' "" "x" [] [[]] {} [1] ["x"] [{}] {"x":1} {x=1} 2026-01-01'
TOKEN = re.compile(rb'"[^"\n]*"|-?\d[\d.e+-]*|true|false|null|\[[^\[\]]*\]|\{[^{}]*\}')


def damaged(data, chance):
    """With one value replaced, or with bytes changed, lost, repeated or cut off."""
    at, size = chance.randrange(len(data)), chance.choice([1, 1, 4, 30])
    token = TOKEN.search(data, at)
    if token and chance.random() < 0.75:
        return data[: token.start()] + chance.choice(VALUES.split()).encode() + data[token.end() :]
    middle = chance.choice([b"", chance.randbytes(size), data[at : at + size] * 2, b"[" * 3000])
    return data[:at] + middle + data[at + size :] * (chance.random() < 0.8)


def read_result(path):
    result = pnc.load_result(path)
    assert "nan" not in str(
        [v for row in result.rows() for v in row.values() if isinstance(v, float)]
    )
    result_csv(result)
    pnc.plot(result)


def read_experiment(path):
    experiment = load_experiment(path, quick=True)
    return draw(experiment) if experiment.drawing else prepare(experiment)


def read_recording(path):
    recording = Recording.open(path)
    return list(decode_bursts(pnc.Profile(**recording.settings), recording.chunks()))


def read_samples(path):
    settings = Recording.open(FIXTURES / "relay.sigmf-meta").settings
    return list(decode_bursts(pnc.Profile(**settings), Recording.open(path).chunks()))


def read_container(path):
    recording = Recording.open(path)
    return list(recording.chunks(1e6)), list(recording.doubts())


def read_matrix(**options):
    return partial(pnc.LdpcCode.from_file, **options)


def meta_sink(path):
    return write_meta_sink(path, SAMPLES[:30], segment=10).read_bytes()


def with_crc(path, size):
    """Damage that the CRC would stop never reaches the parser."""
    body = path.read_bytes()[:size].ljust(size, b"\0")
    return np.unpackbits(np.frombuffer(body + zlib.crc32(body).to_bytes(4), np.uint8))


def read_frames(path):
    Header.from_bits(with_crc(path, 20))
    WordFormat(pnc.Profile(k=512)).check(with_crc(path, 60)[None], [4])


HEADER = np.packbits(Header(1, 2, Content.CODED, 3).to_bits()).tobytes()
H = np.array([[1.0, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
THIN = sparse.csr_matrix(H)
SETS = b"".join(b"%d;%d;9;8;7;6;5;4;3;2\n" % (place // 3, place) for place in range(6))
ARCHIVED = {
    "x.sigmf-meta": metadata([{"core:sample_start": 0, "core:header_bytes": 8}], trailing_bytes=8),
    "x.sigmf-data": SAMPLES[:30].tobytes(),
}
FILE_NAMES = {"recording": "relay.sigmf-meta", "archive": "x.sigmf", "packed-archive": "x.sigmf.gz"}
PARSERS = {
    "alist": (pnc.LdpcCode.from_file, FIXTURES / "code.alist", 600),
    "qc": (pnc.LdpcCode.from_file, b"4 2 5\n0 1 -1 2\n3 -1 0 4\n1 1 1 0\n", 600),
    "profile": (pnc.load_profile, FIXTURES / "profile.toml", 600),
    "experiment": (read_experiment, FIXTURES / "experiment.toml", 600),
    "drawing": (read_experiment, b'[drawing]\nkind = "udc-sum-rate"\nmax_users = 9\n', 60),
    "result": (read_result, FIXTURES / "result.json", 300),
    "recording": (read_recording, FIXTURES / "relay.sigmf-meta", 200),
    "samples": (read_samples, FIXTURES / "relay.sigmf-data", 60),
    "frames": (read_frames, HEADER, 600),
    "csv": (read_matrix(), b",0,1,2,3\n0,1,1,0,1\n1,0,1.0,1,1\n", 600),
    "digits": (read_matrix(), b"1101100\n1011010\n0111001\n", 600),
    "checks": (read_matrix(), b"1 2 4 5\n1 3 4 6\n2 3 7 0\n", 600),
    "shifts": (read_matrix(lifting=5), b"7 1 - 2\n3 -1 0 44\n", 600),
    "shift-sets": (read_matrix(lifting=6), SETS, 600),
    "addresses": (read_matrix(n=1440), b"0 100 719 33\n1 500 20\n", 300),
    "market": (read_matrix(), saved(mmwrite, THIN), 600),
    "npy": (read_matrix(), saved(np.save, H), 600),
    "npz": (read_matrix(), saved(np.savez_compressed, H=H, n=7), 600),
    "sparse-npz": (read_matrix(), saved(sparse.save_npz, THIN), 600),
    "mat": (read_matrix(), saved(savemat, {"H": H, "note": "text"}), 2000),
    "sparse-mat": (read_matrix(), saved(savemat, {"H": THIN}), 2000),
    "packed-mat": (read_matrix(), saved(savemat, {"H": THIN}, do_compression=True), 600),
    "mat-4": (read_matrix(), saved(savemat, {"H": THIN}, format="4"), 600),
    "wav": (read_container, saved(wavfile.write, 2 * 10**6, np.ones((9, 2), "i2")), 600),
    "npy-samples": (read_container, saved(np.save, np.ones((2, 9))), 600),
    "meta-sink": (read_container, meta_sink, 600),
    "archive": (read_container, tar_of(ARCHIVED), 200),
    "packed-archive": (read_container, tar_of(ARCHIVED, "gz"), 200),
}


def count_refusals(name, folder, effort):
    parse, good, count = PARSERS[name]
    path = Path(folder, FILE_NAMES.get(name, "input"))
    path.with_suffix(".sigmf-data").write_bytes((FIXTURES / "relay.sigmf-data").read_bytes())
    good = good(path) if callable(good) else good
    data, chance = good if isinstance(good, bytes) else good.read_bytes(), random.Random(0)
    path.write_bytes(data)
    parse(path)
    refused = 0
    for _ in range(count * effort):
        path.write_bytes(damaged(data, chance))
        try:
            parse(path)
        except ValueError:
            refused += 1
    return refused


def main(names, folder, effort=1):
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + 2**30,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (200 * int(effort),) * 2)
    for name in names.split():
        print(count_refusals(name, folder, int(effort)), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
