"""The same seed gives the same counts, however the run goes."""

import json
import signal
import subprocess
import sys
import time
import tracemalloc

import pytest
from gnuradio import pnc

from helpers import PNC, assert_refused, run_pnc

pytestmark = pytest.mark.slow
SWEEP = "sim cohepnc -k 1024 --snr-a 4 --snr-b -4.5,-3.5,-3 --errors 60 --max-frames 2500 --json"


@pytest.fixture(scope="module")
def on_one_core():
    done = run_pnc(*SWEEP.split(), "--jobs", 1)
    points = json.loads(done.stdout)
    assert points[0]["frames"] < points[-1]["frames"] == 2500
    return done.stdout


def start(*more):
    command = [*PNC, *SWEEP.split(), *map(str, more)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def wait_until_under_way(path):
    while not (path.exists() and pnc.load_result(path).rows()):
        time.sleep(0.02)
    assert not pnc.load_result(path).complete


def test_two_jobs(on_one_core):
    assert run_pnc(*SWEEP.split(), "--jobs", 2).stdout == on_one_core


def test_killed_and_resumed(on_one_core, tmp_path):
    out = tmp_path / "run.json"
    with start("--out", out, "--jobs", 1) as run:
        wait_until_under_way(out)
        run.kill()
    assert "not finished" in run_pnc("show", out).stderr
    before = out.read_bytes()
    assert_refused(run_pnc(*SWEEP.split(), "--out", out), "exists")
    assert_refused(
        run_pnc(*SWEEP.split(), "--out", out, "--resume", "--seed", 1), "seed = 0, not 1"
    )
    assert_refused(run_pnc(*SWEEP.split(), "--out", out, "--resume", "-q", 4), "q = 3, not 4")
    assert out.read_bytes() == before
    assert run_pnc(*SWEEP.split(), "--out", out, "--resume", "--jobs", 2).stdout == on_one_core
    assert run_pnc("show", out, "--json").stdout == on_one_core


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    contact = tmp_path / "scheduler.json"
    shared = ["--host", "127.0.0.1", "--scheduler-file", contact, "--no-dashboard"]
    shared += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *role, *shared], stderr=subprocess.DEVNULL)
        for role in (["scheduler", "--port", "0"], worker, worker)
    ]
    try:
        import distributed

        with distributed.Client(scheduler_file=str(contact), timeout=100) as client:
            client.wait_for_workers(2, timeout=100)
            yield client.scheduler.address, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_dask_even_if_a_worker_dies(on_one_core, cluster, tmp_path):
    address, worker = cluster
    assert run_pnc(*SWEEP.split(), "--scheduler", address).stdout == on_one_core
    out = tmp_path / "run.json"
    with start("--scheduler", address, "--out", out) as run:
        wait_until_under_way(out)
        worker.send_signal(signal.SIGKILL)
        assert run.stdout.read() == on_one_core


def test_decoders_meet_the_same_noise():
    same = [pnc.sim.Cohepnc(k=256, mapping="xor", decoder=name) for name in ("full", "full-xor")]
    first, second = pnc.simulate(*same, snr_a=0, snr_b=-4, frames=32, jobs=1).rows()
    assert (first["decoder"], second["curve"]) == ("full", "cohepnc, decoder full-xor")
    assert first["rer"] == second["rer"] > 0


def test_memory_does_not_grow_with_the_frames():
    def peak(frames):
        tracemalloc.start()
        pnc.simulate(pnc.sim.P2p(k=64), snr=0, frames=frames, jobs=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(200) + 100_000 > peak(10_000)


def test_a_faulty_trial_is_named():
    class Faulty(pnc.Scheme):
        def trial(self):
            return lambda frame: {"fer": (0, 1), "ber": 0.5}

    with pytest.raises(ValueError, match=r"ber must be \(errors, out of how many\)"):
        pnc.simulate(Faulty(), snr=0)


@pytest.mark.parametrize("address", ["", "127.0.0.1", "foo://127.0.0.1:1", "127.0.0.1:99999"])
def test_a_malformed_scheduler_address(address):
    assert_refused(run_pnc("sim", "p2p", "--snr", 0, "--scheduler", address), "tcp://HOST:8786")
