"""pnc trial"""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import click

from ..radio.air.conditions import Conditions
from ..radio.link.profile import Profile, Radio, load_profile
from ..radio.ofdm.waveform import ROLES
from ..radio.slots.profile import CYCLE_KEYS
from ..radio.trial.runner import SET_BY_THE_TRIAL, Setup, run_trial
from ..radio.trial.schemes import SIMULATED_ONLY, TRIAL_SCHEMES, check_settings, refuse_scheme
from ..sim.scheme import Scheme
from ..support.settings import kinds_of
from .common import progress_bar
from .settings import flags_of, typed_flags
from .show import print_result
from .sweeps import sweep_options, sweeps_from, varied_settings

_AIR_KEYS = [key for key in kinds_of(Conditions) if key not in SET_BY_THE_TRIAL]
_RADIO_KEYS = [key for key in kinds_of(Radio) if key != "channel"]


class _Schemes(click.Group):
    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name.lower() not in TRIAL_SCHEMES:
            raise refuse_scheme(name.lower())
        return _scheme_command(TRIAL_SCHEMES[name.lower()])

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(TRIAL_SCHEMES)


@click.group("trial", cls=_Schemes, subcommand_metavar="SCHEME [ARGS]...")
def command() -> None:
    """Measure a scheme's error rates through the real waveform.

    All three nodes run on the virtual air. With --role this is one of three nodes on radios, which
    all need the same scheme, SNRs and seed.
    """


def _flags(scheme: type[Scheme]) -> list[click.Parameter]:
    own = [flag for flag in flags_of(scheme) if flag.name != "channel"]
    for flag in own:
        # They are taken only to be refused with a reason.
        flag.hidden = flag.name in SIMULATED_ONLY  # type: ignore[attr-defined]
    air = _some_flags(Conditions, _AIR_KEYS)
    next(flag for flag in air if flag.name == "paths").default = Setup().conditions.paths
    return [*own, *air, *_some_flags(Radio, _RADIO_KEYS), *_some_flags(Profile, CYCLE_KEYS)]


def _some_flags(settings: Any, keys: Collection[str]) -> list[click.Parameter]:
    return [flag for flag in flags_of(settings) if flag.name in keys]


def _setup(options: dict[str, Any], radio_channel: dict[str, int]) -> Setup:
    typed, role = typed_flags(options), options["role"]
    radio_flags = {key: options[key] for key in _RADIO_KEYS if key in typed} | radio_channel
    cycle_flags = {key: options[key] for key in CYCLE_KEYS if key in typed}
    if role is None and radio_flags:
        raise ValueError(f"{_flag(min(radio_flags))} is for a radio, and needs --role")
    if role and (air_flags := typed.intersection(_AIR_KEYS)):
        raise ValueError(f"{_flag(min(air_flags))} is for the virtual air, and not for one --role")
    profile, radio = load_profile(options["path"], role or "relay", **radio_flags | cycle_flags)
    if role is None and radio.radio != "virtual":
        raise ValueError(f"--profile {options['path']} names a radio, and needs --role")
    return Setup(
        air=None if role else Conditions(**{key: options[key] for key in _AIR_KEYS}),
        role=role,
        radio=radio if role else None,
        link={key: getattr(profile, key) for key in CYCLE_KEYS},
        **{key: options[key] for key in ("jobs", "scheduler", "out", "record", "resume", "force")},
    )


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _scheme_command(scheme: type[Scheme]) -> click.Command:
    @click.command(scheme.name, help=scheme.__doc__, params=_flags(scheme))
    @click.option("--role", type=click.Choice(ROLES), help="Be this one node, on a radio.")
    @click.option("--profile", "path", metavar="FILE", help="TOML, or a device such as pluto.")
    @click.option("--channel", default="awgn", help="A number chooses one of a radio's channels.")
    @click.option("--record", type=Path, metavar="NAME", help="Keep the relay's samples as SigMF.")
    @sweep_options
    def run(**options: Any) -> None:
        radio_channel = {}
        if options["channel"].isdecimal():
            radio_channel, options["channel"] = {"channel": int(options["channel"])}, "awgn"
        options["channel"] = options["channel"].lower()
        for variation in varied_settings(scheme, options):
            check_settings(scheme, options | variation)
        if options["role"] and "random_theta" in options:
            # Radios run free, so the scheme's usual theta of 0 gives way unless it was asked for.
            options["random_theta"] |= not typed_flags(options) & {"theta", "random_theta"}
        sweeps, setup = sweeps_from(scheme, options), _setup(options, radio_channel)
        with progress_bar("trial") as show:
            result = run_trial(sweeps, setup, show)
        print_result(result, options["as_json"], options["as_csv"])

    return run
