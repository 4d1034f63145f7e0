"""The three parties of a coded exchange, each as one hierarchical block."""

from collections.abc import Sequence

from ..codes import Code
from ..relaying.likelihoods import MAX_ANTENNAS
from ..signals.constellations import Modulation, bits_per_symbol
from ..support import checks
from .coding import LENGTH_KEY, decoder, encoder, mapper
from .hierarchy import BIT, COMPLEX, FLOAT, Hierarchy
from .relaying import (
    QPSK_BPSK,
    broadcast_demapper,
    broadcast_mapper,
    end_decoder,
    recovery,
    relay_decoder,
)


class source_node(Hierarchy):
    """Encoder and mapper: k bits per bit of the modulation in, n symbols out.

    With `new_interleaver`, an RA code gets one for each frame, as the ACNC paper has it.
    """

    def __init__(
        self,
        code: Code,
        modulation: Modulation,
        length_key: str = LENGTH_KEY,
        new_interleaver: bool = False,
    ) -> None:
        super().__init__("pnc_source_node", [BIT], [COMPLEX])
        words = bits_per_symbol(modulation) if new_interleaver else 0
        self.encoder = encoder(code, words_per_interleaver=words)
        self.mapper = mapper(modulation, code.n)
        self.connect(self, self.encoder, self.mapper, self)
        self.set_length_key(length_key)


class relay_node(Hierarchy):
    """Relay decoder and broadcast mapper. Inputs: y, h_a and h_b for each of its `antennas`.
    Output 0 is the broadcast.

    With `monitor`, outputs 1 to 3 are the decoder's: bits, map number and iterations.
    """

    def __init__(
        self,
        code: Code,
        modulations: Sequence[Modulation] = QPSK_BPSK,
        mapping: str = "adaptive",
        iterations: int = 20,
        schedule: str = "sweep",
        noise_var: float = 1.0,
        threads: int = 1,
        monitor: bool = False,
        decoder: str = "full",
        length_key: str = LENGTH_KEY,
        antennas: int = 1,
        new_interleaver: bool = False,
        early_stop: bool = True,
        arithmetic: str = "float",
    ) -> None:
        monitored = [BIT, FLOAT, FLOAT] if monitor else []
        inputs = 3 * checks.whole("antennas", antennas, 1, MAX_ANTENNAS)
        super().__init__("pnc_relay_node", [COMPLEX] * inputs, [COMPLEX, *monitored])
        self.decoder = relay_decoder(
            code,
            modulations,
            mapping,
            iterations,
            schedule,
            noise_var,
            threads,
            decoder,
            antennas=antennas,
            new_interleaver=new_interleaver,
            early_stop=early_stop,
            arithmetic=arithmetic,
        )
        self.mapper = broadcast_mapper(code, modulations)
        for port in range(inputs):
            self.connect((self, port), (self.decoder, port))
        self.connect(self.decoder, self.mapper, self)
        for port in range(len(monitored)):
            self.connect((self.decoder, port), (self, port + 1))
        self.set_length_key(length_key)

    def set_mapping(self, mapping: str) -> None:
        self.decoder.set_mapping(mapping)

    def set_iterations(self, iterations: int) -> None:
        self.decoder.set_iterations(iterations)

    def set_noise_var(self, noise_var: float) -> None:
        self.decoder.set_noise_var(noise_var)


class end_node(Hierarchy):
    """The receiver of end "a" or "b". Inputs: y, h and the own bits; output: the other's bits."""

    def __init__(
        self,
        code: Code,
        end: str,
        modulations: Sequence[Modulation] = QPSK_BPSK,
        iterations: int = 20,
        schedule: str = "sweep",
        noise_var: float = 1.0,
        side_information: bool = True,
        length_key: str = LENGTH_KEY,
    ) -> None:
        super().__init__("pnc_end_node", [COMPLEX, COMPLEX, BIT], [BIT])
        self.demapper = broadcast_demapper(code, modulations, noise_var)
        self.decoder: decoder | end_decoder
        if side_information:
            self.decoder = end_decoder(code, end, modulations, iterations, schedule)
            chain = [self.decoder]
        else:
            self.decoder = decoder(code, iterations, schedule)
            chain = [self.decoder, recovery(code, end, modulations)]
        self.connect(self, self.demapper, *chain, self)
        self.connect((self, 1), (self.demapper, 1))
        self.connect((self, 2), (chain[-1], 1))
        self.set_length_key(length_key)

    def set_iterations(self, iterations: int) -> None:
        self.decoder.set_iterations(iterations)

    def set_noise_var(self, noise_var: float) -> None:
        self.demapper.set_noise_var(noise_var)
