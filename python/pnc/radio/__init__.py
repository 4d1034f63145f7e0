"""All that is over the air: the waveform, the link layer, the virtual air and real radios."""

from ..support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
