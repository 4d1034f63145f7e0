"""The relay's decoder and the broadcast stage as blocks."""

from collections.abc import Sequence
from functools import partial

from .. import _native
from ..codes.base import Code, decoder_options, native_code
from ..relaying.broadcast import Broadcast, native_end
from ..relaying.likelihoods import MAX_ANTENNAS
from ..relaying.plans import relay_plan
from ..signals.constellations import Modulation
from ..support import checks
from .coding import LENGTH_KEY

QPSK_BPSK = ("qpsk", "bpsk")


class relay_decoder(_native.relay_decoder):
    """`pnc.RelayDecoder` as a block. Inputs: y, h_a and h_b for each of its `antennas`, or with
    `likelihoods` one float for each joint label of each symbol.

    Output 0 is one word of k bits per stream, tagged pnc_map, pnc_iterations and pnc_converged.
    The optional outputs 1 and 2 are the map's number and the iterations, one float a frame.
    With `soft`, output 0 has LLRs in place of bits. `new_interleaver` matches a `source_node`'s.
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
        decoder: str = "full",
        length_key: str = LENGTH_KEY,
        antennas: int = 1,
        likelihoods: bool = False,
        soft: bool = False,
        new_interleaver: bool = False,
        early_stop: bool = True,
        arithmetic: str = "float",
    ) -> None:
        plan = relay_plan(modulations, mapping, decoder)
        self._options_for = partial(
            decoder_options, schedule=schedule, early_stop=early_stop, arithmetic=arithmetic
        )
        options = self._options_for(iterations)
        if checks.whole("antennas", antennas, 1, MAX_ANTENNAS) > 1 and likelihoods:
            raise ValueError("likelihoods already hold what all antennas have heard")
        super().__init__(
            native_code(code),
            plan,
            options,
            checks.positive("noise_var", noise_var),
            checks.whole("threads", threads, 1, 64),
            _native.RelayPorts(
                0 if likelihoods else int(antennas), bool(soft), bool(new_interleaver)
            ),
        )
        self._modulations, self._decoder = modulations, decoder
        self._plan, self._options = plan, options
        self.set_length_key(length_key)

    def set_mapping(self, mapping: str) -> None:
        plan = relay_plan(self._modulations, mapping, self._decoder)
        self._configure(plan, self._options)
        self._plan = plan

    def set_iterations(self, iterations: int) -> None:
        self._options = self._options_for(iterations)
        self._configure(self._plan, self._options)


class broadcast_mapper(_native.broadcast_mapper):
    """From the relay decoder's tagged bits to the BPSK frame of `pnc.Broadcast`."""

    def __init__(
        self,
        code: Code,
        modulations: Sequence[Modulation] = QPSK_BPSK,
        length_key: str = LENGTH_KEY,
    ) -> None:
        super().__init__(Broadcast(code, modulations)._native)
        self.set_length_key(length_key)


class broadcast_demapper(_native.broadcast_demapper):
    """From y and h to the codewords' LLRs, tagged pnc_map as read from the header."""

    def __init__(
        self,
        code: Code,
        modulations: Sequence[Modulation] = QPSK_BPSK,
        noise_var: float = 1.0,
        length_key: str = LENGTH_KEY,
    ) -> None:
        frame = Broadcast(code, modulations)._native
        super().__init__(frame, checks.positive("noise_var", noise_var))
        self.set_length_key(length_key)


class recovery(_native.recovery):
    """From tagged network-coded bits and this end's own bits to the other end's."""

    def __init__(
        self,
        code: Code,
        end: str,
        modulations: Sequence[Modulation] = QPSK_BPSK,
        length_key: str = LENGTH_KEY,
    ) -> None:
        super().__init__(Broadcast(code, modulations)._native, native_end(end))
        self.set_length_key(length_key)


class end_decoder(_native.end_decoder):
    """From the demapper's LLRs and this end's own bits, as side information, to the other's."""

    def __init__(
        self,
        code: Code,
        end: str,
        modulations: Sequence[Modulation] = QPSK_BPSK,
        iterations: int = 20,
        schedule: str = "sweep",
        length_key: str = LENGTH_KEY,
    ) -> None:
        frame = Broadcast(code, modulations)._native
        super().__init__(frame, native_end(end), decoder_options(iterations, schedule))
        self._schedule = schedule
        self.set_length_key(length_key)

    def set_iterations(self, iterations: int) -> None:
        self._set_options(decoder_options(iterations, self._schedule))
