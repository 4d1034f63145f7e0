"""A reader for each form in which parity-check matrices are kept. `matrix_file` chooses one."""
