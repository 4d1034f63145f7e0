"""Frames of version 1: one rung, in a cycle that never changes."""
