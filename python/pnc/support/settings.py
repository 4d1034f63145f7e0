"""Settings as dataclass fields. Each is also a command-line flag and a key in TOML files."""

import dataclasses
import difflib
import tomllib
import typing
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeVar

from . import checks
from .files import StrPath, read_text

T = TypeVar("T")

MAX_TOML = 2**20
_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    list: "a list in brackets",
    dict: "a table",
}


def setting(default: T, about: str, choices: Sequence[str] = ()) -> T:
    return dataclasses.field(default=default, metadata={"about": about, "choices": choices})


def name_setting(default: str, about: str) -> str:
    """A name in lower case, of which there are too many to list as choices."""
    return dataclasses.field(
        default=default, metadata={"about": about, "choices": (), "is_name": True}
    )


def derived(about: str) -> Any:
    """A setting whose default follows from others. `derive` fills it in."""
    return setting(None, about)


def derive(settings: Any, **defaults: Any) -> None:
    for name, value in defaults.items():
        if getattr(settings, name) is None:
            object.__setattr__(settings, name, value)


def kinds_of(settings: Any) -> dict[str, type]:
    """The type of each field, without any "or None"."""
    hints = typing.get_type_hints(settings)
    return {
        field.name: (typing.get_args(hints[field.name]) or [hints[field.name]])[0]
        for field in dataclasses.fields(settings)
    }


def _spelled(field: dataclasses.Field, value: Any) -> Any:
    if field.metadata.get("is_name") and isinstance(value, str):
        return value.lower()
    return checks.spelled(value, field.metadata.get("choices", ()))


def spelled_values(settings: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values, with names in the letter case that the settings use. Other text keeps its own."""
    fields = (field for field in dataclasses.fields(settings) if field.name in values)
    return {**values, **{field.name: _spelled(field, values[field.name]) for field in fields}}


def check_choices(settings: Any) -> None:
    """Also brings names to their usual letter case."""
    for field in dataclasses.fields(settings):
        if field.metadata.get("choices") or field.metadata.get("is_name"):
            object.__setattr__(settings, field.name, _spelled(field, getattr(settings, field.name)))
        if field.metadata.get("choices"):
            checks.choice(field.name, getattr(settings, field.name), field.metadata["choices"])


def nearest_key(key: str, known: Collection[str]) -> str:
    return difflib.get_close_matches(key[:100], sorted(known), 1, 0)[0]


def normal_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    """The table with its keys in lower case, and "-" in them read as "_"."""
    if not isinstance(table, Mapping):
        raise ValueError(f"expected a table of keys, not {table!r:.40}")
    result = {key.replace("-", "_").lower(): value for key, value in table.items()}
    if len(result) < len(table):
        raise ValueError("a key is given twice, in two letter cases or with both - and _")
    return result


def check_keys(table: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """The table with normal keys; ValueError names the nearest key to a wrong one."""
    result = {checks.spelled(key, known): value for key, value in normal_keys(table).items()}
    for key in result:
        if key not in known:
            nearest = nearest_key(key, known)
            raise ValueError(f"unknown key {key!r:.40}; the nearest valid key is {nearest!r}")
    return result


def typed(key: str, value: Any, kind: type) -> Any:
    is_whole = type(value) in (int, float) and abs(value) < 2**63 and value == int(value)
    fits = type(value) is kind or (kind in (int, float) and is_whole)
    if not fits:
        raise ValueError(f"{key} must be {_KINDS[kind]}, not {value!r:.40}")
    return kind(value)


def typed_values(settings: Any, table: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments for a dataclass of settings, from a table that a user wrote."""
    kinds = kinds_of(settings)
    values = spelled_values(settings, check_keys(table, kinds))
    return {
        key: typed(key, value, kinds[key]) for key, value in values.items() if value is not None
    }


def read_toml(path: StrPath) -> dict[str, Any]:
    text = read_text(path, MAX_TOML).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not valid TOML: {error}") from None
    if "\N{REPLACEMENT CHARACTER}" in repr(table):
        raise ValueError(f"{path} has a value in an unknown encoding; save the file as UTF-8")
    return table
