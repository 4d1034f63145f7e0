"""A node's flowgraph, the same for every radio but for the source and the sink."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from gnuradio import gr

from ..support.processes import STUCK
from .air.server import DEFAULT_ADDRESS
from .blocks.node import radio_node
from .blocks.station import StationBlock
from .devices.hardware import Hardware
from .devices.virtual import virtual_sink, virtual_source
from .link.profile import Profile, Radio

_STARTING_SECONDS, _STOPPING_SECONDS = 8, 3


def _returns_in_time(call: Callable[[], Any], seconds: float) -> bool:
    """A driver can hang the scheduler for good. This thread meanwhile still takes signals."""
    errors: list[Exception] = []
    returned = threading.Event()

    def run() -> None:
        try:
            call()
        except Exception as error:
            errors.append(error)
        returned.set()

    try:
        threading.Thread(target=run, daemon=True).start()
        returned.wait(seconds)
    finally:
        if not returned.is_set():
            STUCK.set()
    if errors:
        raise errors[0]
    return returned.is_set()


@contextmanager
def running(graph: gr.top_block) -> Iterator[None]:
    """Starts a flowgraph that has a radio, and stops it again. Neither waits for ever."""

    def stop() -> None:
        graph.stop()
        graph.wait()

    # Collecting among all that the imports have made would pause a node for 20 ms.
    gc.freeze()
    if not _returns_in_time(graph.start, _STARTING_SECONDS):
        raise RuntimeError(
            f"the radio has not started within {_STARTING_SECONDS} s. If another program has it, "
            "close that; else plug the radio in again"
        )
    try:
        yield
    finally:
        _returns_in_time(stop, _STOPPING_SECONDS)
        gc.unfreeze()


class StationFlowgraph(gr.top_block):
    """`hardware` is None on a virtual radio."""

    def __init__(self, block: StationBlock, radio: Radio) -> None:
        role, rate = block.node.role, block.node.profile.rate
        super().__init__(f"pnc node {role}")
        self.block, self.hardware = block, None
        if radio.radio == "virtual":
            where = role, rate, radio.chosen_timing, radio.device or DEFAULT_ADDRESS
            self.source, self.sink = virtual_source(*where), virtual_sink(*where)
            self.msg_connect(self.block, "progress", self.sink, "progress")
        else:
            self.hardware = Hardware(rate, **vars(radio))
            self.source, self.sink = self.hardware.source, self.hardware.sink
        self.connect(self.source, self.block, self.sink)
        self.msg_connect(self.sink, "async_msgs", self.block, "async_msgs")

    def raise_failure(self) -> None:
        """Raises what stopped a block, if anything did."""
        self.block.check_radio()
        for block in (self.source, self.block):
            if failure := getattr(block, "failure", None):
                raise failure


class NodeFlowgraph(StationFlowgraph):
    block: radio_node

    def __init__(self, profile: Profile, radio: Radio, role: str, **more: Any) -> None:
        """`more` are further arguments of the `radio_node`."""
        super().__init__(radio_node(profile, role, radio.chosen_timing, **more), radio)
