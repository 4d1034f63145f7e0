"""A reader for each kind of file that holds complex samples. `detection` chooses one."""
