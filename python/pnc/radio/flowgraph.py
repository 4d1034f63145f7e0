"""A node's flowgraph, the same for every radio but for the source and the sink."""

from typing import Any

from gnuradio import gr

from .air.server import DEFAULT_ADDRESS
from .blocks.node import radio_node
from .blocks.station import StationBlock
from .devices.hardware import open_hardware
from .devices.virtual import virtual_sink, virtual_source
from .link.profile import Profile, Radio


def _timing_of(radio: Radio) -> str:
    return "stream" if radio.streams else "timed"


class StationFlowgraph(gr.top_block):
    def __init__(self, block: StationBlock, radio: Radio) -> None:
        role, rate = block.node.role, block.node.profile.rate
        super().__init__(f"pnc node {role}")
        self.block = block
        if radio.radio == "virtual":
            where = role, rate, _timing_of(radio), radio.device or DEFAULT_ADDRESS
            self.source, self.sink = virtual_source(*where), virtual_sink(*where)
            self.msg_connect(self.block, "progress", self.sink, "progress")
        else:
            self.source, self.sink = open_hardware(radio, rate)
        self.connect(self.source, self.block, self.sink)
        if "async_msgs" in str(self.sink.message_ports_out()):
            self.msg_connect(self.sink, "async_msgs", self.block, "async_msgs")

    def raise_failure(self) -> None:
        """Raises what stopped a block, if anything did."""
        for block in (self.source, self.block):
            if failure := getattr(block, "failure", None):
                raise failure


class NodeFlowgraph(StationFlowgraph):
    block: radio_node

    def __init__(self, profile: Profile, radio: Radio, role: str, **more: Any) -> None:
        """`more` are further arguments of the `radio_node`."""
        super().__init__(radio_node(profile, role, _timing_of(radio), **more), radio)
