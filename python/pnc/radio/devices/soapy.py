"""Pluto, LimeSDR, bladeRF and others, through gr-soapy."""

import ctypes
import ctypes.util
from functools import partial
from typing import Any

from gnuradio import blocks, gr, soapy

from ..link.profile import Radio
from .chain import Chain, Knob, Ranges, Switch

_SOAPY_TX, _SOAPY_RX = 0, 1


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


def open_chains(radio: Radio) -> tuple[Chain, Chain]:
    if "driver=" not in radio.device:
        raise ValueError("a Soapy device needs its driver, as in --device driver=plutosdr")
    if not is_full_duplex(radio.device):
        raise ValueError(
            f"{radio.device!r} cannot transmit and receive at once, which a radio without time "
            "stamps must do to keep time"
        )
    # gr-soapy opens channels from 0 on.
    arguments = radio.device, "fc32", radio.channel + 1, "", radio.stream_args, [""], [""]
    source, sink = soapy.source(*arguments), soapy.sink(*arguments)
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

    def knob(name: str, unit: str = "Hz", write: Any = None) -> Knob:
        def ranges() -> Ranges:
            found = of(f"get_{name}_range")()
            return [(r.minimum(), r.maximum()) for r in (found if name != "gain" else [found])]

        return Knob(ranges, write or of(f"set_{name}"), of(f"get_{name}"), unit)

    if radio.subdevice:
        block.set_frontend_mapping(radio.subdevice)
    return Chain(
        port,
        knob("sample_rate", "samples a second"),
        knob("frequency", write=tune),
        knob("gain", "dB"),
        knob("bandwidth"),
        Switch(of("list_antennas")(), of("set_antenna"), of("get_antenna")),
        Switch(block.list_clock_sources(), block.set_clock_source, block.get_clock_source),
    )
