"""Programs written against an earlier release still find all that it had."""

import importlib
import json
import operator

import pytest
from gnuradio import pnc

from helpers import ROOT, can_import, run_python
from released import interface

# Inner parts of 2.0's adaptive link, which were never public and have no successor of their name.
RETIRED = {
    "decoding": "Method",
    "headers": "TIME head_of header_symbols HeaderDecoder",
    "planner": "Planner",
    "rungs": "turns",
    "sharing": "Sharing",
}


@pytest.fixture(params=["1.1", "2.0"])
def released(request):
    snapshot = json.loads((ROOT / f"tests/fixtures/interface-{request.param}.json").read_text())
    return {
        part: {name: line.split() for name, line in table.items()}
        for part, table in snapshot.items()
    }


def test_public_calls_take_the_same_arguments_and_need_no_more(released):
    now = interface.public_calls()
    for name, before in released["calls"].items():
        in_order = [argument for argument in before if not argument.startswith("*")]
        assert now[name][: len(in_order)] == in_order, name
        assert set(before) <= set(now[name]), name
        assert all(added.endswith("=") for added in set(now[name]) - set(before)), name


@pytest.mark.parametrize("part", ["commands", "grc", "headers"])
def test_flags_blocks_and_headers_stay(part, released):
    now = {
        "commands": interface.flags(),
        "grc": interface.grc_parameters(ROOT / "grc"),
        "headers": {"include": interface.headers(ROOT / "include")},
    }[part]
    for name, before in released[part].items():
        assert set(before) <= set(now[name]), name


def test_every_module_imports_with_its_names(released):
    for path in filter(can_import, released["modules"]):
        names = released["modules"][path]
        module = importlib.import_module(f"gnuradio.pnc.{path}")
        retired = RETIRED.get(path.removeprefix("radio.link.adaptive."), "").split()
        assert [name for name in names if not hasattr(module, name)] == retired, path
        assert operator.attrgetter(path)(pnc) is module


def test_an_old_path_is_the_same_module_and_a_wrong_one_is_an_error():
    assert importlib.import_module("gnuradio.pnc.link.profile") is pnc.radio.link.profile
    assert pnc.radio.link.profile.__spec__.name == "gnuradio.pnc.radio.link.profile"
    for path in ("nothing", "link.nothing", "maps.nothing"):
        with pytest.raises(ModuleNotFoundError):
            importlib.import_module(f"gnuradio.pnc.{path}")
    assert not hasattr(pnc, "nothing")


def test_modules_are_attributes_without_an_import(released):
    never_were = ("cli", "bench", "figures.", "sim.figures.")
    paths = [path for path in released["modules"] if not path.startswith(never_were)]
    paths = list(filter(can_import, paths))
    script = "from gnuradio import pnc\n" + "".join(f"print(pnc.{p}.__name__)\n" for p in paths)
    assert len(run_python(script).split()) == len(paths)


def test_the_simulator_and_the_radio_load_only_when_used():
    script = "import sys; from gnuradio import pnc; {}; print(*sys.modules)"
    heavy = {"gnuradio.pnc.sim", "gnuradio.pnc.radio", "zmq", "cloudpickle", "matplotlib"}
    assert not heavy & set(run_python(script.format("pnc.relay_node(pnc.RaCode(8))")).split())
    assert "zmq" in run_python(script.format("pnc.VirtualAir")).split()
