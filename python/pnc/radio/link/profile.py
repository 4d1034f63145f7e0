"""What the three nodes must agree on, and the cycle that follows from it."""

import dataclasses
import os
import zlib
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._native import RelayPlan
from ...codes import (
    CODE_HELP,
    Code,
    RaCode,
    code_beside,
    make_code,
)
from ...codes.base import ARITHMETICS, MAX_ITERATIONS
from ...codes.matrix_settings import DESCRIBING_KEYS, MatrixSettings
from ...relaying.maps import NetworkMaps
from ...relaying.plans import DECODERS, RULES, relay_plan
from ...relaying.relay import PlannedDecoder
from ...support import checks
from ...support.files import StrPath
from ...support.settings import (
    check_choices,
    check_keys,
    derive,
    derived,
    kinds_of,
    name_setting,
    read_toml,
    setting,
    typed_values,
)
from ..ofdm.waveform import ROLES
from .cycle import MAX_OFFSET as MAX_OFFSET
from .cycle import Cycle
from .keys import read_key
from .phy.maps import maps_under
from .wire.rungs import Rung
from .wire.seals import Seal

PROTOCOLS = ("pnc", "three-slot", "four-slot", "hpnc")
TIMINGS = ("auto", "timed", "stream")
HEADER_CODE = RaCode(k=192, q=6)
MAX_LINK_N = 2**17
FIXING = ("modulations", "decoder", "code", "k", "q", *DESCRIBING_KEYS)
"""The settings of a link that does not adapt."""
_USUAL_CYCLE = 50_000
_SEARCH_TRANSFORM, _PREAMBLE = 2048, 512
_SHORTEST_SLACK = 1152
"""Samples of lead beyond a step, for what the radio or the virtual air holds back."""
DEVICE_PROFILES = {path.stem: path for path in Path(__file__).parents[1].glob("devices/*.toml")}


@dataclass(frozen=True, kw_only=True)
class Radio:
    """One node's hardware."""

    radio: str = setting("virtual", "The kind of radio.", ["virtual", "uhd", "soapy"])
    device: str = setting("", "Device arguments; for a virtual radio, the address of the air.")
    frequency: float | None = setting(None, "Carrier in Hz. Hardware does not start without it.")
    tx_gain: float = setting(0.0, "In dB.")
    rx_gain: float = setting(20.0, "In dB.")
    tx_antenna: str = setting("", "By default one that suits the frequency.")
    rx_antenna: str = setting("", "By default one that suits the frequency.")
    bandwidth: float | None = setting(None, "Of the filters in Hz; by default 1.5 times the rate.")
    channel: int = setting(0, "Of a radio that has several.")
    subdevice: str = setting("", "UHD's subdevice specification, or Soapy's frontend mapping.")
    clock_source: str = setting("", "Such as external; by default the radio's own.")
    stream_args: str = setting("", "For the driver, as KEY=VALUE pairs with commas between.")
    ppm: float = setting(0.0, "By how much this radio's crystal is fast; tuning makes up for it.")
    lo_offset: float = setting(0.0, "Moves the oscillator, and its leak, this many Hz aside.")
    timing: str = setting("auto", "Bursts with time stamps, or one gapless stream.", TIMINGS)

    def __post_init__(self) -> None:
        check_choices(self)
        checks.real("tx_gain", self.tx_gain, -100, 200)
        checks.real("rx_gain", self.rx_gain, -100, 200)
        checks.whole("channel", self.channel, 0, 63)
        checks.real("ppm", self.ppm, -1000, 1000)
        checks.real("lo_offset", self.lo_offset)
        for name in ("frequency", "bandwidth"):
            if getattr(self, name) is not None:
                checks.positive(name, getattr(self, name))
        if self.radio == "soapy" and self.timing == "timed":
            raise ValueError("GNU Radio's Soapy sink ignores time stamps: use timing = stream")

    @property
    def streams(self) -> bool:
        return self.timing == "stream" or self.radio == "soapy"

    @property
    def chosen_timing(self) -> str:
        return "stream" if self.streams else "timed"

    @property
    def device_keys(self) -> dict[str, str]:
        pairs = (pair.partition("=") for pair in self.device.split(","))
        return {key.strip(): value.strip() for key, _, value in pairs if key.strip()}

    @property
    def driver(self) -> str:
        """Such as plutosdr; empty unless it is a Soapy radio."""
        return self.device_keys.get("driver", "") if self.radio == "soapy" else ""


@dataclass(frozen=True, kw_only=True)
class Profile(MatrixSettings, Cycle):
    """The link. All three nodes need the same."""

    rate: float = setting(1e6, "Samples a second.")
    adaptive: bool = derived(
        "Choose the rates by SNR. Commands do unless you fix one; so does hpnc."
    )
    protocol: str = setting("pnc", "The ones with slots are the baselines.", PROTOCOLS)
    lambda1: float | None = setting(None, "For hpnc: shapes A's constellation; by default by SNR.")
    lambda2: float | None = setting(None, "For hpnc: shapes the relay's; by default by SNR.")
    modulations: str = name_setting("qpsk-bpsk", "A's and B's.")
    decoder: str = setting("full", "The relay's.", DECODERS)
    mapping: str = name_setting("adaptive", "The relay's: adaptive, distance, xor, or c1, c2, ...")
    rung: str = name_setting("", "Pins an adaptive link's uplink, such as to 'qpsk-bpsk 1/2'.")
    align: bool = setting(True, "Let an adaptive link put both ends on one grid where it can.")
    code: str = setting("ra", CODE_HELP)
    k: int | None = setting(None, "Information bits; by default 4096 for ra, or the recipe's.")
    q: int = setting(3, "Repetitions of an RA code.")
    iterations: int = setting(20, "The most iterations that a decoder may take.")
    arithmetic: str = setting(
        "auto", "Of the joint decoder; auto is fast where it can be.", ("auto", *ARITHMETICS)
    )
    carriers: int = derived("64, 128 or 256; by default 128 if the link adapts, and else 64.")
    prefix: int = setting(16, "Samples of cyclic prefix.")
    guard: float = setting(2e-4, "Seconds between slots, for radios to turn round.")
    lead: float = setting(0.02, "Seconds by which a burst reaches the radio early.")
    max_offset: float = derived("How far ends search for the carrier, in Hz; by default rate / 8.")
    arq: bool = setting(True, "Send frames again until they are acknowledged.")
    name: str = setting("", "Tells this link from others on its frequency.")
    key_file: str = setting("", "Only nodes with the same file are heard; for adaptive links.")

    def __post_init__(self) -> None:
        check_choices(self)
        derive(self, adaptive=self.protocol == "hpnc" or bool(self.rung))
        self._check_modulations()
        self._check_protocol()
        self._check_pins()
        derive(self, carriers=128 if self.adaptive else 64)
        self._check_cycle()
        checks.whole("iterations", self.iterations, 1, MAX_ITERATIONS)
        self._check_relay()
        self._check_identity()
        code = self.built_code
        if code.k < 512 or code.n > MAX_LINK_N:
            raise ValueError(f"over the air a code needs k >= 512 and n <= {MAX_LINK_N}: {code}")

    def _check_modulations(self) -> None:
        names = self.modulations
        if isinstance(names, tuple | list) and all(isinstance(name, str) for name in names):
            object.__setattr__(self, "modulations", "-".join(names).lower())
        elif not isinstance(names, str):
            raise ValueError(
                'a link takes its modulations by name, such as "qpsk-bpsk"; '
                "the slot blocks carry constellations of your own"
            )

    def _check_pins(self) -> None:
        if self.rung and not self.adaptive:
            raise ValueError("rung pins an adaptive link; a fixed one has modulations and a code")
        for pin in self.pins:
            if pin.layer and self.protocol != "hpnc":
                raise ValueError(f"the rung {pin} has layers, which need the protocol hpnc")
            if pin.is_paired and self.protocol not in ("pnc", "hpnc"):
                raise ValueError(f"the rung {pin} is for both ends at once, unlike {self.protocol}")

    def _check_relay(self) -> None:
        if self.arithmetic == "fast" and self.decoder == "three-state":
            raise ValueError("the fast arithmetic has no three-state messages")
        if not self.adaptive:
            plan = relay_plan(self.modulations, self.mapping, self.decoder)
            if self.arithmetic == "fast":
                self.joint_decoder(plan)
        elif self.pins and self.pins[0].is_paired:
            maps_under(self.mapping, self.pins[0].modulations)
        elif self.mapping not in (*RULES, "xor"):
            raise ValueError(
                f"on an adaptive link the mapping is {', '.join(RULES)} or xor, not "
                f"{self.mapping!r}; a map's name needs a rung that pins both ends' constellations"
            )

    def _check_identity(self) -> None:
        if not isinstance(self.name, str) or not self.name.isprintable() or len(self.name) > 200:
            raise ValueError(f"name must be a line of up to 200 characters, not {self.name!r:.40}")
        if not isinstance(self.key_file, str | os.PathLike | None):
            raise ValueError("key_file must be a file's path, and not the key itself")
        object.__setattr__(self, "key_file", os.fspath(self.key_file or ""))
        if self.key_file and not self.adaptive:
            raise ValueError("a fixed link's frames have no room for a key; use an adaptive link")
        self.seal()

    def seal(self) -> Seal:
        """It reads the key anew, so that no profile holds it."""
        return Seal(self.name, read_key(self.key_file) if self.key_file else b"")

    @cached_property
    def pins(self) -> list[Rung]:
        """From `rung`: none, one for both ends at once, or A's and B's."""
        if not isinstance(self.rung, str):
            raise ValueError(f'rung must be a name such as "qpsk-bpsk 1/2", not {self.rung!r:.40}')
        pins = [Rung.named(name, self.lambda1) for name in self.rung.split(",") if self.rung]
        if len(pins) > 2 or (len(pins) == 2 and any(pin.is_paired for pin in pins)):
            raise ValueError("rung takes one name, or A's and B's with a comma between")
        return pins * 2 if len(pins) == 1 and not pins[0].is_paired else pins

    def _check_protocol(self) -> None:
        fixed = [key for key in FIXING if getattr(self, key) != getattr(Profile, key)]
        if self.protocol != "hpnc" and "decoder" in fixed:
            # Any of the relay's plans can take the shared slots of an adaptive link too.
            fixed.remove("decoder")
        if self.protocol == "hpnc" and (fixed or not self.adaptive):
            cause = f"takes no {fixed[0]}" if fixed else "must be adaptive"
            raise ValueError(f"hpnc chooses its own constellations and codes, so it {cause}")
        if self.adaptive and fixed:
            raise ValueError(f"an adaptive link chooses its own rates, so it takes no {fixed[0]}")
        for name in (name for name in ("lambda1", "lambda2") if getattr(self, name) is not None):
            if self.protocol != "hpnc":
                raise ValueError(f"{name} shapes the layers of hpnc; {self.protocol} has none")
            # At 0.5 points of the two layers coincide.
            checks.real(name, getattr(self, name), 0.6, 10)

    def joint_decoder(self, plan: RelayPlan) -> PlannedDecoder:
        """Of a fixed link."""
        make = partial(PlannedDecoder, self.built_code, plan, self.iterations)
        if self.arithmetic != "auto":
            return make(arithmetic=self.arithmetic)
        try:
            return make(arithmetic="fast")
        except ValueError:
            return make()

    @cached_property
    def built_code(self) -> Code:
        return make_code(self.code, self.k, self.q, **self.matrix_options())

    @cached_property
    def maps(self) -> NetworkMaps:
        return NetworkMaps(self.modulations)

    @cached_property
    def fingerprint(self) -> int:
        """16 bits that differ between profiles that cannot work together."""
        if self.adaptive:
            lambdas = [float(value or 0) for value in (self.lambda1, self.lambda2)]
            return zlib.crc32(f"{lambdas} {self.guard_samples} {self.arq:d}".encode()) & 0xFFFF
        probe = self.built_code.encode(np.arange(self.built_code.k) % 3 % 2).tobytes()
        agreed = f"{self.protocol} {self.modulations.lower()} {self.cycle} {self.arq:d}"
        return zlib.crc32(agreed.encode() + probe + self.name.encode()) & 0xFFFF

    def words(self, end: str) -> int:
        return self.maps.bits_a if end == "a" else self.maps.bits_b

    def downlink_segments(self, words: int | None = None) -> list[int]:
        """Header and codewords; by default as many as the slot holds."""
        if words is None:
            both = self.maps.bits_a + self.maps.bits_b
            words = both if self.protocol == "four-slot" else self.maps.streams
        return [HEADER_CODE.n, *[self.built_code.n] * words]

    @property
    def downlink_samples(self) -> int:
        return self.waveform.burst_length("relay", self.downlink_segments())

    @property
    def uplink_samples(self) -> int:
        return self.waveform.burst_length("a", [self.built_code.n])

    @property
    def shares_slot(self) -> bool:
        return self.protocol == "pnc"

    @cached_property
    def cycle(self) -> int:
        """In samples. The cycles of an adaptive link vary, and this is a usual one under load."""
        return _USUAL_CYCLE if self.adaptive else super().cycle

    @cached_property
    def step(self) -> int:
        """The samples that a node works on at a time. Few give a short latency."""
        if not self.adaptive:
            return super().step
        preamble = _PREAMBLE // self.carriers * self.waveform.symbol_length
        return (_SEARCH_TRANSFORM - preamble) // 32 * 32

    @property
    def _least_lead(self) -> int:
        return self.step + _SHORTEST_SLACK if self.adaptive else super()._least_lead

    def settings(self) -> dict[str, Any]:
        return dataclasses.asdict(self)


def load_profile(
    path: StrPath | None, role: str = "relay", **overrides: Any
) -> tuple[Profile, Radio]:
    """From a TOML file, in which the tables [a], [b] and [relay] hold one node's radio keys.

    In place of a file, `path` may name a device: b200, n210, pluto, limesdr or bladerf2. With
    `adaptive=None` the link adapts unless the file or an override fixes its modulations or code.
    """
    link_keys, radio_keys = kinds_of(Profile), kinds_of(Radio)
    values: dict[str, Any] = {}
    if path:
        if not Path(path).is_file():
            path = DEVICE_PROFILES.get(str(path).lower(), path)
        table = read_toml(path)
        try:
            table = check_keys(table, [*link_keys, *radio_keys, *ROLES])
            own = {each: typed_values(Radio, table.pop(each, {})) for each in ROLES}[role]
            for settings, keys in ((Profile, link_keys), (Radio, radio_keys)):
                values |= typed_values(settings, {k: v for k, v in table.items() if k in keys})
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        values |= own
        if "code" in values:
            values["code"] = code_beside(path, values["code"])
        if values.get("key_file"):
            values["key_file"] = Path(path).parent / values["key_file"]
    overrides = check_keys(overrides, [*link_keys, *radio_keys])
    if overrides.get("adaptive", False) is None:
        given = values | overrides
        is_fixed = bool(given.keys() & {*FIXING}) and not given.get("rung")
        overrides["adaptive"] = values.get("adaptive", not is_fixed)
    values |= overrides
    radio = Radio(**{key: values.pop(key) for key in radio_keys if key in values})
    return Profile(**values), radio
