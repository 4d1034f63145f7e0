"""Opening a real radio. None of this has been tried on a physical one."""

import importlib
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from types import ModuleType
from typing import Any

from ...support import checks
from ...support.settings import check_keys
from ..link.profile import Radio
from ..link.station import log
from .chain import Chain, Knob
from .cures import cure_for

_BUFFERED_SECONDS = 0.1
_LOCKING_SECONDS = 3
"""A radio's PLL needs a while after the reference has been chosen."""
_CHANGEABLE = ("frequency", "ppm", "tx_gain", "rx_gain", "bandwidth")


@contextmanager
def _explained(radio: Radio) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, LookupError, ValueError, OSError) as error:
        cause = " ".join(str(error).split())
        if cure := cure_for(radio, error):
            cause = f"{cause.partition(' ----')[0].rstrip('.!')}. {cure}"
        raise ValueError(
            f"cannot open the {radio.radio} device {radio.device!r}: {cause}"
        ) from None


def driver_of(radio: Radio) -> ModuleType:
    """Ours for gr-uhd or gr-soapy, of which a system may have only one."""
    return importlib.import_module(f"{__package__}.{radio.radio}")


def open_chains(radio: Radio) -> dict[str, Chain]:
    """The receiver "rx" and the transmitter "tx", as they booted."""
    checks.choice("real radio", radio.radio, ("uhd", "soapy"))
    with _explained(radio):
        return dict(zip(("rx", "tx"), driver_of(radio).open_chains(radio), strict=True))


def set_up(chain: Chain, side: str, radio: Radio, rate: float, frequency: float) -> None:
    """Checks each setting against the radio's range, sets it, and reads it back. The tolerances
    allow for drivers that truncate."""
    with _explained(radio):
        # Some radios boot loud, and their oscillator leaks as soon as it is tuned.
        if limits := chain.gain.limits:
            chain.gain.write(limits[0])
        if radio.clock_source:
            chain.clock_source.set("clock_source", radio.clock_source)
            _await_lock(chain, radio.clock_source)
        # A B200's range of rates follows its master clock, which follows the rate.
        if radio.radio != "uhd":
            chain.rate.check("rate", rate)
        chain.rate.set("rate", rate, 2 + 5e-6 * rate)
        _tune(chain, side, radio, frequency)
        _filter(chain, radio, rate)
        # The range of gains can depend on the frequency.
        _amplify(chain, side, radio)


def _await_lock(chain: Chain, source: str) -> None:
    """Choosing an external reference succeeds without a cable."""
    deadline = time.monotonic() + _LOCKING_SECONDS
    while source.lower() != "internal" and not chain.is_locked():
        if time.monotonic() > deadline:
            raise ValueError(
                f"it does not lock to the clock_source {source!r}. Connect a 10 MHz reference to "
                "its REF IN, or leave clock_source out"
            )
        time.sleep(0.05)


def _tune(chain: Chain, side: str, radio: Radio, frequency: float) -> None:
    chain.frequency.check("frequency", frequency)
    chain.frequency.set("frequency", frequency / (1 + radio.ppm * 1e-6), 1e3)
    antenna = getattr(radio, f"{side}_antenna") or _antenna(chain.antenna.names, side, frequency)
    if antenna:
        chain.antenna.set(f"{side}_antenna", antenna)


def _filter(chain: Chain, radio: Radio, rate: float) -> None:
    if radio.bandwidth:
        chain.bandwidth.check("bandwidth", radio.bandwidth)
        chain.bandwidth.set("bandwidth", radio.bandwidth, radio.bandwidth / 4)
    else:
        _narrow(chain.bandwidth, 1.5 * rate + 2 * abs(radio.lo_offset))


def _amplify(chain: Chain, side: str, radio: Radio) -> None:
    gain = getattr(radio, f"{side}_gain")
    chain.gain.check(f"{side}_gain", gain)
    chain.gain.set(f"{side}_gain", gain, 1)


def rehearsed(chain: Chain, radio: Radio) -> Any:
    """Its block, after one start and stop. An error in a flowgraph's own start, as from a busy
    radio, would hang the process. And a B200 calibrates as its first stream is made, which would
    make a node's first bursts late."""
    with _explained(radio):
        chain.driver_block.start()
        chain.driver_block.stop()
    return chain.block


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
    the one that a `radio_node` or a `SlotClock` needs on it, and `radio` has the present settings.
    """

    def __init__(self, rate: float = 1e6, **settings: Any) -> None:
        self.radio, self._rate = Radio(**settings), checks.positive("rate", rate)
        frequency = _frequency_of(self.radio)
        self._chains = open_chains(self.radio)
        for side, chain in self._chains.items():
            set_up(chain, side, self.radio, rate, frequency)
        self.timing = self.radio.chosen_timing

    @cached_property
    def source(self) -> Any:
        source = rehearsed(self._chains["rx"], self.radio)
        source.set_min_output_buffer(0, round(_BUFFERED_SECONDS * self._rate))
        return source

    @cached_property
    def sink(self) -> Any:
        return rehearsed(self._chains["tx"], self.radio)

    def read_backs(self) -> dict[str, dict[str, float | str]]:
        """What the driver says that the receiver "rx" and the transmitter "tx" are set to."""
        return {side: chain.read_backs() for side, chain in self._chains.items()}

    def change(self, **settings: Any) -> None:
        """Sets the frequency, ppm, gains or bandwidth, also while it runs. If the radio cannot take
        one, this raises, and all stay as they were."""
        changed = replace(self.radio, **check_keys(settings, _CHANGEABLE))
        _frequency_of(changed)
        try:
            self._apply(changed, self.radio)
        except (RuntimeError, ValueError):
            self._apply(self.radio, changed)
            raise
        self.radio = changed

    def follow(self, **settings: Any) -> None:
        """`change` for sliders and keys. It only logs what the radio cannot take."""
        try:
            self.change(**settings)
        except (RuntimeError, ValueError) as error:
            log.warning("%s; the radio stays as it was", error)

    def _apply(self, new: Radio, old: Radio) -> None:
        for side, chain in self._chains.items():
            is_retuned = (new.frequency, new.ppm) != (old.frequency, old.ppm)
            if is_retuned:
                _tune(chain, side, new, _frequency_of(new))
            if new.bandwidth != old.bandwidth:
                _filter(chain, new, self._rate)
            if is_retuned or getattr(new, f"{side}_gain") != getattr(old, f"{side}_gain"):
                _amplify(chain, side, new)


def _frequency_of(radio: Radio) -> float:
    if radio.frequency is None:
        raise ValueError(
            "a real radio needs an explicit --frequency, in a band where you may transmit"
        )
    return radio.frequency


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
