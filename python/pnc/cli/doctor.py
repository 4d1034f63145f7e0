"""pnc doctor. The checks live in the launcher, which runs even where this package does not."""

import click
from pnc_launcher import doctor


@click.command("doctor")
def command() -> int:
    """Find and explain a broken install."""
    return doctor.report()
