"""Nodes as processes, on the model radios of radio/devices/model_radios.cc."""

import fcntl
import os
import subprocess

from helpers import PNC, ROOT, favour, last_status, skip_without

FREQUENCY = 2.45e9
DRIVERS = {"pluto": "plutosdr", "lime": "lime", "bladerf": "bladerf", "b200": "model"}


def build_module():
    skip_without("gnuradio.soapy", "gnuradio.uhd")
    source, folder = ROOT / "tests/radio/devices/model_radios.cc", ROOT / "build/soapy"
    module = folder / "libmodelSupport.so"
    folder.mkdir(exist_ok=True)
    with open(folder / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not module.exists() or module.stat().st_mtime < source.stat().st_mtime:
            flags = ["-std=c++17", "-O3", "-fcx-limited-range", "-shared", "-fPIC"]
            subprocess.run(["g++", *flags, source, "-o", module, "-lSoapySDR"], check=True)
    return folder


class Bench:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.env = os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(build_module())}
        # No module of the system's is loaded, so none can look for a real device.
        self.env["SOAPY_SDR_ROOT"] = str(folder)
        self.env["QT_QPA_PLATFORM"] = "offscreen"

    def device(self, model, role, **more):
        # With a type and a driver named, no other driver looks for devices, on a network or not.
        keys = {"type": "soapy"} if model == "b200" else {}
        keys |= {"driver": DRIVERS[model], "model": model, "air": self.folder / "air", "node": role}
        return ",".join(f"{key}={value}" for key, value in (keys | more).items())

    def flags(self, model, role, **more):
        radio = "uhd" if model == "b200" else "soapy"
        return ["--radio", radio, "--device", self.device(model, role, **more)]

    def start(self, *command, **options):
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        pipes |= options
        words = list(map(str, command))
        process = subprocess.Popen(words, env=self.env, cwd=self.folder, text=True, **pipes)
        favour(process)
        self.processes.append(process)
        return process

    def finish(self, process):
        printed = process.communicate(timeout=120)
        return subprocess.CompletedProcess(process.args, process.returncode, *printed)

    def run(self, *arguments):
        return self.finish(self.start(*PNC, *arguments))

    def node(self, model, role, *flags, stdin=subprocess.DEVNULL, **device):
        command = ["node", role, *self.flags(model, role, **device), "--frequency", FREQUENCY]
        return self.start(*PNC, *command, "--quiet", "--log", f"{role}.status", *flags, stdin=stdin)

    def status(self, role):
        return last_status(self.folder / f"{role}.status")

    def events(self, role):
        path = self.folder / f"air.{role}.log"
        return path.read_text().splitlines() if path.exists() else []

    def settings(self, role, side):
        """With which the stream began."""
        return set(next(line for line in self.events(role) if line.startswith(side)).split())

    def close(self):
        for process in self.processes:
            process.kill()
            process.communicate()
        (self.folder / "air").unlink(missing_ok=True)
