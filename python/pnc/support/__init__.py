"""Checks, files, settings and processes: what every other package may use."""

from .paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
