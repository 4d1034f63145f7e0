"""What a node's probe ports say about the frames that it receives."""

import math
from collections.abc import Callable, Collection

import numpy as np
import pmt

from ...support.checks import Samples
from ..link.node import Frame, Node

PORTS = ("symbols", "response_a", "response_b", "noise", "frames")

_SYMBOLS, _SUMS = 768, 2048
_PICTURES_A_SECOND, _GRIDS_A_SECOND = 20, 3
_LOOKED_AT = 40_000
"""These bound the time that the probes take from the link, whatever its rate."""


def _pdu(values: np.ndarray) -> pmt.pmt_base:
    make = pmt.init_c32vector if np.iscomplexobj(values) else pmt.init_f32vector
    return pmt.cons(pmt.make_dict(), make(values.size, values.tolist()))


def fade_state(frame: Frame) -> complex | None:
    """h_b / h_a in the middle of the burst, on a carrier of median strength and ratio."""
    if not frame.modulations:
        return None
    a, b = (frame.reception.arrivals[end].response for end in "ab")
    stronger = np.argsort(np.minimum(abs(a), abs(b)))[a.size // 2 :]
    ratios = b[stronger] / a[stronger]
    return complex(ratios[np.argsort(abs(ratios))[ratios.size // 2]])


def equalised(frame: Frame) -> Samples:
    """y / h. Of two senders, y / h_a on the cells whose own fade state is nearest to the frame's,
    for all cells together would be a blur of every state. On a grid, its points are 1 apart."""
    if frame.sums is not None:
        return frame.sums[:_SUMS]
    reception, state = frame.reception, fade_state(frame)
    y, h = (
        x[frame.data][:_LOOKED_AT] for x in (reception.y, reception.gains(min(reception.arrivals)))
    )
    with np.errstate(all="ignore"):
        if state is None:
            distances = -abs(h[: 2 * _SYMBOLS])
        else:
            h_b = reception.gains("b")[frame.data][: y.size]
            distances = abs(h_b * (frame.rotation(y.size) if frame.rotation else 1) / h - state)
        nearest = np.argsort(distances)[: min(_SYMBOLS, y.size // 2)]
        if state is not None and frame.rotation:
            nearest = nearest[: y.size // 24]
        return np.nan_to_num(y[nearest] / h[nearest])


class Probes:
    """Makes messages only for the ports that are connected, and arrays only now and then."""

    def __init__(
        self, node: Node, ports: Collection[str], publish: Callable[[str, pmt.pmt_base], None]
    ) -> None:
        self._node, self._ports, self._publish = node, ports, publish
        self._next_picture = self._next_grid = -math.inf

    def __call__(self, frame: Frame) -> None:
        if "frames" in self._ports:
            self._publish("frames", self._with_grid(pmt.to_pmt(self._record(frame)), frame))
        # Lone acknowledgements make a poor picture, so they wait longer for their turn.
        patience = (
            0 if frame.cells + frame.lost > 1 or frame.modulations else 4 / _PICTURES_A_SECOND
        )
        if self._node.seconds < self._next_picture + patience:
            return
        self._next_picture = self._node.seconds + 1 / _PICTURES_A_SECOND
        reception = frame.reception
        if "symbols" in self._ports:
            self._publish("symbols", _pdu(equalised(frame)))
        for sender, arrival in reception.arrivals.items():
            end = self._node.role if sender == "relay" else sender
            if f"response_{end}" in self._ports:
                self._publish(f"response_{end}", _pdu(arrival.response))
        if "noise" in self._ports:
            self._publish("noise", _pdu(reception.noise))

    def _with_grid(self, record: pmt.pmt_base, frame: Frame) -> pmt.pmt_base:
        if frame.sums is None or self._node.seconds < self._next_grid:
            return record
        self._next_grid = self._node.seconds + 1 / _GRIDS_A_SECOND
        return pmt.dict_add(record, pmt.intern("sums"), pmt.cdr(_pdu(equalised(frame))))

    def _record(self, frame: Frame) -> dict[str, object]:
        node = self._node
        record = {"node": node.role, "time": node.seconds, "rung": frame.rung}
        record |= {"cells": frame.cells, "lost": frame.lost, "bits": frame.bits}
        record |= {f"snr_{name}": each.snr for name, each in frame.reception.arrivals.items()}
        if frame.bits_a_symbol is not None:
            record["bits_a_symbol"] = frame.bits_a_symbol
        if frame.modulations:
            record |= {"modulations": "-".join(frame.modulations), "fade_state": fade_state(frame)}
            record["rotated"] = frame.rotation is not None
        return record | {"map": frame.map, "maps": dict(frame.maps)} if frame.map else record
