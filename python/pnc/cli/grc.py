"""pnc grc"""

import os
import shutil
import sys

import click
from pnc_launcher.advice import to_install
from pnc_launcher.places import environment


@click.command("grc", context_settings={"ignore_unknown_options": True})
@click.argument("flowgraphs", nargs=-1)
def command(flowgraphs: tuple[str, ...]) -> None:
    """Open GNU Radio Companion, with the blocks found."""
    companion = shutil.which("gnuradio-companion")
    if companion is None:
        raise RuntimeError(
            f"gnuradio-companion is not on PATH. {to_install('gnuradio', 'gnuradio')}"
        )
    os.execve(sys.executable, [sys.executable, companion, *flowgraphs], os.environ | environment())
