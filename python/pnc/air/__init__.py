"""The virtual air: three radios and the space between them."""
