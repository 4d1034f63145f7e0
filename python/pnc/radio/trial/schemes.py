"""Which schemes and settings a trial can take."""

from dataclasses import fields
from typing import Any

from ...sim import SCHEMES, Acnc, Cnc2, Cohepnc, Gjcnc, HpncScheme, Scheme, Sjcnc

TrialScheme = Cohepnc | Acnc | Cnc2 | HpncScheme
TRIAL_SCHEMES: dict[str, type[TrialScheme]] = {
    scheme.name: scheme for scheme in (Cohepnc, Acnc, Cnc2, Gjcnc, Sjcnc, HpncScheme)
}

_FADING = "the air makes the fading; on the virtual air, give doppler or multipath"
SIMULATED_ONLY = {
    "channel": _FADING,
    "rician_k": _FADING,
    "coherence": _FADING,
    "interleaving": "a burst holds one frame",
    "csi_error": "the receivers estimate the gains themselves",
    "antennas": "a radio has one antenna",
    "new_interleaver": "the ends number their frames apart, so they would not agree on one",
}
"""Why each of these makes no sense on a radio."""

RECEIVER_SETTINGS = (
    *("mapping", "decoder", "iterations", "schedule", "early_stop", "arithmetic"),
    *("side_information", "soft", "lambda2"),
)
"""They change nothing that the ends transmit."""


def refuse_scheme(name: str) -> ValueError:
    kind = "runs only in the simulator" if name in SCHEMES else "is none of our schemes"
    return ValueError(f"{name} {kind}; a trial takes {', '.join(TRIAL_SCHEMES)}")


def checked(scheme: Scheme) -> TrialScheme:
    # A subclass may have a trial of its own, which its stages would not show.
    if type(scheme) not in TRIAL_SCHEMES.values():
        is_ours = type(scheme) in SCHEMES.values()
        raise refuse_scheme(scheme.name if is_ours else f"the class {type(scheme).__name__}")
    assert isinstance(scheme, TrialScheme)
    check_settings(type(scheme), scheme.settings())
    return scheme


def check_settings(scheme: type[Scheme], settings: dict[str, Any]) -> None:
    for field in fields(scheme):
        if field.name in SIMULATED_ONLY and settings[field.name] != field.default:
            raise ValueError(f"a trial takes no {field.name}: {SIMULATED_ONLY[field.name]}")


def held_theta(scheme: TrialScheme) -> float | None:
    return None if getattr(scheme, "random_theta", False) else scheme.theta


def signal_of(scheme: TrialScheme) -> dict[str, Any]:
    """Schemes that agree in this put the same samples on the air, and can share them."""
    settings = {k: v for k, v in scheme.settings().items() if k not in RECEIVER_SETTINGS}
    # The digest stands for a matrix file, whose path may differ between computers.
    settings.pop("code")
    return {"scheme": scheme.name, **settings, "code": scheme.code_record()}
