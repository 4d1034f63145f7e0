"""pnc probe"""

import dataclasses
import json
from typing import Any

import click

from ..radio.devices.chain import SETTINGS
from ..radio.devices.hardware import open_chains, rehearsed, set_up
from ..radio.link.profile import Profile, Radio, load_profile
from ..radio.ofdm.waveform import ROLES
from ..radio.probe import listen, try_leads
from ..radio.report import Report, reporting
from ..support import checks
from .common import force_option, print_table, report_option
from .settings import flags_of, given, typed_flags


@click.command("probe", params=flags_of(Radio))
@click.option("--profile", "path", metavar="FILE", help="A TOML file, or a device such as pluto.")
@click.option("--role", type=click.Choice(ROLES), default="relay", help="Whose radio in the file.")
@click.option("--rate", default=Profile.rate, help="Samples a second.")
@click.option("--seconds", default=2.0, help="Of each measurement.")
@click.option("--transmit", is_flag=True, help="Also send beacons, to find the latency and lead.")
@report_option
@force_option
def command(path: str | None, role: str, seconds: float, transmit: bool, **options: Any) -> None:
    """Check a real radio, and print the profile to use. It transmits only if told to."""
    rate = {"rate": options["rate"]} if "rate" in typed_flags(options) else {}
    profile, radio = load_profile(path, role, adaptive=None, **rate, **given(options, Radio))
    checks.real("seconds", seconds, 0.1, 600)
    if radio.radio == "virtual":
        raise ValueError("name a real radio, as in --profile pluto, or with --radio and --device")
    if transmit and radio.frequency is None:
        raise ValueError("--transmit needs an explicit --frequency, in a band where you may")
    with reporting(options["report"], profile, radio, options["force"]) as report:
        faults = _receive(profile, radio, seconds, report)
        if transmit and not faults:
            profile, faults = _transmit(profile, radio, seconds, report)
        report.findings["faults"] = faults
    if faults:
        click.echo("\nWhat is wrong:\n" + "\n".join(f"- {fault}" for fault in faults))
        raise RuntimeError("this radio is not ready for a link")
    click.echo("\n# The profile to use. Save it, and give it to pnc node with --profile.")
    settings = {k: v for k, v in vars(radio).items() if v != getattr(Radio, k) or "gain" in k}
    for key, value in ({"rate": profile.rate, "lead": profile.lead} | settings).items():
        click.echo(f"{key} = {json.dumps(value, ensure_ascii=False)}")


def _receive(profile: Profile, radio: Radio, seconds: float, report: Report) -> list[str]:
    chains = open_chains(radio)
    ranges = {name: [getattr(it, name).describe() for it in chains.values()] for name in SETTINGS}
    report.findings["ranges"] = ranges
    print_table([["", "receiver", "transmitter"], *([k, *row] for k, row in ranges.items())], 3)
    receiver = chains["rx"]
    frequency = radio.frequency or receiver.frequency.read() or 915e6
    set_up(receiver, "rx", radio, profile.rate, frequency)
    chains["tx"].gain.check("tx_gain", radio.tx_gain)
    click.echo(f"\nListening at {frequency / 1e6:.3f} MHz on {receiver.antenna.read()}:")
    report.findings["read_backs"] = {"rx": receiver.read_backs()}
    heard = listen(rehearsed(receiver, radio), profile, seconds)
    report.findings["listening"] = {k: v for k, v in vars(heard).items() if k != "samples"}
    report.keep(heard.samples)
    spurs = [f"{level} dB at {place / 1e3:+.0f} kHz" for place, level in heard.spurs.items()]
    rows = [
        ["noise", f"{heard.noise} dB against full scale"],
        ["DC", f"{heard.dc} dB against the noise; the receiver removes it"],
        ["spurs", ", ".join(spurs) or "none"],
        ["clipping", f"{heard.clipped:.2%} of the samples"],
        ["host", f"{heard.losses} losses; a searching end takes {heard.load:.0%} of a core"],
    ]
    print_table(rows, 2)
    return heard.faults()


def _transmit(
    profile: Profile, radio: Radio, seconds: float, report: Report
) -> tuple[Profile, list[str]]:
    click.echo(f"\nTransmitting beacons with tx_gain {radio.tx_gain:g}:")
    trials = []
    for trial in try_leads(profile, radio, seconds):
        latency = "not heard" if trial.latency is None else f"{trial.latency * 1e3:.1f} ms"
        click.echo(f"lead {trial.lead:<6g} {trial.faults} faults, latency {latency}")
        trials.append(trial)
    report.findings["leads"] = [vars(trial) for trial in trials]
    safe = [trial for trial in trials if not trial.faults]
    if not safe:
        return profile, ["No lead is safe. Lower the rate, or close other programs."]
    if radio.streams and all(trial.latency is None for trial in trials):
        return profile, ["The radio does not hear itself, as a relay must. Raise either gain."]
    click.echo(f"The least safe lead is {safe[-1].lead:g}. The profile has twice that, for margin.")
    return dataclasses.replace(profile, lead=min(2 * safe[-1].lead, 4e6 / profile.rate)), []
