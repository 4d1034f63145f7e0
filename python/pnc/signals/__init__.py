"""Constellations, channels and their limits."""

from ..support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
