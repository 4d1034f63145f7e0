"""pnc decode"""

import json
from pathlib import Path
from typing import Any

import click

from ..radio.link.profile import Profile, load_profile
from ..radio.offline import decode_bursts
from ..radio.recording import Recording
from .settings import flags_of, given


@click.command("decode", params=flags_of(Profile))
@click.argument("recording", type=Path)
@click.option("--profile", "path", metavar="FILE", help="Instead of what the recording says.")
@click.option("--json", "as_json", is_flag=True, help="A JSON line per burst, with its words.")
def command(recording: Path, path: str | None, as_json: bool, **options: Any) -> None:
    """Run the relay's receiver on a SigMF or raw complex64 recording."""
    opened = Recording.open(recording)
    profile, _ = load_profile(path, **({} if path else opened.settings) | given(options, Profile))
    found = passed = 0
    for record in decode_bursts(profile, opened.chunks()):
        found, passed = found + 1, passed + ("words" in record)
        line = " ".join(f"{key}={value}" for key, value in record.items() if key != "words")
        click.echo(json.dumps(record) if as_json else line)
    if not passed:
        raise RuntimeError(f"nothing was decoded; {found} uplink bursts were found")
    click.echo(f"{passed} of {found} bursts passed their CRCs", err=True)
