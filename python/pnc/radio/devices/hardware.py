"""The sources and sinks of real radios. None of this has been tried on a physical one."""

import ctypes
import ctypes.util
from typing import Any

from ..clock import LENGTH
from ..link.profile import Radio

_SOAPY_TX, _SOAPY_RX = 0, 1


def open_hardware(radio: Radio, rate: float) -> tuple[Any, Any]:
    if radio.frequency is None:
        raise ValueError(
            "a real radio needs an explicit --frequency, in a band where you may transmit"
        )
    try:
        return (_open_uhd if radio.radio == "uhd" else _open_soapy)(radio, rate)
    except (RuntimeError, LookupError) as error:
        cause = " ".join(str(error).split())
        raise ValueError(
            f"cannot open the {radio.radio} device {radio.device!r}: {cause}"
        ) from None


def _check_tuning(radio: Radio, rate: float, actual_rate: float, actual_frequency: float) -> None:
    """Drivers take the nearest value that they can, and go on."""
    if abs(actual_rate / rate - 1) > 1e-6:
        raise ValueError(f"the radio cannot run at {rate:g} samples a second, only {actual_rate:g}")
    if radio.frequency is None or abs(actual_frequency - radio.frequency) > 1e3:
        raise ValueError(
            f"the radio cannot tune to {radio.frequency} Hz, only {actual_frequency:g}"
        )


def _open_uhd(radio: Radio, rate: float) -> tuple[Any, Any]:
    from gnuradio import uhd

    stream = uhd.stream_args(cpu_format="fc32", channels=[0])
    source = uhd.usrp_source(radio.device, stream)
    sink = uhd.usrp_sink(radio.device, stream, "" if radio.streams else LENGTH)
    for block, gain, antenna in (
        (source, radio.rx_gain, radio.rx_antenna),
        (sink, radio.tx_gain, radio.tx_antenna),
    ):
        block.set_samp_rate(rate)
        block.set_center_freq(radio.frequency, 0)
        block.set_gain(gain, 0)
        if antenna:
            block.set_antenna(antenna, 0)
        _check_tuning(radio, rate, block.get_samp_rate(), block.get_center_freq(0))
    return source, sink


def is_full_duplex(device: str) -> bool:
    """gr-soapy cannot tell, so this asks the SoapySDR library that it has loaded."""
    library = ctypes.CDLL(ctypes.util.find_library("SoapySDR"))
    library.SoapySDRDevice_makeStrArgs.restype = ctypes.c_void_p
    library.SoapySDRDevice_lastError.restype = ctypes.c_char_p
    library.SoapySDRDevice_getFullDuplex.restype = ctypes.c_bool
    handle = ctypes.c_void_p(library.SoapySDRDevice_makeStrArgs(device.encode()))
    if not handle:
        raise RuntimeError(library.SoapySDRDevice_lastError().decode(errors="replace"))
    try:
        return all(
            library.SoapySDRDevice_getNumChannels(handle, direction)
            and library.SoapySDRDevice_getFullDuplex(handle, direction, ctypes.c_size_t(0))
            for direction in (_SOAPY_TX, _SOAPY_RX)
        )
    finally:
        library.SoapySDRDevice_unmake(handle)


def _open_soapy(radio: Radio, rate: float) -> tuple[Any, Any]:
    from gnuradio import soapy

    if "driver=" not in radio.device:
        raise ValueError("a Soapy device needs its driver, as in --device driver=plutosdr")
    if not is_full_duplex(radio.device):
        raise ValueError(
            f"{radio.device!r} cannot transmit and receive at once, which a radio without time "
            "stamps must do to keep time"
        )
    source, sink = soapy.source(radio.device, "fc32", 1), soapy.sink(radio.device, "fc32", 1)
    for block, gain, antenna in (
        (source, radio.rx_gain, radio.rx_antenna),
        (sink, radio.tx_gain, radio.tx_antenna),
    ):
        block.set_sample_rate(0, rate)
        block.set_frequency(0, radio.frequency)
        if block.has_gain_mode(0):
            block.set_gain_mode(0, False)
        block.set_gain(0, gain)
        if antenna:
            block.set_antenna(0, antenna)
        _check_tuning(radio, rate, block.get_sample_rate(0), block.get_frequency(0))
    return source, sink
