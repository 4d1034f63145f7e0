"""Error rates through the real waveform, with estimated channels and known payloads."""
