"""The stages of H-PNC."""

import numpy as np

from ...hpnc.configuration import Hpnc, HpncReceived
from ...hpnc.design import BLOCK_BITS
from ...support.checks import Bits, Samples
from ..scheme import Counts, errors, pooled
from ..stages import Flows


def _good_bits(received: Bits, sent: Bits) -> int:
    """Those in blocks without an error."""
    wrong = (received != sent).ravel()
    starts = np.arange(0, wrong.size, BLOCK_BITS)
    return int(np.diff(starts, append=wrong.size)[~np.logical_or.reduceat(wrong, starts)].sum())


class HpncStages:
    def __init__(self, link: Hpnc, lambda1: float, lambda2: float) -> None:
        self._link, self._lambdas = link, {"lambda1": (lambda1, 1), "lambda2": (lambda2, 1)}
        self.k, self.words = link.k, link.words
        self.uplink_length, self.downlink_length = link.n, link.length

    def transmit(self, end: str, own: Flows) -> Samples:
        return self._link.map_a(own["ar"], own["ab"]) if end == "a" else self._link.map_b(own["ba"])

    def decode(self, y: Samples, h_a: Samples, h_b: Samples) -> HpncReceived:
        return self._link.receive(y, h_a, h_b, 1)

    def broadcast(self, heard: HpncReceived, own: Flows) -> Samples:
        return self._link.broadcast(heard, own["ra"])

    def receive(self, end: str, y: Samples, h: Samples, own: Flows) -> Flows:
        if end == "b":
            return {"ab": self._link.demap("b", y, h, 1, own["ba"])[0]}
        from_b, from_relay = self._link.demap("a", y, h, 1, own["ab"])
        return {"ba": from_b, "ra": from_relay}

    def count(self, heard: HpncReceived | None, received: Flows, sent: Flows) -> Counts:
        counts: Counts = {}
        if heard is not None:
            counts, received = self._count_at_relay(heard, sent), received | {"ar": heard.from_a}
        flows = [flow for flow, words in self.words.items() if words and flow in received]
        by_flow = {f"ber_{flow}": errors(received[flow], sent[flow]) for flow in flows}
        if received.keys() != self.words.keys():
            return counts | by_flow | self._lambdas
        slots = self.uplink_length + self.downlink_length
        good = {f"throughput_{flow}": _good_bits(received[flow], sent[flow]) for flow in flows}
        return {
            **counts,
            "ber": pooled(*by_flow.values()),
            **by_flow,
            "throughput": (sum(good.values()), slots),
            **{metric: (bits, slots) for metric, bits in good.items()},
            **self._lambdas,
        }

    def _count_at_relay(self, heard: HpncReceived, sent: Flows) -> Counts:
        pair = np.vstack([sent["ab"], sent["ba"]])
        table = np.array(self._link.variant.tables[heard.map])
        symbol = table[2 ** np.arange(len(pair))[::-1] @ pair]
        wrong = heard.network != (symbol >> np.arange(len(heard.network))[::-1, None] & 1)
        return {
            "rer": errors(wrong, 0),
            "ser": errors(wrong.any(axis=0), 0),
            "fer": (bool(wrong.any() or errors(heard.from_a, sent["ar"])[0]), 1),
        }
