"""A trial's recording, decoded again and counted against its test pattern."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from functools import lru_cache, partial
from typing import Any

from ...sim import Acnc, Cnc2, Cohepnc
from ...support.checks import Samples
from ..link.wire.faults import UnknownVersion
from ..ofdm.receivers import UplinkReceiver
from ..offline import padded
from ..recording import Recording
from ..slots.frames import UplinkFormat
from .chains import Chains, is_counted
from .plan import Plan
from .schemes import RECEIVER_SETTINGS, TrialScheme


def plan_of(recording: Recording, changes: dict[str, Any]) -> Plan:
    """`changes` may give the relay other settings, or say where the code's file is now."""
    if fixed := changes.keys() - {*RECEIVER_SETTINGS, "code"}:
        raise ValueError(f"the trial was sent as its recording says, so {min(fixed)} cannot change")
    code = {key: value for key, value in changes.items() if key == "code"}
    try:
        plan = Plan.from_record(recording.trial, recording.settings, code)
    except ValueError as error:
        raise ValueError(f"{recording.data}: pnc:trial: {error}") from None
    return _with_receiver(plan, changes)


def _with_receiver(plan: Plan, changes: dict[str, Any]) -> Plan:
    """The same signals, for a relay with other settings."""
    scheme: TrialScheme = plan.schemes[0]
    if isinstance(scheme, Acnc | Cnc2) and changes.keys() & {"decoder", "mapping"}:
        # These are CoHePNC on two BPSK signals, each with a decoder of its own.
        shared = {f.name for f in fields(Cohepnc)} & scheme.settings().keys()
        settings = {"decoder": "separate-two-state"} | {k: getattr(scheme, k) for k in shared}
        scheme = Cohepnc(modulations="bpsk-bpsk", **settings)
    if unknown := changes.keys() - scheme.settings().keys():
        raise ValueError(f"a recording of {scheme.name} takes no {min(unknown)}")
    return replace(plan, schemes=[replace(scheme, **changes)])


def count_bursts(plan: Plan, chunks: Iterable[Samples]) -> Iterator[dict[str, Any]]:
    """A record for every frame that both ends sent for a point's count."""
    chains_at = lru_cache(2)(partial(Chains, plan))
    profile = chains_at(0).profile()
    receiver = UplinkReceiver(profile.waveform, profile.uplink_layout)
    reader = UplinkFormat(profile.uplink_layout)
    for reception in itertools.chain.from_iterable(map(receiver.feed, padded(chunks))):
        try:
            frame = reader.read(reception)
        except UnknownVersion:
            continue
        if not is_counted(frame) or (point := frame.orders["a"].point) >= len(plan.snrs):
            continue
        chains = chains_at(point)
        (counts,) = chains.count(frame, chains.decode(frame), None, {})
        yield {
            "sample": min(arrival.start for arrival in reception.arrivals.values()),
            "point": point,
            **{f"snr_{end}": round(snr, 1) for end, snr in frame.snrs.items()},
            **{f"frame_{end}": number for end, number in frame.numbers.items()},
            "bits": int(counts["rer"][1]),
            "errors": int(counts["rer"][0]),
        }
