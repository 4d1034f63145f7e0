"""From cells to symbols and back: shapes, heads, network maps and the decoders."""
