"""The OFDM waveform: plain DSP classes on NumPy arrays."""
