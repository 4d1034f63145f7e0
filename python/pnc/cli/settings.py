"""Command-line flags made from the fields of a dataclass of settings."""

import dataclasses
from typing import Any

import click

from ..support.settings import kinds_of


def flags_of(settings: Any) -> list[click.Parameter]:
    kinds = kinds_of(settings)
    flags: list[click.Parameter] = []
    for field in dataclasses.fields(settings):
        name = field.name.replace("_", "-")
        kind = kinds[field.name]
        if kind is bool:
            names = [f"--{name}/--no-{name}"]
        else:
            names = [f"-{name}", f"--{name}"] if len(name) == 1 else [f"--{name}"]
        choices = field.metadata["choices"]
        flags.append(
            click.Option(
                names,
                type=click.Choice(choices, case_sensitive=False) if choices else kind,
                default=field.default,
                help=field.metadata["about"],
            )
        )
    return flags


def typed_flags(options: dict[str, Any]) -> set[str]:
    """The names of those that the user typed."""
    source = click.get_current_context().get_parameter_source
    return {key for key in options if source(key) != click.core.ParameterSource.DEFAULT}


def given(options: dict[str, Any], *settings: Any) -> dict[str, Any]:
    """What the user typed of these settings' flags."""
    typed = typed_flags(options)
    return {key: options[key] for each in settings for key in kinds_of(each) if key in typed}
