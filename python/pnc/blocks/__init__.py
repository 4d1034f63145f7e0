"""GNU Radio blocks. Bits are unpacked, one a byte, and any frame size streams."""
