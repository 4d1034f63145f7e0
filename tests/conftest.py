import fcntl
import os
import subprocess

# The tests run side by side, and BLAS's waiting threads would take the others' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Hundreds of processes start, and without a cache each would compile every module anew.
if os.environ.pop("PYTHONDONTWRITEBYTECODE", ""):
    os.environ["PYTHONPYCACHEPREFIX"] = os.path.join(os.path.dirname(__file__), "../build/pycache")

import pytest
from gnuradio import pnc
from hypothesis import settings

from examples.running import compile_flowgraphs
from helpers import FLOWGRAPHS, PNC, ROOT, favour
from model_bench import Bench

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# --quick leaves out the tests that are marked slow, use one of these fixtures, or lie here.
SLOW_FIXTURES = {"wall_clock", "bench", "inside", "start", "compiled_examples"}
SLOW_PATHS = {
    ROOT / "tests" / path
    for path in (
        "install",
        "radio/link/test_adaptive.py",
        "radio/link/test_aligned.py",
        "radio/link/test_fading.py",
        "radio/link/test_hpnc.py",
        "radio/link/test_link.py",
        "radio/link/test_maps.py",
        "radio/link/test_parts.py",
        "radio/link/test_spectrum.py",
        "radio/link/test_trust.py",
        "radio/slots",
        "radio/trial",
        "released/test_examples.py",
    )
}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes seconds, or runs on the wall clock")


def pytest_itemcollected(item):
    if SLOW_FIXTURES & {*item.fixturenames} or SLOW_PATHS & {item.path, *item.path.parents}:
        item.add_marker("slow")


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(params=pnc.simd_targets())
def simd(request):
    """Runs a test on every instruction set that this machine has."""
    pnc.use_simd_target(request.param)
    assert pnc.simd_target() == request.param
    yield request.param
    pnc.use_simd_target(pnc.simd_targets()[0])


@pytest.fixture(scope="session")
def compiled_examples(tmp_path_factory):
    return compile_flowgraphs(FLOWGRAPHS, tmp_path_factory.mktemp("examples"))


@pytest.fixture
def wall_clock():
    """One link at a time runs in real time, since two would starve each other."""
    with open(ROOT / "build/wall-clock.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@pytest.fixture
def bench(tmp_path):
    """Three model radios on the wall clock."""
    bench = Bench(tmp_path)
    yield bench
    bench.close()


@pytest.fixture
def inside():
    """Starts a command in A's namespace or B's, or with None outside both."""
    holders, processes = {}, []

    def start(end, *command, **options):
        enter = ["nsenter", "--net", "--target", holders[end].pid] if end else []
        words = list(map(str, [*enter, *command]))
        processes.append(subprocess.Popen(words, stdout=subprocess.PIPE, text=True, **options))
        favour(processes[-1])
        return processes[-1]

    trial = ["unshare", "--net", "ip", "tuntap", "add", "mode", "tun"]
    if (done := subprocess.run(trial, capture_output=True, text=True)).returncode:
        pytest.skip(f"this needs the privilege to make namespaces and interfaces: {done.stderr}")
    for end in "ab":
        holders[end] = start(None, "unshare", "--net", "sh", "-c", "echo; exec sleep 900")
        holders[end].stdout.readline()
    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def start():
    """Starts a pnc command, which ends with the test."""
    processes = []

    def start(*arguments, **options):
        command = PNC + [str(argument) for argument in arguments]
        processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()
