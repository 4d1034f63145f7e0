"""The schemes that the simulator runs."""
