"""A node of the link between a radio's source and its sink."""

from functools import partial
from typing import Any

import pmt

from ..link.end import End
from ..link.nodes import make_node
from ..link.parts.pair_decoder import PairDecoder
from ..link.parts.rate_control import RateControl
from ..link.parts.scheduler import Scheduler
from ..link.profile import Profile
from ..link.relay import Relay
from . import probes
from .real_radio import timing_for
from .station import StationBlock


class radio_node(StationBlock):
    """The whole node "a", "b" or "relay": received samples in, samples to transmit out.

    With `timing="timed"` the output is bursts tagged packet_len and tx_time, as a USRP sink takes
    them; with "stream" it has no gaps. "auto" gives a real radio's sink what it needs, and any
    other timed bursts. A timing that a real radio cannot take ends the node, and so does a radio
    that falls silent; `failure` then holds the cause.

    An end swaps PDUs on the message ports "send" and "received". On an adaptive link the relay
    swaps PDUs with A on the same ports, and A with the relay on "send_relay" and "received_relay".
    "status" gives a dictionary once a second, "async_msgs" takes the sink's reports, and "progress"
    keeps a virtual sink in step.

    The probe port "frames" gives a dictionary for each frame of data. "symbols", "response_a",
    "response_b" and "noise" give PDUs up to 20 times a second. Unconnected, they cost nothing.

    A stream from a `real_time` source is watched against the wall clock, to count the losses that
    its driver hides and to shed the backlog after a stall. By default a source counts as such if it
    tags rx_rate, as those of gr-soapy and gr-uhd do.

    The three parts are those of `make_node`. With `rungs`, a relay's status lists every rung's
    statistics.
    """

    node: End | Relay

    def __init__(
        self,
        profile: Profile,
        role: str,
        timing: str = "auto",
        real_time: bool | None = None,
        protocol: str = "",
        rate_control: RateControl | None = None,
        scheduler: Scheduler | None = None,
        pair_decoder: PairDecoder | None = None,
        rungs: bool = False,
    ) -> None:
        at_first = timing_for(timing, sink=None)
        node = make_node(profile, role, at_first, rate_control, scheduler, pair_decoder)
        self._shows_rungs = rungs
        super().__init__("pnc_radio_node", node, timing, real_time)
        for peer, mailbox in self.node.mailboxes.items():
            mailbox.deliver = partial(
                self._deliver, "received_relay" if peer == "relay" else "received"
            )
        self.set_protocol(protocol)
        self._handle("send", self._on_pdu)
        self._handle("send_relay", self._on_relay_pdu)
        for port in ("received", "received_relay", *probes.PORTS):
            self.message_port_register_out(pmt.intern(port))

    def start(self) -> bool:
        subscribers = {port: self.message_subscribers(pmt.intern(port)) for port in probes.PORTS}
        ports = {port for port, listed in subscribers.items() if not pmt.is_null(listed)}
        self.node.on_frame = (
            probes.Probes(self.node, ports, self._publish) if ports else lambda frame: None
        )
        return super().start()

    def set_protocol(self, protocol: str) -> None:
        """For the relay of an adaptive link, in place of its profile's. "" changes nothing."""
        if not protocol:
            return
        if not isinstance(self.node, Relay):
            raise ValueError("only the relay chooses the protocol")
        self.node.set_protocol(protocol)

    def finish(self) -> None:
        """An end still delivers what its last whole burst holds. Nobody would hear its answer."""
        if isinstance(self.node, End):
            for chunk in self._chunks.flush(self._profile.cycle + self._profile.step):
                self.node.process(chunk)

    def status(self) -> dict[str, Any]:
        status = super().status()
        if self._shows_rungs and isinstance(self.node, Relay):
            status["rungs"] = self.node.status(rungs=True)["rungs"]
        return status

    def _deliver(self, port: str, message: bytes) -> None:
        data = pmt.init_u8vector(len(message), list(message))
        self._publish(port, pmt.cons(pmt.make_dict(), data))

    def _on_pdu(self, pdu: pmt.pmt_base, to: str | None = None) -> None:
        data = pmt.cdr(pdu) if pmt.is_pair(pdu) else pmt.PMT_NIL
        try:
            if not pmt.is_u8vector(data):
                raise ValueError("a message to send must be a PDU of bytes (a u8vector)")
            self.node.counters["drops"] += not self.node.send(
                bytes(pmt.u8vector_elements(data)), to
            )
        except ValueError as error:
            self.node.count_problem("unsendable", str(error))

    def _on_relay_pdu(self, pdu: pmt.pmt_base) -> None:
        self._on_pdu(pdu, "relay")
