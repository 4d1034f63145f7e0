"""pnc env"""

import shlex

import click
from pnc_launcher.places import environment


@click.command("env")
def command() -> None:
    """Print what lets Python, grcc and Companion find this install.

    Use it as: eval "$(pnc env)"
    """
    for name, value in environment().items():
        click.echo(f"export {name}={shlex.quote(value)}")
