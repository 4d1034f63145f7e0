"""The adaptive link's mechanism: timeline, clock and forwarding. It chooses nothing."""

from ....support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
