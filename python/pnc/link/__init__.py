"""The link layer: frames, ARQ, and the nodes that keep the cycle."""
