"""The sources and sinks of radios: UHD, Soapy and virtual."""

from ...support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
