"""Physical-layer network coding for GNU Radio.

Classes in CamelCase work on NumPy arrays; those in lower case are blocks.
"""

from typing import Any

from ._native import simd_target, simd_targets, use_simd_target
from ._native import version as __version__
from .support.optional import imported_for
from .support.paths import keep_old_paths, submodules_on_demand

# Each module is imported when one of its names is first used, and brings its libraries only then.
_NAMES = {
    "blocks.baselines": "analog_canceller analog_relay routing_relay symbol_relay",
    "blocks.channels": "broadcast_channel link_channel superposition_channel",
    "blocks.coding": "decoder encoder error_counter mapper",
    "blocks.demapping": "demapper network_demapper",
    "blocks.hpnc": "hierarchical_mapper hpnc_demapper hpnc_relay",
    "blocks.lattice": "lattice_end lattice_mapper lattice_relay",
    "blocks.monitor": "error_monitor",
    "blocks.nodes": "end_node relay_node source_node",
    "blocks.pattern": "pattern_counter pattern_source",
    "blocks.relaying": "broadcast_demapper broadcast_mapper end_decoder recovery relay_decoder",
    "blocks.udc": "udc_end udc_mapper udc_relay",
    "codes": "Code Decoded Decoder LdpcCode RaCode make_code",
    "codes.ldpc": "QcCode",
    "hpnc.configuration": "Hpnc",
    "hpnc.design": "design_hpnc select_hpnc",
    "hpnc.paper": "hpnc_paper_theory",
    "hpnc.theory": "hpnc_theory",
    "radio.air.conditions": "Conditions",
    "radio.air.rig": "Rig",
    "radio.blocks.monitor": "link_monitor",
    "radio.blocks.multiuser": "multiuser_modulator multiuser_receiver",
    "radio.blocks.node": "radio_node",
    "radio.blocks.ofdm": "burst_modulator downlink_receiver uplink_receiver",
    "radio.blocks.slots": "SlotClock slot_receiver slot_transmitter",
    "radio.devices.hardware": "Hardware hardware_sink hardware_source",
    "radio.devices.virtual": "VirtualAir virtual_sink virtual_source",
    "radio.link.nodes": "make_node",
    "radio.link.parts.checked": "PartFailed",
    "radio.link.parts.pair_decoder": "PairDecoder PairWords",
    "radio.link.parts.rate_control": "Measurement Outcome Overlaid RateControl Rates",
    "radio.link.parts.scheduler": "Demand Grant Scheduler",
    "radio.link.phy.staged_decoder": "StagedDecoder",
    "radio.link.policy.rate_control": "Ladder",
    "radio.link.policy.scheduler": "FairScheduler",
    "radio.link.wire.rungs": "Rung",
    "radio.link.profile": "PROTOCOLS Profile Radio load_profile",
    "radio.trial.runner": "trial",
    "relaying.analog": "amplify cancel_own",
    "relaying.broadcast": "Broadcast EndDecoder",
    "relaying.demapper": "NetworkDemapper",
    "relaying.exit_chart": "exit_chart",
    "relaying.lattice": "Lattice LatticeDecoded LatticeDecoder",
    "relaying.likelihoods": "log_likelihoods",
    "relaying.maps": "NetworkMaps",
    "relaying.plans": "DECODERS power_split",
    "relaying.rates": "constrained_rates",
    "relaying.relay": "RelayDecoded RelayDecoder",
    "signals.channel": "Channel bpsk_llrs",
    "signals.constellations": "Mapper bits_per_symbol constellation",
    "signals.demapper": "Demapper",
    "signals.limits": "link_rate",
    "signals.pattern": "pattern_bits",
    "sim.figures": "plot",
    "sim.result": "Result",
    "sim.result_file": "load_result",
    "sim.runner": "simulate",
    "sim.scheme": "Scheme",
    "udc.code": "UdcCode",
    "udc.configuration": "Udc",
    "udc.paper": "udc_paper_theory",
    "udc.theory": "classical_theory udc_theory",
}
_MODULE_OF = {name: module for module, names in _NAMES.items() for name in names.split()}
_submodule = submodules_on_demand(__name__)

__all__ = ["__version__", "simd_target", "simd_targets", "use_simd_target", *_MODULE_OF]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        return _submodule(name)
    globals()[name] = getattr(imported_for(f"pnc.{name}", f"{__name__}.{_MODULE_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


keep_old_paths()
