"""Prints the interface of the release that it runs in, given its grc and include folders."""

import importlib
import inspect
import json
import pkgutil
import re
import sys
from pathlib import Path

import click
import yaml
from gnuradio import pnc


def arguments(function):
    """Each argument's name, after * if it is by keyword only, and before = if it is optional."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [
        "*" * (p.kind == p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in parameters
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]


def calls(name, thing):
    """Of a public function or class, and of the class's methods."""
    if callable(thing):
        yield name, arguments(thing)
    for base in thing.__mro__ if isinstance(thing, type) else ():
        for member in vars(base) if base.__module__.startswith(pnc.__name__) else ():
            if not member.startswith("_"):
                method = getattr(thing, member)
                yield f"{name}.{member}", arguments(method) if callable(method) else []


def public_calls():
    modules = {"pnc": pnc, "pnc.sim": pnc.sim}
    return {
        name: signature
        for prefix, module in modules.items()
        for each in module.__all__
        for name, signature in calls(f"{prefix}.{each}", getattr(module, each))
    }


def names_by_module():
    found = {}
    for entry in pkgutil.walk_packages(pnc.__path__, f"{pnc.__name__}."):
        if "._" not in entry.name:
            source = inspect.getsource(importlib.import_module(entry.name))
            names = re.findall(
                r"^(?:def|class) ([a-zA-Z]\w*)|^([a-zA-Z]\w*)(?::.*)? =", source, re.M
            )
            found[entry.name.removeprefix(f"{pnc.__name__}.")] = ["".join(name) for name in names]
    return found


def flags(command=None, name="pnc"):
    command = command or importlib.import_module("gnuradio.pnc.cli").pnc
    found = {name: [flag for p in command.params for flag in (*p.opts, *p.secondary_opts)]}
    for child in command.list_commands(None) if isinstance(command, click.Group) else ():
        found |= flags(command.get_command(None, child), f"{name} {child}")
    return found


def grc_parameters(folder):
    blocks = (yaml.safe_load(path.read_text()) for path in sorted(folder.glob("*.block.yml")))
    return {block["id"]: [p["id"] for p in block.get("parameters", [])] for block in blocks}


def headers(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*.h"))


if __name__ == "__main__":
    parts = {
        "calls": public_calls(),
        "modules": names_by_module(),
        "commands": flags(),
        "grc": grc_parameters(Path(sys.argv[1])),
        "headers": {"include": headers(Path(sys.argv[2]))},
    }
    lines = {part: {k: " ".join(v) for k, v in table.items()} for part, table in parts.items()}
    print(json.dumps(lines, indent=1))
