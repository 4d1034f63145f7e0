"""Commands end when told to, and take care of their outputs."""

import json
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest

from helpers import PNC, ROOT, run_pnc, start_air, wait_until

SIM = ["sim", "p2p", "-k64", "--snr=3", "--frames=1", "--jobs=1"]


def running_in(group):
    """The CPU seconds of each live process of a group."""
    seconds = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            fields = stat.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        if int(fields[2]) == group and fields[0] != "Z":
            seconds.append((int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"))
    return seconds


@pytest.mark.parametrize(
    ("line", "number"),
    [
        ("exchange a b --out got --snr-a 3.4 --snr-b -3.8 --tries 1000", signal.SIGINT),
        ("exchange a b --out got --snr-a 3.4 --snr-b -3.8 --tries 1000", signal.SIGTERM),
        ("sim cohepnc --snr -6 -k 512 --no-early-stop --iterations 9999 --jobs 2", signal.SIGTERM),
        ("sim p2p --snr 0 --code ldpc-1/3 -k 80000 --out result.json", signal.SIGINT),
    ],
)
def test_a_signal_ends_a_long_job_and_leaves_nothing(start, tmp_path, line, number):
    (tmp_path / "a").write_bytes(bytes(60_000_000))
    (tmp_path / "b").write_bytes(b"short")
    job = start(*line.split(), cwd=tmp_path, start_new_session=True, stderr=subprocess.PIPE)
    wait_until(lambda: sum(running_in(job.pid)) > 4 or job.poll() is not None)
    job.send_signal(number)
    # Each of these jobs would take minutes.
    assert job.wait(30) == 130
    assert job.stderr.read().strip() == "pnc: interrupted"
    wait_until(lambda: not running_in(job.pid), 10)
    assert {path.name for path in tmp_path.rglob("*") if path.is_file()} == {"a", "b"}


@pytest.mark.parametrize(
    "words",
    [
        "exchange FILE FILE --snr-a=-30 --snr-b=-30 --out /proc/self",
        "node b --device ipc://FILE.air --receive /proc/self/got",
        "node relay --device ipc://FILE.air --record /proc/self/got",
        "node relay --device ipc://FILE.air --log /proc/self/got",
        "node relay --device ipc://FILE.air --report /proc/self/got",
        "sim cohepnc --snr=0 --frames=999999999 --out /proc/self/got.json",
        "trial cohepnc --snr=0 --frames=999999999 --record /proc/self/got",
    ],
)
def test_an_output_that_cannot_be_written_is_refused_before_the_work(tmp_path, words):
    """Not even root can make a file in /proc, and none of these jobs would come to writing."""
    (file := tmp_path / "file").touch()
    done = run_pnc(*words.replace("FILE", str(file)).split())
    assert done.returncode == 2
    assert done.stderr.startswith("pnc: cannot write /proc/self/")


def test_a_name_may_be_as_long_as_the_system_allows(tmp_path):
    out = tmp_path / f"{'x' * 250}.json"
    assert run_pnc(*SIM, "--out", out).returncode == 0
    assert [*tmp_path.iterdir()] == [out]


def with_files_up_to(size):
    return {
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        "stderr": subprocess.PIPE,
        "env": os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    }


def test_a_full_disk_names_the_file_and_only_a_log_lets_the_work_go_on(start, tmp_path):
    node, limit = start_air(start, "--wait-for=relay"), 4_000_000
    (log := tmp_path / "log").write_text(lines := "{}\n" * (limit // 3 - 10))
    job = node("relay", "--seconds=1", "--log", log, **with_files_up_to(limit))
    status, said = job.communicate()
    assert (job.returncode, json.loads(status)["node"]) == (0, "relay")
    assert said.count(f"pnc: cannot write {log}: File too large") == 1
    assert log.read_text() == lines

    job = node("relay", "--seconds=9", "--record", tmp_path / "x", **with_files_up_to(limit + 3))
    assert f"pnc: cannot write {tmp_path}/x.sigmf-data: File too large" in job.communicate()[1]
    assert job.returncode == 1
    size = (tmp_path / "x.sigmf-data").stat().st_size
    assert size > limit / 2 and size % 8 == 0


def test_a_label_stays_one_line_of_text(tmp_path):
    (path := tmp_path / "e.toml").write_text(
        'scheme="p2p"\nk=64\nsnr=0\nframes=1\n'
        '[[curve]]\nlabel="x\\n1 2"\n[[curve]]\nlabel="é\\u001b]0;\\u2028"\n'
    )
    lines = run_pnc("sim", path, "--jobs=1").stdout.splitlines()
    assert (lines[0], lines[3], len(lines)) == ("# x 1 2", "# é ]0; ", 6)


@pytest.mark.slow
def test_the_doctor_points_at_a_missing_home(tmp_path):
    home = {"HOME": str(tmp_path / "no/such/folder")}
    done = subprocess.run([*PNC, "doctor"], env=os.environ | home, capture_output=True, text=True)
    assert done.returncode == 0 or "Set HOME" in done.stdout
    assert "afresh" not in done.stdout


def test_gnu_radios_log_stays_out_of_the_results(tmp_path):
    (part := tmp_path / "loud.py").write_text(
        "from gnuradio import gr, pnc\n"
        "class Loud(pnc.StagedDecoder):\n"
        "    gr.logger('usrp_sink').error('1 underflows occurred')\n"
    )
    recording = ROOT / "tests/fixtures/adaptive.sigmf-meta"
    env = {name: value for name, value in os.environ.items() if not name.startswith("GR_CONF_LOG")}
    done = run_pnc("decode", recording, "--json", "--pair-decoder", f"{part}:Loud", env=env)
    assert "1 underflows occurred" in done.stderr
    assert "underflows" not in done.stdout
    assert done.returncode == 0
