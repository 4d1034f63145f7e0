"""The relay decoder's speed, from samples to bits."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from ..blocks.relaying import relay_decoder
from ..codes import Code, RaCode
from ..codes.base import ARITHMETICS
from ..relaying.demapper import MAX_LABELS
from ..relaying.relay import RelayDecoder
from ..signals.constellations import Mapper, constellation_pair
from ..sim.scheme import Frame
from ..support import checks
from .baseline import plain_decode
from .timing import time_each, time_job


@dataclass(frozen=True)
class RelaySpeed:
    symbols_per_second: float
    iterations: float
    latency_99: float


class RelayFrames:
    """Received frames with a gain for every symbol, made before the clock starts."""

    def __init__(
        self,
        code: Code,
        snrs: Sequence[float],
        modulations: str = "qpsk-bpsk",
        theta: float | None = None,
        count: int = 32,
    ) -> None:
        self.code, self.modulations = code, modulations
        mappers = [Mapper(points) for points in constellation_pair(modulations, MAX_LABELS)]
        words_a = mappers[0].bits_per_symbol
        self.frames = []
        for number in range(count):
            frame = Frame(snrs[0], snrs[1], 0, number)
            words = code.encode(frame.bits(words_a + mappers[1].bits_per_symbol, code.k))
            sent = [mappers[0].map(words[:words_a]), mappers[1].map(words[words_a:])]
            y, gains = frame.send(sent, snrs, "awgn", theta)
            self.frames.append((y, gains[0], gains[1]))

    def time(self, seconds: float, **options: Any) -> RelaySpeed:
        relay = RelayDecoder(self.code, self.modulations, **options)
        durations = time_each(lambda frame: relay.decode(*frame, 1), self.frames, seconds)
        iterations = np.mean([relay.decode(*frame, 1).iterations for frame in self.frames])
        return RelaySpeed(
            self.code.n / float(durations.mean()),
            float(iterations),
            float(np.quantile(durations, 0.99)),
        )

    def time_arithmetics(self, seconds: float) -> tuple[float, float]:
        """Symbols a second of the exact decoder and of the fast one, in turns."""
        rounds = [
            [self.time(seconds / 4, arithmetic=each).symbols_per_second for each in ARITHMETICS]
            for _ in range(4)
        ]
        exact, fast = 1 / np.mean(1 / np.array(rounds), axis=0)
        return exact, fast

    def time_sweep(self, seconds: float) -> float:
        """Seconds a symbol for one of four sweeps, with a share of the evidence and decisions."""
        return 1 / self.time(seconds, iterations=4, early_stop=False).symbols_per_second / 4

    def time_baseline(self, seconds: float) -> float:
        """Symbols a second of the plain C++ decoder, with its 20 iterations."""
        code, frames = checks.instance("code", self.code, RaCode), self.frames[:4]
        return code.n / time_job(lambda f: plain_decode(code, *f, 20, False), frames, seconds)

    def time_threads(self, seconds: float) -> tuple[float, float]:
        """The block with one thread and with two, in turns, by the wall clock."""
        rounds = [[self.time_block(seconds / 8, threads) for threads in (1, 2)] for _ in range(8)]
        one, two = np.mean(rounds, axis=0)
        return one, two

    def time_block(self, seconds: float, threads: int = 1) -> float:
        """Symbols a second through the block, in a flowgraph with stock sources."""
        graph = gr.top_block()
        relay = relay_decoder(self.code, self.modulations, threads=threads)
        # With a tag a vector source copies in bulk, and so takes less from the decoders' cores.
        tag = gr.tag_utils.python_to_tag((0, pmt.intern("pass"), pmt.PMT_T, pmt.PMT_F))
        for port, signal in enumerate(zip(*self.frames[:8], strict=True)):
            source = blocks.vector_source_c(np.concatenate(signal).tolist(), True, 1, [tag])
            graph.connect(source, (relay, port))
        graph.connect(relay, blocks.null_sink(gr.sizeof_char))
        graph.start()
        try:
            time.sleep(0.05)
            first, started = relay.nitems_read(0), time.perf_counter()
            while time.perf_counter() < started + seconds or relay.nitems_read(0) == first:
                time.sleep(seconds / 4)
            return (relay.nitems_read(0) - first) / (time.perf_counter() - started)
        finally:
            graph.stop()
            graph.wait()
