"""pnc decode"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from ..radio.guessing import (
    Reading,
    assumptions,
    differences,
    format_of,
    plain_readings,
    working_reading,
)
from ..radio.link.parts.pair_decoder import PairDecoder
from ..radio.link.profile import Profile
from ..radio.offline import Record, decode_bursts
from ..radio.recording import Recording
from ..radio.sample_files.raw import FORMATS
from .parts import load_part, part_option
from .settings import flags_of, given


@click.command("decode", params=flags_of(Profile))
@click.argument("recording", type=Path)
@click.option("--profile", "path", metavar="FILE", help="Instead of what the recording says.")
@click.option(
    "--format",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    help="The samples' type; by default what the file or its extension says, or else cf32.",
)
@click.option(
    "--recording-rate",
    type=float,
    help="The recording's samples a second; by default what it says, or else the link's.",
)
@part_option("pair_decoder")
@click.option("--json", "as_json", is_flag=True, help="A JSON line per burst, with its words.")
def command(recording: Path, path: str | None, as_json: bool, **options: Any) -> None:
    """Run the relay's receiver on a recording: SigMF, WAV, .npy, .mat, a file meta sink's, or raw.
    It may be compressed, and - is standard input.

    Of a trial's recording it counts the bit errors, with any --decoder, --mapping or --iterations.
    """
    opened = Recording.open(recording, options["format"], options["recording_rate"])
    decoder = load_part("pair_decoder", options["pair_decoder"])
    if opened.trial is not None:
        if path or decoder:
            raise ValueError("a trial's recording takes no --profile and no --pair-decoder")
        _count_trial(opened, given(options, Profile), as_json)
        return
    if opened.report is not None:
        click.echo(json.dumps(opened.report, indent=1), err=True)
    plain = plain_readings(opened, path, given(options, Profile))
    working = working_reading(plain)
    if options["format"] and working and working.recording.component != opened.component:
        better = format_of(working.recording)
        raise RuntimeError(f"nothing was decoded as {options['format']}; try --format {better}")
    reading = working or plain[0]
    if found_out := list(differences(opened, working) if working else []):
        click.echo(f"pnc: {recording}: {'; '.join(found_out)}", err=True)
    found = passed = aligned = 0
    for record in _bursts(reading, decoder):
        found, passed = found + 1, passed + ("words" in record)
        aligned += record["content"] == "aligned"
        _print(record, as_json)
    if aligned:
        advice = "whose grid no recording holds; record with --no-align"
        click.echo(f"{aligned} bursts are aligned ones, {advice}", err=True)
    # A probe's report has most likely only noise.
    if not passed and opened.report is None:
        failure = f"nothing was decoded; {found} uplink bursts were found"
        assumed = f"it was assumed to have {', '.join(assumptions(plain))}"
        raise RuntimeError("; ".join([failure, *opened.doubts(), assumed]))
    click.echo(f"{passed} of {found} bursts passed their CRCs", err=True)


def _bursts(reading: Reading, decoder: PairDecoder | None) -> Iterator[Record]:
    """With places and offsets as the recording has them."""
    recording, profile = reading.recording, reading.profile
    for record in decode_bursts(profile, recording.last_reading(profile.rate), decoder):
        record["sample"] = recording.own_sample(record["sample"], profile.rate)
        for key in record.keys() & {"offset_a", "offset_b"}:
            record[key] += round(recording.offset)
        yield record


def _print(record: dict[str, Any], as_json: bool) -> None:
    line = " ".join(f"{key}={value}" for key, value in record.items() if key != "words")
    click.echo(json.dumps(record) if as_json else line)


def _count_trial(recording: Recording, flags: dict[str, Any], as_json: bool) -> None:
    # Only these recordings need the simulator's schemes.
    from ..radio.trial.replay import count_bursts, plan_of

    plan = plan_of(recording, flags)
    rate = plan.link.get("rate", Profile.rate)
    totals: dict[int, Counter[str]] = defaultdict(Counter)
    for record in count_bursts(plan, recording.last_reading(rate)):
        record["sample"] = recording.own_sample(record["sample"], rate)
        _print(record, as_json)
        totals[record["point"]].update(
            frames=1, bad=int(record["errors"] > 0), errors=record["errors"], bits=record["bits"]
        )
    if not totals:
        raise RuntimeError("; ".join(["no frame of the trial was found", *recording.doubts()]))
    for point, total in totals.items():
        snr_a, snr_b = plan.snrs[point]
        click.echo(
            f"at {snr_a:g} and {snr_b:g} dB: {total['errors']} errors in {total['bits']} bits, "
            f"and {total['bad']} of {total['frames']} frames are bad",
            err=True,
        )
