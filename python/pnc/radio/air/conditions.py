"""What the virtual air does to the signals."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from ...signals.channel import check_snr
from ...support import checks
from ...support.settings import check_choices, setting
from ..ofdm.waveform import ROLES

# Delays in ns and powers in dB, from 3GPP TS 36.101, annex B.2.1.
MULTIPATH = {
    "epa": ([0, 30, 70, 90, 110, 190, 410], [0, -1, -2, -3, -8, -17.2, -20.8]),
    "eva": (
        [0, 30, 150, 310, 370, 710, 1090, 1730, 2510],
        [0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9],
    ),
    "etu": ([0, 50, 120, 200, 230, 500, 1600, 2300, 5000], [-1, -1, -1, 0, 0, 0, -3, -5, -7]),
}

# Our estimates of typical levels, not measurements.
PRESETS: dict[str, dict[str, Any]] = {
    "none": {},
    "pluto": {
        **{"crystals": "20,-15,5", "dc": -10.0, "carrier_leak": -35.0, "linewidth": 10.0},
        **{"iq_gain": 0.1, "iq_phase": 1.0, "adc_bits": 12, "latency": 0.06},
    },
    "usrp": {
        **{"crystals": "2,-1.5,0.5", "dc": -25.0, "carrier_leak": -45.0},
        **{"iq_gain": 0.05, "iq_phase": 0.3, "adc_bits": 12, "ramp": 2e-5},
    },
}

_LIMITS = {
    **{"carrier_offset": 1e6, "clock_offset": 200, "linewidth": 1e4, "doppler": 1e3, "latency": 1},
    **{"drop": 1, "burst_length": 10, "iq_gain": 10, "iq_phase": 45, "ramp": 0.01, "gain_step": 60},
    **{"wander": 1e4, "pll_noise": 45, "phase_jump": 360},
}


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """Each radio and link draws its offsets and its latency up to these limits. Levels are in dB
    against the strongest signal at each receiver, and None is none.

    Each transmitter and each receiver has an oscillator of its own, whose phase moves all the time:
    by `linewidth`, or with `shared_reference` by `wander` and `pll_noise`, without any offsets.
    With `theta` the reference is perfect, and each link has one path of whole samples.
    """

    snr_a: float = setting(10.0, "Per data carrier, between A and the relay.")
    snr_b: float = setting(4.0, "Per data carrier, between B and the relay.")
    theta: float | None = setting(
        None, "Holds the phase of h_b / h_a: a flat channel, and radios on one reference."
    )
    preset: str = setting(
        "none", "Typical levels for the settings that you leave alone.", [*PRESETS]
    )
    carrier_offset: float = setting(5e3, "Of each radio, in Hz.")
    clock_offset: float = setting(2.0, "Of each radio, in ppm.")
    crystals: str = setting("", "Exact errors of A, B and the relay in ppm, as 25,-25,0, for both.")
    carrier: float = setting(2.45e9, "In Hz; it turns the crystals' errors into carrier offsets.")
    linewidth: float = setting(2.0, "Phase noise of each oscillator that runs free, in Hz.")
    shared_reference: bool = setting(False, "The radios are locked to one 10 MHz reference.")
    wander: float = setting(1.0, "Degrees RMS that each locked oscillator walks in a second.")
    pll_noise: float = setting(0.4, "Degrees RMS of fast phase noise in each locked oscillator.")
    phase_jump: float = setting(0.0, "By so many degrees the phase of B's transmitter jumps.")
    jump_period: float = setting(2.0, "Seconds between those jumps.")
    paths: int = setting(3, "Per link, each 4 dB below the one before; 1 is a flat channel.")
    multipath: str = setting("paths", "Or one of LTE's delay profiles.", ["paths", *MULTIPATH])
    doppler: float = setting(0.0, "Rayleigh fading of every path, in Hz; 0 is none.")
    latency: float = setting(0.03, "Unknown transmit latency of a streaming radio, in seconds.")
    drop: float = setting(0.0, "The share of bursts that vanish.")
    tone: float | None = setting(None, "Level of a tone at every receiver.")
    tone_frequency: float = setting(110e3, "In Hz from the receiver's carrier.")
    bursts: float | None = setting(None, "Level of bursts of white noise at every receiver.")
    burst_length: float = setting(5e-4, "In seconds.")
    burst_period: float = setting(0.02, "In seconds.")
    dc: float | None = setting(None, "Level of each receiver's DC offset.")
    carrier_leak: float | None = setting(None, "Of each transmitter, in dB against its bursts.")
    iq_gain: float = setting(0.0, "Imbalance of each receiver, in dB.")
    iq_phase: float = setting(0.0, "Imbalance of each receiver, in degrees.")
    headroom: float | None = setting(None, "Level at which receivers clip; 20 with adc_bits.")
    adc_bits: int = setting(0, "Of each receiver; 0 is no rounding.")
    backoff: float | None = setting(None, "Amplifiers saturate this many dB above a burst's power.")
    ramp: float = setting(0.0, "Seconds in which a transmitter comes up at a burst's start.")
    gain_step: float = setting(
        0.0, "By so many dB each receiver's gain jumps, up and down in turn."
    )
    gain_period: float = setting(0.5, "Seconds between those jumps.")
    lost_samples: int = setting(0, "So many received samples vanish at a time, without a tag.")
    lost_period: float = setting(2.0, "Seconds between those losses.")
    lost_at: str = setting("a", "The node that loses them.", ROLES)
    seed: int = setting(0, "Seed of all randomness.")

    def __post_init__(self) -> None:
        check_choices(self)
        for field in dataclasses.fields(self):
            if field.name in PRESETS[self.preset] and getattr(self, field.name) == field.default:
                object.__setattr__(self, field.name, PRESETS[self.preset][field.name])
        check_snr("snr_a", self.snr_a)
        check_snr("snr_b", self.snr_b)
        for name, most in (("paths", 6), ("adc_bits", 24), ("lost_samples", 2**24)):
            checks.whole(name, getattr(self, name), name == "paths", most)
        checks.seed(self.seed)
        for name, limit in _LIMITS.items():
            checks.real(name, getattr(self, name), 0, limit)
        for name in ("burst_period", "gain_period", "lost_period", "jump_period"):
            checks.real(name, getattr(self, name), 1e-4, 1e6)
        for name in ("tone", "bursts", "dc", "carrier_leak", "headroom", "backoff"):
            if getattr(self, name) is not None:
                checks.real(name, getattr(self, name), -120, 120)
        checks.real("tone_frequency", self.tone_frequency)
        checks.real("carrier", self.carrier, 0, 1e11)
        self.crystal_errors()
        if self.theta is not None:
            checks.real("theta", self.theta)
            if self.doppler or self.multipath != "paths":
                cause = "doppler" if self.doppler else "multipath"
                raise ValueError(f"theta holds one flat channel, so it cannot go with {cause}")

    def crystal_errors(self) -> dict[str, float]:
        """In ppm, by role; empty if the radios draw their own."""
        try:
            errors = [float(part) for part in self.crystals.split(",")] if self.crystals else []
            checked = [checks.real("crystals", error, -200, 200) for error in errors]
            return dict(zip(ROLES, checked, strict=bool(errors)))
        except (ValueError, AttributeError):
            raise ValueError(
                f"crystals must be three numbers up to 200, such as 25,-25,0, not {self.crystals!r}"
            ) from None
