"""Lattice-coded PNC, through both stages."""

import math
from dataclasses import dataclass

from ...codes import CODE_HELP
from ...relaying.lattice import Lattice, LatticeDecoder
from ...support import checks
from ...support.settings import setting
from ..scheme import Counts, Frame, Trial, errors, throughput
from .coded import CodedScheme
from .coded_stages import end_to_end


@dataclass(frozen=True, kw_only=True)
class LatticeScheme(CodedScheme):
    """Aligned ends, and sums modulo the levels (compute-and-forward, Nazer and Gastpar, 2011)."""

    name = "lattice"

    code: str = setting("qc-2/3", CODE_HELP)
    levels: int = setting(4, "Of each axis: an even number, up to 32.")
    phase_error: float = setting(0.0, "Degrees by which B's signal is turned against A's.")

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.real("phase_error", self.phase_error, -180, 180)
        if self.channel != "awgn" or self.csi_error:
            raise ValueError("the ends of lattice undo their channels, so it takes only plain awgn")
        if self.new_interleaver:
            raise ValueError("lattice keeps one code, so it takes no new_interleaver")

    def trial(self) -> Trial:
        lattice = Lattice(self.built_code, self.levels)
        decoder = LatticeDecoder(lattice, self.iterations, self.schedule, self.early_stop)
        theta = math.radians(self.phase_error)

        def run(frame: Frame) -> Counts:
            bits = frame.bits(2, lattice.bits)
            a, b = map(lattice.encode, bits)
            # The stronger end turns down, so that both arrive on one grid.
            snrs = [min(frame.snr_a, frame.snr_b)] * 2
            y, gains = self.send(frame, [lattice.modulate(a), lattice.modulate(b)], snrs, theta)
            heard = decoder.decode(y, gains[0], gains[1])
            at_relay = errors(heard.integers, (a + b) % lattice.levels)

            broadcast, wrong = lattice.modulate(heard.integers), []
            for end, snr in enumerate((frame.snr_a, frame.snr_b)):
                y, gains = self.send(frame, broadcast, [snr], link=1 + end)
                other = lattice.subtract(decoder.decode(y, gains[0]), bits[end])
                wrong.append(errors(other, bits[1 - end]))
            counts: Counts = {"rer": at_relay, "fer": (at_relay[0] > 0, 1)}
            counts |= end_to_end(*wrong)
            counts["iterations"] = heard.iterations, 1
            return counts | {"throughput": throughput(wrong, 2 * lattice.n)}

        return run
