"""Benchmarks, for `pnc bench`."""
