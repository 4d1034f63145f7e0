"""The coded two-way relay: network maps, decoder plans, the relay and its broadcast."""

from ..support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
