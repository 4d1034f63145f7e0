"""Opening a real radio. None of this has been tried on a physical one."""

import importlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ...support import checks
from ..link.profile import Radio
from .chain import Chain, Knob

_BUFFERED_SECONDS = 0.1


@contextmanager
def _explained(radio: Radio) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, LookupError, ValueError) as error:
        cause = " ".join(str(error).split())
        raise ValueError(
            f"cannot open the {radio.radio} device {radio.device!r}: {cause}"
        ) from None


def open_chains(radio: Radio) -> dict[str, Chain]:
    """The receiver "rx" and the transmitter "tx", as they booted."""
    checks.choice("real radio", radio.radio, ("uhd", "soapy"))
    with _explained(radio):
        driver = importlib.import_module(f"{__package__}.{radio.radio}")
        return dict(zip(("rx", "tx"), driver.open_chains(radio), strict=True))


def set_up(chain: Chain, side: str, radio: Radio, rate: float, frequency: float) -> None:
    """Checks each setting against the radio's range, sets it, and reads it back. The tolerances
    allow for drivers that truncate."""
    with _explained(radio):
        # Some radios boot loud, and their oscillator leaks as soon as it is tuned.
        if limits := chain.gain.limits:
            chain.gain.write(limits[0])
        if radio.clock_source:
            chain.clock_source.set("clock_source", radio.clock_source)
        # A B200's range of rates follows its master clock, which follows the rate.
        if radio.radio != "uhd":
            chain.rate.check("rate", rate)
        chain.rate.set("rate", rate, 2 + 5e-6 * rate)
        chain.frequency.check("frequency", frequency)
        chain.frequency.set("frequency", frequency / (1 + radio.ppm * 1e-6), 1e3)
        antenna = getattr(radio, f"{side}_antenna") or _antenna(
            chain.antenna.names, side, frequency
        )
        if antenna:
            chain.antenna.set(f"{side}_antenna", antenna)
        if radio.bandwidth:
            chain.bandwidth.check("bandwidth", radio.bandwidth)
            chain.bandwidth.set("bandwidth", radio.bandwidth, radio.bandwidth / 4)
        else:
            _narrow(chain.bandwidth, 1.5 * rate + 2 * abs(radio.lo_offset))
        # The range of gains can depend on the frequency.
        chain.gain.check(f"{side}_gain", gain := getattr(radio, f"{side}_gain"))
        chain.gain.set(f"{side}_gain", gain, 1)


def _antenna(names: Sequence[str], side: str, frequency: float) -> str | None:
    """LimeSDRs have a port for each band. A USRP receives on RX2 while TX/RX transmits."""
    if side == "rx":
        preferred = ["Auto", "LNAH" if frequency >= 1.5e9 else "LNAL", "LNAW", "RX2"]
    else:
        preferred = ["Auto", "BAND2" if frequency >= 2e9 else "BAND1", "TX/RX"]
    return next((name for name in preferred if name in names), None)


def _narrow(bandwidth: Knob, least: float) -> None:
    if wide_enough := [max(low, least) for low, high in bandwidth.ranges() if high >= least]:
        bandwidth.write(min(wide_enough))


class Hardware:
    """A real radio, checked and tuned. `source` and `sink` are GNU Radio's own blocks for it.

    The other arguments are the fields of `Radio`. Nothing is transmitted before the sink starts,
    and a setting that the radio cannot take is a ValueError that gives the range. `timing` is
    the one that a `radio_node` or a `SlotClock` needs on it.
    """

    def __init__(self, rate: float = 1e6, **settings: Any) -> None:
        radio = Radio(**settings)
        if radio.frequency is None:
            raise ValueError(
                "a real radio needs an explicit --frequency, in a band where you may transmit"
            )
        chains = open_chains(radio)
        for side, chain in chains.items():
            set_up(chain, side, radio, checks.positive("rate", rate), radio.frequency)
        self.timing = "stream" if radio.streams else "timed"
        self.source, self.sink = chains["rx"].block, chains["tx"].block
        self.source.set_min_output_buffer(0, round(_BUFFERED_SECONDS * rate))


def hardware_source(hardware: Hardware) -> Any:
    return checks.instance("hardware", hardware, Hardware).source


def hardware_sink(hardware: Hardware) -> Any:
    return checks.instance("hardware", hardware, Hardware).sink


def open_hardware(radio: Radio, rate: float) -> tuple[Any, Any]:
    hardware = Hardware(rate, **vars(radio))
    return hardware.source, hardware.sink


def is_full_duplex(device: str) -> bool:
    """Of a Soapy device."""
    return importlib.import_module(f"{__package__}.soapy").is_full_duplex(device)
