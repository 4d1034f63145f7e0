"""The virtual air: three radios and the space between them."""

from ...support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
