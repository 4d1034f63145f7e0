"""What the three nodes of a trial must know."""

from dataclasses import dataclass
from typing import Any

from ...support.settings import check_keys, typed, typed_values
from ..slots.profile import CYCLE_KEYS
from .schemes import TRIAL_SCHEMES, TrialScheme, refuse_scheme, signal_of


@dataclass(frozen=True)
class Plan:
    """A curve for each of `schemes`, which differ only in their receivers. `link` holds the
    settings of the cycle."""

    schemes: list[TrialScheme]
    snrs: list[tuple[float, float]]
    seed: int
    link: dict[str, Any]

    @property
    def agreed(self) -> str:
        """The same text at every node that was given the same trial."""
        receivers = [scheme.settings() | {"code": None} for scheme in self.schemes]
        return repr([signal_of(self.schemes[0]), receivers, self.snrs, self.seed])

    def record(self) -> dict[str, Any]:
        """For a recording, which then needs only the first curve."""
        scheme = self.schemes[0]
        return {
            "scheme": scheme.name,
            "settings": scheme.settings(),
            "code": scheme.code_record(),
            "snrs": self.snrs,
            "seed": self.seed,
        }

    @classmethod
    def from_record(cls, record: Any, link: dict[str, Any], changes: dict[str, Any]) -> "Plan":
        keys = {"scheme": str, "settings": dict, "code": dict, "snrs": list, "seed": int}
        given = check_keys(record, keys)
        values = {key: typed(key, given.get(key), kind) for key, kind in keys.items()}
        if values["scheme"] not in TRIAL_SCHEMES:
            raise refuse_scheme(values["scheme"][:40])
        kind = TRIAL_SCHEMES[values["scheme"]]
        scheme = kind(**typed_values(kind, values["settings"] | changes))
        if scheme.code_record() != values["code"]:
            raise ValueError(f"the code {scheme.code} is not the one that the trial was sent with")
        snrs = [_pair(each) for each in values["snrs"]]
        if not snrs:
            raise ValueError("snrs is empty")
        return cls([scheme], snrs, values["seed"], check_keys(link, CYCLE_KEYS))


def _pair(snrs: Any) -> tuple[float, float]:
    if len(typed("a point", snrs, list)) != 2:
        raise ValueError("a point must have two SNRs")
    return typed("an SNR", snrs[0], float), typed("an SNR", snrs[1], float)
