"""UDC-based PNC: many users through one relay (Yu, Li, Meng and Xiang, 2019)."""

from ..support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
