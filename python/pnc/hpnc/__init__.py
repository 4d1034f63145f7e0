"""Hierarchical-modulation PNC (Zhang, Zheng and Cai, IEEE TWC 2017): four flows in two slots."""

from ..support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
