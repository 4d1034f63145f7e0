"""What a recording does not say of itself is tried out, until a burst passes its CRCs."""

import itertools
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..codes import LdpcCode
from .link.adaptive.framing import UplinkFraming
from .link.profile import Profile, load_profile
from .ofdm.detection import CHUNK, Correlator, History
from .offline import Record, decode_bursts, padded
from .recording import Recording
from .resampling import resampling_ratio
from .sample_files.raw import FORMATS, likely_format, rate_in_name

_SEARCHED_CHUNKS = 2**24 // CHUNK
"""Of a recording that gave nothing as it is. Each further guess reads so many at most."""
_ENOUGH_PEAKS = 9
_HARMLESS_OFFSET = 5e-4
"""In cycles a sample. Beyond it the search for preambles begins to miss some."""


@dataclass(frozen=True)
class Reading:
    """One way to read a recording."""

    recording: Recording
    profile: Profile

    def first_good_burst(self, most_chunks: int | None = None) -> Record | None:
        chunks = itertools.islice(self.recording.chunks(self.profile.rate), most_chunks)
        return next((each for each in decode_bursts(self.profile, chunks) if "words" in each), None)

    def changed(self, **changes: Any) -> "Reading":
        return Reading(replace(self.recording, **changes), self.profile)

    def carrier_offset(self) -> float:
        """In Hz, from the uplink's preambles at any offset up to the profile's; 0 without any."""
        profile = self.profile
        if profile.adaptive:
            preambles = [head.preamble() for head in UplinkFraming(profile).heads("a", "b")]
        else:
            preambles = [profile.waveform.preamble(end) for end in "ab"]
        history, search = History(CHUNK), Correlator(preambles, [0] * len(preambles))
        search.widen(profile.max_offset / profile.rate)
        offsets: list[float] = []
        for chunk in itertools.islice(
            padded(self.recording.chunks(profile.rate)), _SEARCHED_CHUNKS
        ):
            history.append(chunk)
            offsets += [peak.offset * profile.rate for peak in search.scan(history)]
            if len(offsets) >= _ENOUGH_PEAKS:
                break
        return statistics.median_low(offsets or [0])


def plain_readings(recording: Recording, path: str | None, flags: dict[str, Any]) -> list[Reading]:
    """With each rate and link that the recording, the profile and the flags leave open."""
    recordings = [recording]
    if recording.rate is None and (named := rate_in_name(recording.data)):
        recordings.insert(0, replace(recording, rate=named))
    readings: dict[tuple[float | None, Profile], Reading] = {}
    refusals = []
    for each in recordings:
        for settings in _link_settings(each, path, flags):
            try:
                profile = load_profile(path, **settings)[0]
                resampling_ratio(each.rate, profile.rate)
            except ValueError as error:
                refusals.append(error)
                continue
            for link in _with_either_positions(profile, settings):
                readings.setdefault((each.rate, link), Reading(each, link))
    if not readings:
        raise refusals[-1]
    return list(readings.values())


def _link_settings(
    recording: Recording, path: str | None, flags: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    # Earlier releases had only the exact arithmetic, and their recordings give the same words.
    stored: dict[str, Any] = {"arithmetic": "float"} | recording.settings
    settings = ({} if path else stored) | flags
    rates: list[dict[str, Any]] = [{}]
    if not (path or "rate" in flags or recording.states_link_rate or recording.rate is None):
        rates = [{"rate": recording.rate}, {"rate": Profile.rate}]
    for rate, kind in itertools.product(rates, ({}, {"adaptive": None})):
        yield kind | settings | rate


def _with_either_positions(profile: Profile, settings: dict[str, Any]) -> list[Profile]:
    """Earlier releases put the message of a matrix file elsewhere, and did not say so."""
    code = profile.built_code
    if "positions" in settings or not isinstance(code, LdpcCode) or code.positions != "auto":
        return [profile]
    return [profile, replace(profile, positions="triangular")]


def working_reading(plain: list[Reading]) -> Reading | None:
    for reading in plain:
        if burst := reading.first_good_burst():
            offset = statistics.mean(burst[key] for key in burst if key.startswith("offset_"))
            is_harmless = abs(offset) < _HARMLESS_OFFSET * reading.profile.rate
            return reading if is_harmless else reading.changed(offset=offset)
    others = _other_readings(plain)
    return next((each for each in others if each.first_good_burst(_SEARCHED_CHUNKS)), None)


def _other_readings(plain: list[Reading]) -> Iterator[Reading]:
    recording = plain[0].recording
    likely = likely_format(recording.blocks()) if recording.is_raw else None
    components = [recording.component]
    if likely and FORMATS[likely] != recording.component:
        components.insert(0, FORMATS[likely])
    for component, is_swapped, reading in itertools.product(components, (False, True), plain):
        other = reading.changed(component=component, is_swapped=is_swapped)
        if is_swapped or component != recording.component:
            yield other
        if offset := other.carrier_offset():
            yield other.changed(offset=offset)


def format_of(recording: Recording) -> str:
    """Of a raw one."""
    return next(name for name, component in FORMATS.items() if component == recording.component)


def differences(opened: Recording, reading: Reading) -> Iterator[str]:
    """What was found out, beyond what the recording says."""
    found = reading.recording
    if found.component != opened.component:
        yield f"the samples are {format_of(found)}"
    if found.rate != opened.rate:
        yield f"its name gives {found.rate:g} samples a second"
    if found.is_swapped:
        yield "I and Q are swapped"
    if found.offset:
        yield f"the carrier is {found.offset:.0f} Hz off"


def assumptions(plain: list[Reading]) -> Iterator[str]:
    """What was taken for granted with a recording that gave nothing, and how to say otherwise."""
    recording, profile = plain[-1].recording, plain[-1].profile
    if recording.is_raw:
        yield f"raw {format_of(recording)} samples (--format)"
    if recording.rate is None:
        yield f"{profile.rate:g} samples a second (--recording-rate)"
    if "pnc:profile" not in recording.metadata.get("global", {}):
        yield "the default link but for what was given (--profile, --adaptive and the other flags)"
    yield f"a carrier within {profile.max_offset:g} Hz (--max-offset)"
