"""Frames of version 2, whose rates and slots follow the channel and the traffic."""
