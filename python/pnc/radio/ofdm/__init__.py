"""The OFDM waveform: plain DSP classes on NumPy arrays."""

from ...support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
