"""pnc decode"""

import itertools
import json
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import click

from ..radio.link.profile import Profile, load_profile
from ..radio.offline import decode_bursts
from ..radio.recording import Recording
from ..radio.resampling import resampling_ratio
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
    """Run the relay's receiver on a recording: SigMF, WAV, .npy, a file meta sink's, or raw.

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
    profile = _profile_for(opened, path, given(options, Profile))
    found = passed = aligned = 0
    for record in decode_bursts(profile, opened.chunks(profile.rate), decoder):
        record["sample"] = opened.own_sample(record["sample"], profile.rate)
        found, passed = found + 1, passed + ("words" in record)
        aligned += record["content"] == "aligned"
        _print(record, as_json)
    if aligned:
        advice = "whose grid no recording holds; record with --no-align"
        click.echo(f"{aligned} bursts are aligned ones, {advice}", err=True)
    # A probe's report has most likely only noise.
    if not passed and opened.report is None:
        failure = f"nothing was decoded; {found} uplink bursts were found"
        raise RuntimeError("; ".join([failure, *opened.doubts()]))
    click.echo(f"{passed} of {found} bursts passed their CRCs", err=True)


def _print(record: dict[str, Any], as_json: bool) -> None:
    line = " ".join(f"{key}={value}" for key, value in record.items() if key != "words")
    click.echo(json.dumps(record) if as_json else line)


def _count_trial(recording: Recording, flags: dict[str, Any], as_json: bool) -> None:
    # Only these recordings need the simulator's schemes.
    from ..radio.trial.replay import count_bursts, plan_of

    plan = plan_of(recording, flags)
    rate = plan.link.get("rate", Profile.rate)
    totals: dict[int, Counter[str]] = defaultdict(Counter)
    for record in count_bursts(plan, recording.chunks(rate)):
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


def _profile_for(recording: Recording, path: str | None, flags: dict[str, Any]) -> Profile:
    """What nothing states is tried out: the recording's rate or the default, and both versions of
    the frames. The first that gives a burst is taken."""
    # Earlier releases had only the exact arithmetic, and their recordings give the same words.
    stored: dict[str, Any] = {"arithmetic": "float"} | recording.settings
    settings = ({} if path else stored) | flags
    is_stated = path or "rate" in flags or recording.states_link_rate or recording.rate is None
    rates = (
        [{}] if is_stated else [{"rate": r} for r in dict.fromkeys([recording.rate, Profile.rate])]
    )
    profiles, refusals = [], []
    for rate, guess in itertools.product(rates, ({}, {"adaptive": None})):
        try:
            profile = load_profile(path, **guess | settings | rate)[0]
            resampling_ratio(recording.rate, profile.rate)
            profiles.append(profile)
        except ValueError as error:
            refusals.append(error)
    profiles = list(dict.fromkeys(profiles))
    if not profiles:
        raise refusals[-1]
    # A pipe can be read only once.
    if len(profiles) > 1 and recording.data.is_file():
        for profile in profiles:
            records = decode_bursts(profile, recording.chunks(profile.rate))
            if any("words" in record for record in records):
                return profile
    return profiles[0]
