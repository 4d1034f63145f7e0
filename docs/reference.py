"""A Sphinx extension that adds what is generated to the pages, which so stay plain Markdown.

The index gets the site's navigation from its own lists. The pages on blocks, Python and commands
each get a reference, from the GRC definitions, the docstrings and click, and the page on formats
gets the frames' tables.
"""

import inspect
import re
from collections.abc import Iterator
from dataclasses import fields as fields_of
from dataclasses import is_dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml
from gnuradio import pnc
from gnuradio.pnc.radio.link.wire import (
    cells,
    fields,
    grids,
    rungs,
    version_1,
    version_2,
    version_3,
)
from gnuradio.pnc.radio.slots import headers as slot_headers
from sphinx.application import Sphinx

GRC = Path(__file__).parents[1] / "grc"


def _text(words: object) -> str:
    return re.sub(r"([\\`*_<>\[\]|])", r"\\\1", str(words))


def _table(heads: list[str], rows: list[list[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows] if rows else []
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _expression(template: object) -> str:
    return f"`{re.sub(r'^[$][{] *| *[}]$', '', str(template))}`"


def _port(side: str, port: dict[str, Any]) -> list[str]:
    notes = ["optional"] if port.get("optional") else []
    for key, words in (("multiplicity", "as many as"), ("hide", "absent if")):
        notes += [f"{words} {_expression(port[key])}"] if key in port else []
    kind = "message" if port.get("domain") == "message" else str(port["dtype"])
    name = port.get("label", port.get("id", side))
    return [f"`{name}`", side, _expression(kind) if "$" in kind else kind, "; ".join(notes)]


def _parameter(parameter: dict[str, Any]) -> list[str]:
    default = parameter.get("default", parameter.get("options", [""])[0])
    choices = parameter.get("option_labels", parameter.get("options", []))
    names = [_text(parameter["label"]), f"`{parameter['id']}`"]
    return [*names, f"`{default}`" if default != "" else "", _text(", ".join(map(str, choices)))]


def _block(block: dict[str, Any]) -> Iterator[str]:
    yield f"### {block['label']}"
    yield f"Its id in a flowgraph is `{block['id']}`."
    yield _text(block["documentation"])
    ports = [_port(side, port) for side in ("in", "out") for port in block.get(f"{side}puts", [])]
    yield _table(["port", "side", "type", "notes"], ports)
    parameters = [_parameter(each) for each in block.get("parameters", [])]
    yield _table(["parameter", "id", "default", "choices"], parameters)


def blocks() -> Iterator[str]:
    found = [yaml.safe_load(path.read_text()) for path in GRC.glob("*.block.yml")]
    found.sort(key=lambda block: (block["category"], block["label"]))
    for category, group in groupby(found, lambda block: block["category"]):
        yield f"## Reference: {category.split('/')[-1]}"
        for block in group:
            yield from _block(block)


def _autodoc(module: str, name: str, value: object) -> str:
    if not inspect.isclass(value):
        return f".. autofunction:: {module}.{name}"
    lines = [f".. autoclass:: {module}.{name}"]
    # A scheme's methods are the simulator's business, and its settings are the user's.
    if value is pnc.Scheme or not issubclass(value, pnc.Scheme):
        lines += ["   :members:", "   :undoc-members:"]
    settings = [f for f in fields_of(value) if "about" in f.metadata] if is_dataclass(value) else []
    if settings:
        lines += [f"   :exclude-members: {', '.join(f.name for f in settings)}", ""]
    return "\n".join(lines + [f"   :param {f.name}: {f.metadata['about']}" for f in settings])


def python() -> Iterator[str]:
    groups: dict[str, list[str]] = {"classes": [], "functions": [], "schemes": [], "blocks": []}
    for module in (pnc, pnc.sim):
        for name in sorted(module.__all__, key=str.lower):
            value = getattr(module, name)
            if callable(value) and (module is pnc or name not in pnc.__all__):
                kind = "blocks" if name.islower() else "classes" if module is pnc else "schemes"
                entry = _autodoc(module.__name__, name, value)
                groups[kind if inspect.isclass(value) else "functions"].append(entry)
    for kind, entries in groups.items():
        yield from (f"## Reference: {kind}", "```{eval-rst}", *entries, "```")


def commands() -> Iterator[str]:
    yield "```{eval-rst}\n.. click:: gnuradio.pnc.cli:pnc\n   :prog: pnc\n   :nested: full\n```"


_FRAMES = {
    "version 1": {
        "The relay's header": version_1.HeaderFields,
        "A word's label": version_1.WordLabel,
        "A payload's beginning": version_1.SegmentFields,
    },
    "version 2": {"An end's header": version_2.ControlFields},
    "version 3": {
        "The relay's header": version_3.BeaconFields,
        "An end's header": version_3.ControlFields,
        "A status": cells.Status,
        "A grid": grids.Grid,
    },
    "slot frames": {
        "The relay's header": slot_headers.Beacon,
        "An end's header": slot_headers.UplinkHeader,
    },
}


def _wire_rows(kind: type, prefix: str = "") -> Iterator[list[str]]:
    for field in fields_of(kind):
        coding, name = field.metadata["coding"], prefix + field.name
        times, flag = "", ""
        if isinstance(coding, fields.Repeated):
            coding, times = coding.inner, f"{coding.count} times "
        if isinstance(coding, fields.Maybe):
            coding, flag = coding.inner, "1 + "
        width = f"({flag}{coding.width})" if times and flag else f"{flag}{coding.width}"
        yield [f"`{name}`", times + width, _text(field.metadata["about"])]
        if isinstance(coding, fields.Table):
            yield from _wire_rows(coding.kind, f"{name}.")


def _rung_numbers() -> Iterator[str]:
    numbered = sorted(rungs.USUAL_NUMBERING.rungs.items())
    kinds = []
    for number, rung in numbered[:: len(rungs.RATES)]:
        name = str(rung).split()[0] + (f", λ = {rung.spread:g}" if rung.spread else "")
        kinds.append([str(number), name, "both ends" if rung.is_paired else "one"])
    yield _table(["first number", "constellations", "senders"], kinds)
    rates = [[str(step), *pair] for step, pair in enumerate(rungs.RATES.items())]
    yield _table(["plus", "rate", "punctured from"], rates)


def frames() -> Iterator[str]:
    for version, tables in _FRAMES.items():
        yield f"## Reference: {version}"
        for title, kind in tables.items():
            yield f"**{title}**"
            yield _table(["field", "bits", "meaning"], list(_wire_rows(kind)))
    yield "## Reference: the rungs' numbers"
    yield from _rung_numbers()


def _navigation(index: str) -> Iterator[str]:
    for caption, links in re.findall(r"^## (.*)\n\n((?:- .*\n)+)", index, re.M):
        pages = "\n".join(re.findall(r"\(([\w.-]+)\.md\)", links))
        yield f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```"


def _extend(app: Sphinx, page: str, source: list[str]) -> None:
    more = {"blocks": blocks(), "python": python(), "commands": commands(), "formats": frames()}
    more["index"] = _navigation(source[0])
    source[0] = "\n\n".join([source[0], *more.get(page, ())])


def setup(app: Sphinx) -> None:
    app.connect("source-read", _extend)
