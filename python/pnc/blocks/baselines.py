"""The relays that PNC is compared with, made of this module's and stock blocks."""

from gnuradio import blocks, digital, gr

from ..codes import Code
from .coding import check_frame_length, decoder, mapper
from .demapping import demapper, network_demapper
from .hierarchy import COMPLEX, Hierarchy
from .nodes import source_node


class routing_relay(Hierarchy):
    """Decodes two BPSK ends that send in turns. Inputs: y and h of A's slot, then of B's.

    Outputs: the symbols for B and those for A, which makes four slots; or with `network_coding`
    those of their XOR, which makes three.
    """

    def __init__(self, code: Code, network_coding: bool = False, iterations: int = 20) -> None:
        super().__init__(
            "pnc_routing_relay", [COMPLEX] * 4, [COMPLEX] * (1 if network_coding else 2)
        )
        self._decoders = [decoder(code, iterations) for _ in "ab"]
        heard: list[gr.basic_block] = list(self._decoders)
        for end, words in enumerate(heard):
            self.connect((self, 2 * end), soft := demapper("bpsk", code.n), words)
            self.connect((self, 2 * end + 1), (soft, 1))
        if network_coding:
            xor = blocks.xor_bb()
            for end, words in enumerate(heard):
                self.connect(words, (xor, end))
            heard = [xor]
        for port, words in enumerate(heard):
            self.connect(words, source_node(code, "bpsk"), (self, port))

    def set_iterations(self, iterations: int) -> None:
        for each in self._decoders:
            each.set_iterations(iterations)


class symbol_relay(Hierarchy):
    """End-to-end coded PNC for BPSK ends: from y, h_a and h_b to each symbol's likelier XOR."""

    def __init__(self, frame_length: int) -> None:
        super().__init__("pnc_symbol_relay", [COMPLEX] * 3, [COMPLEX])
        soft = network_demapper(check_frame_length(frame_length), "bpsk-bpsk")
        for port in range(3):
            self.connect((self, port), (soft, port))
        bits = blocks.multiply_const_ff(-1), digital.binary_slicer_fb()
        self.connect(soft, *bits, mapper("bpsk", frame_length), self)


class _Analog(Hierarchy):
    def _apply(self, block: gr.basic_block, *inputs: object) -> gr.basic_block:
        for port, source in enumerate(inputs):
            self.connect(source, (block, port))
        return block

    def _scale(self, *gains: object) -> gr.basic_block:
        """1 / sqrt(1 + the sum of their powers), as complex numbers."""
        powers = [self._apply(blocks.complex_to_mag_squared(), gain) for gain in gains]
        total = self._apply(blocks.add_const_ff(1), self._apply(blocks.add_ff(), *powers))
        root = self._apply(blocks.transcendental("sqrt"), total)
        return self._apply(blocks.float_to_complex(), self._apply(blocks.divide_ff(), root, total))


class analog_relay(_Analog):
    """`pnc.amplify` as a block. Inputs: y, h_a and h_b. Outputs: the symbols and their factor."""

    def __init__(self) -> None:
        super().__init__("pnc_analog_relay", [COMPLEX] * 3, [COMPLEX] * 2)
        factor = self._scale((self, 1), (self, 2))
        self.connect(self._apply(blocks.multiply_cc(), (self, 0), factor), (self, 0))
        self.connect(factor, (self, 1))


class analog_canceller(_Analog):
    """`pnc.cancel_own` as a block. Inputs: y, h, the relay's factor, h_own, h_other and the own
    symbols. Outputs: y and h of the other end's signal, for a `demapper`."""

    def __init__(self) -> None:
        super().__init__("pnc_analog_canceller", [COMPLEX] * 6, [COMPLEX] * 2)
        y, h, factor, h_own, h_other, own = ((self, port) for port in range(6))
        through = self._apply(blocks.multiply_cc(), h, factor)
        echo, scale = self._apply(blocks.multiply_cc(), through, h_own, own), self._scale(through)
        rest = self._apply(blocks.sub_cc(), y, echo)
        self.connect(self._apply(blocks.multiply_cc(), scale, rest), (self, 0))
        self.connect(self._apply(blocks.multiply_cc(), scale, through, h_other), (self, 1))
