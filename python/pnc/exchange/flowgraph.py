"""The two-way relay as one GNU Radio flowgraph."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from gnuradio import blocks, gr

from ..blocks.channels import broadcast_channel, superposition_channel
from ..blocks.nodes import end_node, relay_node, source_node
from ..codes import Code, RaCode
from ..relaying.broadcast import ENDS, Broadcast
from ..signals.constellations import Modulation, constellation_pair


@dataclass(frozen=True)
class IdealLink:
    """Aligned symbols and known gains, as in the papers. The SNRs hold in both directions."""

    snr_a: float = 6
    snr_b: float = 0
    fading: str = "awgn"
    theta: float | None = None
    code: Code = field(default_factory=RaCode)
    modulations: Sequence[Modulation] = ("qpsk", "bpsk")
    mapping: str = "adaptive"
    iterations: int = 20

    def carry(self, sent: Sequence[bytes], seed: int) -> list[bytes]:
        """Runs A's and B's bytes, equally many whole frames, and returns what A and B decoded."""
        code, pair = self.code, constellation_pair(self.modulations)
        snrs = self.snr_a, self.snr_b
        graph = gr.top_block()
        uplink = superposition_channel(code.n, *snrs, self.fading, self.theta, seed)
        relay = relay_node(code, pair, self.mapping, self.iterations)
        downlink = broadcast_channel(Broadcast(code, pair).length, *snrs, self.fading, seed)
        for port in range(3):
            graph.connect((uplink, port), (relay, port))
        graph.connect(relay, downlink)

        sinks = [blocks.vector_sink_b(), blocks.vector_sink_b()]
        for index, end in enumerate(ENDS):
            data = blocks.vector_source_b(list(sent[index]))
            bits = blocks.unpack_k_bits_bb(8)
            receiver = end_node(code, end, pair, self.iterations)
            graph.connect(data, bits, source_node(code, pair[index]), (uplink, index))
            graph.connect((downlink, 2 * index), (receiver, 0))
            graph.connect((downlink, 2 * index + 1), (receiver, 1))
            graph.connect(bits, (receiver, 2))
            graph.connect(receiver, blocks.pack_k_bits_bb(8), sinks[index])
        waiter = threading.Thread(target=graph.wait)
        try:
            graph.start()
            # On the main thread, the graph's own wait would swallow Ctrl-C.
            waiter.start()
            waiter.join()
        finally:
            graph.stop()
        return [np.array(sink.data(), np.uint8).tobytes() for sink in sinks]
