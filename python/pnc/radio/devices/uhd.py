"""USRPs, through gr-uhd."""

from collections.abc import Callable
from functools import partial
from typing import Any

from gnuradio import uhd

from ..blocks.real_radio import RealSink
from ..clock import LENGTH
from ..link.profile import Radio
from .chain import REFERENCE_SENSOR, Chain, Knob, Ranges, Switch


def version() -> str:
    return str(uhd.get_version_string())


def open_chains(radio: Radio) -> tuple[Chain, Chain]:
    stream = uhd.stream_args(cpu_format="fc32", args=radio.stream_args, channels=[radio.channel])
    source = uhd.usrp_source(radio.device, stream)
    sink = uhd.usrp_sink(radio.device, stream, "" if radio.streams else LENGTH)
    RealSink(radio.chosen_timing).mark(sink)
    return _chain(source, radio), _chain(sink, radio)


def _chain(block: Any, radio: Radio) -> Chain:
    def tune(frequency: float) -> None:
        offset = [radio.lo_offset] if radio.lo_offset else []
        result = block.set_center_freq(uhd.tune_request(frequency, *offset), 0)
        if offset and abs(abs(result.actual_dsp_freq) - abs(radio.lo_offset)) > 1e5:
            raise ValueError(f"this radio cannot make an lo_offset of {radio.lo_offset:g} Hz")

    def knob(ranges: Callable[[], Any], write: Any, read: Any, unit: str = "Hz") -> Knob:
        def span() -> Ranges:
            return [(ranges().start(), ranges().stop())]

        return Knob(span, write, read, unit)

    def is_locked() -> bool:
        has_sensor = REFERENCE_SENSOR in block.get_mboard_sensor_names(0)
        return not has_sensor or block.get_mboard_sensor(REFERENCE_SENSOR, 0).to_bool()

    if radio.subdevice:
        block.set_subdev_spec(radio.subdevice, 0)
    return Chain(
        block,
        knob(block.get_samp_rates, block.set_samp_rate, block.get_samp_rate, "samples a second"),
        knob(block.get_freq_range, tune, block.get_center_freq),
        knob(block.get_gain_range, block.set_gain, block.get_gain, "dB"),
        knob(block.get_bandwidth_range, block.set_bandwidth, block.get_bandwidth),
        Switch(block.get_antennas(), block.set_antenna, block.get_antenna),
        Switch(
            block.get_clock_sources(0), block.set_clock_source, partial(block.get_clock_source, 0)
        ),
        block,
        is_locked,
    )
