"""Frames of any symbols in the fixed cycle, for the slot blocks and for trials.

These nodes do beacons, timing advance, carrier correction and estimation. They know nothing of
what a frame holds.
"""
