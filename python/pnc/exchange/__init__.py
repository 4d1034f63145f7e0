"""Moving two files across a relay."""

from ..support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
