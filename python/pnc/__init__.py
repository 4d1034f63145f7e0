"""Physical-layer network coding for GNU Radio.

Classes in CamelCase work on NumPy arrays; those in lower case are blocks.
"""

from ._native import simd_target, simd_targets, use_simd_target
from ._native import version as __version__
from .blocks.channels import broadcast_channel, link_channel, superposition_channel
from .blocks.coding import decoder, encoder, error_counter, mapper
from .blocks.hpnc import hierarchical_mapper, hpnc_demapper, hpnc_relay
from .blocks.nodes import end_node, relay_node, source_node
from .blocks.ofdm import burst_modulator, downlink_receiver, uplink_receiver
from .blocks.relaying import (
    broadcast_demapper,
    broadcast_mapper,
    end_decoder,
    recovery,
    relay_decoder,
)
from .blocks.udc import udc_end, udc_mapper, udc_relay
from .broadcast import Broadcast, EndDecoder
from .channel import Channel, bpsk_llrs
from .codes import Code, Decoded, Decoder, LdpcCode, RaCode, make_code
from .constellations import Mapper, bits_per_symbol, constellation
from .figures import plot
from .hpnc.design import design_hpnc, select_hpnc
from .hpnc.link import Hpnc
from .hpnc.paper import hpnc_paper_theory
from .hpnc.theory import hpnc_theory
from .limits import constrained_rates, link_rate
from .link.profile import Profile, load_profile
from .maps import NetworkMaps
from .plans import DECODERS, power_split
from .radio.node_block import radio_node
from .radio.virtual import VirtualAir, virtual_sink, virtual_source
from .relay import RelayDecoded, RelayDecoder
from .sim.result import Result
from .sim.result_file import load_result
from .sim.runner import simulate
from .sim.scheme import Scheme
from .udc.code import UdcCode
from .udc.link import Udc
from .udc.paper import udc_paper_theory
from .udc.theory import classical_theory, udc_theory

__all__ = [
    "DECODERS",
    "Broadcast",
    "Channel",
    "Code",
    "Decoded",
    "Decoder",
    "EndDecoder",
    "Hpnc",
    "LdpcCode",
    "Mapper",
    "NetworkMaps",
    "Profile",
    "RaCode",
    "RelayDecoded",
    "RelayDecoder",
    "Result",
    "Scheme",
    "Udc",
    "UdcCode",
    "VirtualAir",
    "__version__",
    "bits_per_symbol",
    "bpsk_llrs",
    "broadcast_channel",
    "broadcast_demapper",
    "broadcast_mapper",
    "burst_modulator",
    "classical_theory",
    "constellation",
    "constrained_rates",
    "decoder",
    "design_hpnc",
    "downlink_receiver",
    "encoder",
    "end_decoder",
    "end_node",
    "error_counter",
    "hierarchical_mapper",
    "hpnc_demapper",
    "hpnc_paper_theory",
    "hpnc_relay",
    "hpnc_theory",
    "link_channel",
    "link_rate",
    "load_profile",
    "load_result",
    "make_code",
    "mapper",
    "plot",
    "power_split",
    "radio_node",
    "recovery",
    "relay_decoder",
    "relay_node",
    "select_hpnc",
    "simd_target",
    "simd_targets",
    "simulate",
    "source_node",
    "superposition_channel",
    "udc_end",
    "udc_mapper",
    "udc_paper_theory",
    "udc_relay",
    "udc_theory",
    "uplink_receiver",
    "use_simd_target",
    "virtual_sink",
    "virtual_source",
]
