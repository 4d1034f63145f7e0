"""Pluto, LimeSDR, bladeRF and others, through gr-soapy."""

import ctypes
import sys
from dataclasses import replace
from functools import partial
from typing import Any

import pmt
from gnuradio import blocks, gr, soapy

from ..blocks.real_radio import RealSink
from ..link.profile import Radio
from ..link.station import log
from .chain import REFERENCE_SENSOR, Chain, Knob, NoDevice, Ranges, Switch

_SOAPY_TX, _SOAPY_RX = 0, 1
_HELD_BACK = {"plutosdr": 4095}


class _Kwargs(ctypes.Structure):
    _fields_ = (
        ("size", ctypes.c_size_t),
        ("keys", ctypes.POINTER(ctypes.c_char_p)),
        ("values", ctypes.POINTER(ctypes.c_char_p)),
    )


def _library() -> ctypes.CDLL:
    """The SoapySDR that gr-soapy has loaded, for what gr-soapy cannot tell."""
    return ctypes.CDLL(sys.modules[soapy.source.__module__].__file__)


def version() -> str:
    library = _library()
    library.SoapySDR_getLibVersion.restype = ctypes.c_char_p
    return str(library.SoapySDR_getLibVersion().decode())


def installed_drivers() -> set[str]:
    """Once a device has been asked for, which loads the modules. It looks for no device."""
    library, count = _library(), ctypes.c_size_t()
    library.SoapySDR_listModules.restype = ctypes.POINTER(ctypes.c_char_p)
    library.SoapySDR_getLoaderResult.restype = _Kwargs
    paths, drivers = library.SoapySDR_listModules(ctypes.byref(count)), set[str]()
    for path in paths[: count.value]:
        loaded = library.SoapySDR_getLoaderResult(path)
        drivers.update(name.decode() for name in loaded.keys[: loaded.size])
        library.SoapySDRKwargs_clear(ctypes.byref(loaded))
    library.SoapySDRStrings_clear(ctypes.byref(paths), count)
    return drivers


def is_full_duplex(device: str) -> bool:
    library = _library()
    library.SoapySDRDevice_makeStrArgs.restype = ctypes.c_void_p
    library.SoapySDRDevice_lastError.restype = ctypes.c_char_p
    library.SoapySDRDevice_getFullDuplex.restype = ctypes.c_bool
    handle = ctypes.c_void_p(library.SoapySDRDevice_makeStrArgs(device.encode()))
    if not handle:
        raise NoDevice(library.SoapySDRDevice_lastError().decode(errors="replace"))
    try:
        return all(
            library.SoapySDRDevice_getNumChannels(handle, direction)
            and library.SoapySDRDevice_getFullDuplex(handle, direction, ctypes.c_size_t(0))
            for direction in (_SOAPY_TX, _SOAPY_RX)
        )
    finally:
        library.SoapySDRDevice_unmake(handle)


def open_chains(radio: Radio) -> tuple[Chain, Chain]:
    if "driver=" not in radio.device:
        raise ValueError("a Soapy device needs its driver, as in --device driver=plutosdr")
    if radio.driver == "plutosdr" and "serial" in radio.device_keys:
        log.warning(
            "a Pluto's driver ignores serial, and takes the first that it finds; "
            "give the uri that SoapySDRUtil --find shows, such as uri=usb:1.4.5"
        )
    if not is_full_duplex(radio.device):
        raise ValueError(
            f"{radio.device!r} cannot transmit and receive at once, which a radio without time "
            "stamps must do to keep time"
        )
    # gr-soapy opens channels from 0 on.
    arguments = radio.device, "fc32", radio.channel + 1, "", radio.stream_args, [""], [""]
    source, sink = soapy.source(*arguments), soapy.sink(*arguments)
    RealSink("stream", _HELD_BACK.get(radio.driver, 0)).mark(sink)
    # It stays silent, but lets one flowgraph serve USRPs and these radios.
    sink.message_port_register_out(pmt.intern("async_msgs"))
    if source.has_dc_offset_mode(radio.channel):
        source.set_dc_offset_mode(radio.channel, True)
    if source.has_gain_mode(radio.channel):
        source.set_gain_mode(radio.channel, False)
    for silent in range(radio.channel):
        sink.set_gain(silent, sink.get_gain_range(silent).minimum())
    ports = (
        (_last_output(source, radio.channel), _last_input(sink, radio.channel))
        if radio.channel
        else (source, sink)
    )
    return _chain(source, ports[0], radio), _chain(sink, ports[1], radio)


def _last_output(source: Any, channel: int) -> gr.hier_block2:
    size = gr.sizeof_gr_complex
    outer = gr.hier_block2("soapy_source", gr.io_signature(0, 0, 0), gr.io_signature(1, 1, size))
    outer.connect((source, channel), outer)
    for port in range(channel):
        outer.connect((source, port), blocks.null_sink(size))
    return outer


def _last_input(sink: Any, channel: int) -> gr.hier_block2:
    size = gr.sizeof_gr_complex
    outer = gr.hier_block2("soapy_sink", gr.io_signature(1, 1, size), gr.io_signature(0, 0, 0))
    outer.connect(outer, (sink, channel))
    outer.message_port_register_hier_out("async_msgs")
    outer.msg_connect(sink, "async_msgs", outer, "async_msgs")
    for port in range(channel):
        outer.connect(outer, blocks.multiply_const_cc(0), (sink, port))
    return outer


def _chain(block: Any, port: Any, radio: Radio) -> Chain:
    def of(method: str) -> Any:
        return partial(getattr(block, method), radio.channel)

    def tune(frequency: float) -> None:
        if not radio.lo_offset:
            of("set_frequency")(frequency)
        elif "BB" not in of("list_frequencies")():
            raise ValueError("this radio has no digital mixer, so lo_offset must be 0")
        else:
            # LimeSuite ignores SoapySDR's tuning argument OFFSET.
            of("set_frequency")("RF", frequency + radio.lo_offset)
            of("set_frequency")("BB", -radio.lo_offset)

    def tuned() -> float:
        if radio.lo_offset and "BB" in of("list_frequencies")():
            # Once the two are tuned apart, LimeSuite gives the oscillator's as the whole.
            return float(of("get_frequency")("RF") + of("get_frequency")("BB"))
        return float(of("get_frequency")())

    def knob(name: str, unit: str = "Hz") -> Knob:
        def ranges() -> Ranges:
            found = of(f"get_{name}_range")()
            return [(r.minimum(), r.maximum()) for r in (found if name != "gain" else [found])]

        return Knob(ranges, of(f"set_{name}"), of(f"get_{name}"), unit)

    def is_locked() -> bool:
        has_sensor = REFERENCE_SENSOR in block.list_sensors()
        return not has_sensor or block.read_sensor(REFERENCE_SENSOR) in (True, "true")

    if radio.subdevice:
        block.set_frontend_mapping(radio.subdevice)
    return Chain(
        port,
        knob("sample_rate", "samples a second"),
        replace(knob("frequency"), write=tune, read=tuned),
        knob("gain", "dB"),
        knob("bandwidth"),
        Switch(of("list_antennas")(), of("set_antenna"), of("get_antenna")),
        Switch(block.list_clock_sources(), block.set_clock_source, block.get_clock_source),
        block,
        is_locked,
    )
