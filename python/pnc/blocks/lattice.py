"""The blocks of lattice-coded PNC."""

from .. import _native
from ..codes.base import decoder_options
from ..relaying.lattice import Lattice
from ..support import checks
from .coding import LENGTH_KEY


def _native_lattice(lattice: Lattice) -> _native.Lattice:
    return checks.instance("lattice", lattice, Lattice)._native


class lattice_mapper(_native.lattice_mapper):
    """From `lattice.bits` bits to `lattice.n` symbols."""

    def __init__(self, lattice: Lattice, length_key: str = LENGTH_KEY) -> None:
        super().__init__(_native_lattice(lattice))
        self.set_length_key(length_key)


class lattice_relay(_native.lattice_relay):
    """From y, h_a and h_b to the symbols of the two frames' sum, modulo the levels."""

    def __init__(
        self,
        lattice: Lattice,
        iterations: int = 20,
        noise_var: float = 1,
        length_key: str = LENGTH_KEY,
    ) -> None:
        options = decoder_options(iterations, "sweep")
        super().__init__(_native_lattice(lattice), options, checks.positive("noise_var", noise_var))
        self.set_length_key(length_key)


class lattice_end(_native.lattice_end):
    """From y and h of the relay's broadcast, and this end's own bits, to the other end's bits."""

    def __init__(
        self,
        lattice: Lattice,
        iterations: int = 20,
        noise_var: float = 1,
        length_key: str = LENGTH_KEY,
    ) -> None:
        options = decoder_options(iterations, "sweep")
        super().__init__(_native_lattice(lattice), options, checks.positive("noise_var", noise_var))
        self.set_length_key(length_key)
