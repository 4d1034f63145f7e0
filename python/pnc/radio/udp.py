"""UDP datagrams through the relay."""

import socket
import struct
from typing import Any

from ..support import checks
from .link.node import Node
from .link.selective_repeat import MAX_MESSAGE

# From asm-generic/socket.h and linux/sock_diag.h: the ninth of nine numbers counts the drops.
_SO_MEMINFO, _MEMINFO = 55, struct.Struct("32xI")


def _resolved(flag: str, text: str) -> tuple[socket.AddressFamily, Any]:
    """From [HOST:]PORT. An IPv6 address may stand in brackets, and a name prefers IPv4."""
    host, _, port = text.rpartition(":")
    number = checks.whole("a UDP port", int(port) if port.isdecimal() else port, 1, 65535)
    try:
        found = socket.getaddrinfo(host.strip("[]") or "127.0.0.1", number, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", "that is no host's name")
        raise ValueError(f"cannot use UDP {text} for {flag}: {cause}") from None
    family, *_, address = min(found, key=lambda each: each[0])
    return family, address


def _open(flag: str, text: str, binds: bool) -> tuple[socket.socket, Any]:
    family, address = _resolved(flag, text)
    try:
        opened = socket.socket(family, socket.SOCK_DGRAM)
        opened.setblocking(False)
        if binds:
            opened.bind(address)
    except OSError as error:
        raise ValueError(f"cannot use UDP {text} for {flag}: {error.strerror}") from None
    return opened, address


def _can_reach(listener: socket.socket, family: socket.AddressFamily, address: Any) -> bool:
    """Whether its address is one that datagrams for there may come from. Connecting sends none."""
    if listener.family != family:
        return False
    with socket.socket(family, socket.SOCK_DGRAM) as trial:
        try:
            host, _, *scope = listener.getsockname()
            trial.bind((host, 0, *scope))
            trial.connect(address)
        except OSError:
            return False
        # IPv6 lets the loopback address connect to anywhere, and nothing then arrives.
        return host != "::1" or address[0] == "::1"


class UdpPayload:
    """Datagrams that come to `listen` leave the other end for its `forward`. While the queue is
    full they wait in the socket's buffer, and those that it cannot hold count as `drops`.

    They leave from the port of `listen` where they can, so that answers find their way back.
    """

    is_done = False

    def __init__(
        self, end: Node, listen: str | None, forward: str | None, peer: str | None = None
    ) -> None:
        self._end, self._mailbox = end, end.mailbox(peer)
        self._waiting: bytes | None = None
        self._overflows = 0
        self._listener = _open("--udp-listen", listen, True)[0] if listen else None
        self._mailbox.arq.refuses = not forward
        if forward:
            self._forward = forward
            self._out, self._target = _open("--udp-forward", forward, False)
            if self._listener and _can_reach(self._listener, self._out.family, self._target):
                self._out.close()
                self._out = self._listener
            self._mailbox.deliver = self._deliver

    def _deliver(self, message: bytes) -> None:
        try:
            self._out.sendto(message, self._target)
        except OSError as error:
            problem = f"cannot forward to UDP {self._forward}: {error.strerror}"
            self._end.count_problem("undelivered", problem)

    def poll(self) -> None:
        while self._listener:
            if self._waiting is None:
                try:
                    self._waiting = self._listener.recv(MAX_MESSAGE)
                except BlockingIOError:
                    break
            if not self._mailbox.send(self._waiting):
                break
            self._waiting = None
        self._count_overflows()

    def _count_overflows(self) -> None:
        if self._listener:
            info = self._listener.getsockopt(socket.SOL_SOCKET, _SO_MEMINFO, _MEMINFO.size)
            (total,) = _MEMINFO.unpack(info)
            self._end.counters["drops"] += (total - self._overflows) % 2**32
            self._overflows = total
