"""The `pnc` command. Bad usage or input exits 2, and a job that ran and failed exits 1."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

import click

from .. import __version__
from ..support.optional import imported_for
from ..support.processes import FOLLOW_STDIN, INTERRUPTED, STUCK, ending_on_signals, exit_after

# Each is a module with a `command`. The list of them in the help imports none.
COMMANDS = {
    "demo": "See PNC at work.",
    "exchange": "Swap two files across a relay.",
    "sim": "Simulate a scheme's error rates, or run an experiment file.",
    "trial": "Measure error rates through the real waveform.",
    "show": "Print a stored result.",
    "plot": "Draw stored results.",
    "reproduce": "Run and draw the papers' figures.",
    "design": "Design maps, codes and constellations.",
    "node": "Run one node of the link on a radio.",
    "probe": "Check a real radio.",
    "air": "Be three virtual radios and the space between them.",
    "decode": "Run the relay's receiver on a recording.",
    "bench": "Time the decoders and the radio's nodes.",
    "grc": "Open GNU Radio Companion.",
    "env": "Print what lets other programs find this install.",
    "doctor": "Find and explain a broken install.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        return (
            imported_for(f"pnc {name}", f"{__name__}.{name}").command if name in COMMANDS else None
        )

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True}
)
@click.version_option(__version__, message="gr-pnc %(version)s")
def pnc() -> None:
    """Physical-layer network coding for GNU Radio. All SNRs are Es/N0 in dB."""


def main(arguments: Sequence[str]) -> int:
    # A terminal that lacks a letter of a user's label gets a stand-in.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")
    if os.environ.pop(FOLLOW_STDIN, None):
        exit_after(lambda: os.read(0, 1))
    with ending_on_signals(), warnings.catch_warnings():
        warnings.showwarning = _show_warning
        status = _run(arguments)
    if STUCK.is_set():
        sys.stdout.flush()
        os._exit(status)
    return status


def _run(arguments: Sequence[str]) -> int:
    try:
        return pnc.main(list(arguments), "pnc", standalone_mode=False) or 0
    except click.ClickException as error:
        return _fail(error.format_message(), error.exit_code)
    except ValueError as error:
        return _fail(str(error), 2)
    except click.Abort:
        return _fail("interrupted", INTERRUPTED)
    except MemoryError:
        return _fail("out of memory", 1)
    except (RuntimeError, OSError) as error:
        return _fail(str(error), 1)


def _fail(message: str, status: int) -> int:
    print(f"pnc: {message}", file=sys.stderr)
    return status


def _show_warning(message: Warning | str, *_where: object, **_more: object) -> None:
    print(f"pnc: {message}", file=sys.stderr)
