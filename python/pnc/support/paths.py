"""Import paths: those of earlier releases stay open, and modules load when they are first used."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_ROOT = "gnuradio.pnc."

# A package takes its modules along. A module that was split lists all of its parts.
MOVED = {
    "air": "radio.air",
    "blocks.ofdm": "radio.blocks.ofdm",
    "blocks.queued": "radio.blocks.queued",
    "broadcast": "relaying.broadcast",
    "channel": "signals.channel",
    "checks": "support.checks",
    "codes.qc": "codes.ldpc",
    "constellations": "signals.constellations",
    "exchange.envelope": "radio.envelope",
    "experiments": "sim.experiments",
    "figures": "sim.figures",
    "files": "support.files",
    "hpnc.link": "hpnc.configuration",
    "limits": "signals.limits relaying.rates",
    "link": "radio.link",
    "maps": "relaying.maps",
    "ofdm": "radio.ofdm",
    "plans": "relaying.plans",
    "processes": "support.processes",
    "radio.hardware": "radio.devices.hardware",
    "radio.link.adaptive.cells": "radio.link.wire.cells radio.link.cell_arq",
    "radio.link.adaptive.decoding": (
        "radio.link.phy.cell_decoder radio.link.phy.fast_decoders radio.link.phy.maps"
    ),
    "radio.link.adaptive.headers": (
        "radio.link.wire.messages radio.link.wire.version_3 radio.link.phy.heads"
    ),
    "radio.link.adaptive.information": "radio.link.phy.information",
    "radio.link.adaptive.ladder": "radio.link.policy.rate_control",
    "radio.link.adaptive.planner": "radio.link.adaptive.timeline",
    "radio.link.adaptive.rungs": "radio.link.wire.rungs radio.link.phy.modulation",
    "radio.link.adaptive.shapes": "radio.link.wire.rungs radio.link.phy.shapes",
    "radio.link.adaptive.sharing": "radio.link.policy.scheduler radio.link.parts.scheduler",
    "radio.link.arq": "radio.link.selective_repeat radio.link.fixed.arq",
    "radio.link.frames": "radio.link.wire.version_1",
    "radio.link.timing": "radio.link.slot_watch radio.link.fixed.advance",
    "radio.link.uplink": "radio.link.fixed.uplink",
    "radio.node_block": "radio.blocks.node",
    "radio.payloads": "radio.file_payload radio.udp",
    "radio.virtual": "radio.devices.virtual",
    "relay": "relaying.relay",
    "settings": "support.settings",
    "sim.coded": "sim.schemes.coded",
    "sim.hpnc": "sim.schemes.hpnc",
    "sim.udc": "sim.schemes.udc",
    "udc.link": "udc.configuration",
}


def _new_places(name: str) -> list[str]:
    if not name.startswith(_ROOT):
        return []
    path = name.removeprefix(_ROOT)
    package, _, module = path.rpartition(".")
    if path not in MOVED and package in MOVED:
        place = f"{_ROOT}{MOVED[package]}.{module}"
        return [place] if importlib.util.find_spec(place) else []
    return [_ROOT + place for place in MOVED.get(path, "").split()]


class _OldPaths:
    """Finds and loads an old path, as the very module that is at the new one."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _new_places(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        parts = [importlib.import_module(place) for place in _new_places(module.__name__)]
        if len(parts) == 1:
            sys.modules[module.__name__] = parts[0]
            return
        for part in parts:
            vars(module).update({k: v for k, v in vars(part).items() if not k.startswith("__")})


def keep_old_paths() -> None:
    sys.meta_path.insert(0, _OldPaths())


def submodules_on_demand(package: str) -> Callable[[str], ModuleType]:
    """A `__getattr__` with which `package.name` works without an import of its own."""

    def load(name: str) -> ModuleType:
        is_module = name.isidentifier() and importlib.util.find_spec(f"{package}.{name}")
        if name.startswith("__") or not is_module:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return importlib.import_module(f"{package}.{name}")

    return load
