"""Nodes in flowgraphs, on real and virtual radios."""
