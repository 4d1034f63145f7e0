"""The link layer: frames, ARQ, and the nodes that keep the cycle."""

from ...support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
