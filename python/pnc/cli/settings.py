"""Command-line flags made from the fields of a dataclass of settings."""

import dataclasses
import typing
from typing import Any

import click


def flags_of(settings: Any) -> list[click.Parameter]:
    kinds = typing.get_type_hints(settings)
    flags: list[click.Parameter] = []
    for field in dataclasses.fields(settings):
        name = field.name.replace("_", "-")
        kind = (typing.get_args(kinds[field.name]) or [kinds[field.name]])[0]
        if kind is bool:
            names = [f"--{name}/--no-{name}"]
        else:
            names = [f"-{name}", f"--{name}"] if len(name) == 1 else [f"--{name}"]
        choices = field.metadata["choices"]
        flags.append(
            click.Option(
                names,
                type=click.Choice(choices) if choices else kind,
                default=field.default,
                help=field.metadata["about"],
            )
        )
    return flags
