"""The install of ./run's own build. tools/check_installs.sh tries all three ways from scratch."""

import importlib.util
import os
import subprocess

from helpers import ROOT

BUILD = ROOT / "build/cmake"


def test_install_use_from_python_and_cpp_and_uninstall(tmp_path):
    prefix = tmp_path / "a prefix"
    bare = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "GRC_BLOCKS_PATH")}

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    run("cmake", "--install", BUILD, "--prefix", prefix)
    told = subprocess.run([prefix / "bin/pnc", "doctor"], env=bare, capture_output=True, text=True)
    assert told.returncode == 1
    assert "pnc' env)" in told.stdout
    report = run("sh", "-c", 'eval "$("$0" env)" && pnc doctor', prefix / "bin/pnc")
    companion = f"{prefix}/share" if importlib.util.find_spec("gnuradio.grc") else "not part of"
    assert f"Companion: {companion}" in report
    assert f"in {prefix}/lib" in report

    run("cmake", "-G", "Ninja", ROOT / "tests/install/consumer", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("ninja")
    assert "2048 bits of the XOR, all right" in run("./consumer")

    run("cmake", "--build", BUILD, "--target", "uninstall")
    assert [path for path in prefix.rglob("*") if path.is_file() or "pnc" in path.name] == []
