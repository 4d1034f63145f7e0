"""IP through the relay, by a Linux TUN interface."""

import errno
import fcntl
import ipaddress
import os
import re
import socket
import struct
import time
from pathlib import Path

from ..support.appending import Log
from .fair_queue import FairQueue
from .link.end import End

# From linux/if_tun.h, linux/if.h and linux/sockios.h.
_TUNSETIFF, _IFF_TUN, _IFF_NO_PI, _IFF_TUN_EXCL, _IFF_UP = 0x400454CA, 0x1, 0x1000, 0x8000, 0x1
_SIOCGIFFLAGS, _SIOCSIFFLAGS, _SIOCSIFADDR, _SIOCSIFNETMASK = 0x8913, 0x8914, 0x8916, 0x891C
_REQUEST = struct.Struct("16s24s")

_LARGEST_PACKET = 2**16


class Pcap:
    """Raw IP packets in the file format of tcpdump and Wireshark."""

    _RAW_IP = 101

    def __init__(self, path: Path) -> None:
        self._file = Log(path, afresh=True)
        self._file.write(
            struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, _LARGEST_PACKET, self._RAW_IP)
        )

    def write(self, packet: bytes) -> None:
        seconds, micros = divmod(time.time_ns() // 1000, 10**6)
        self._file.write(struct.pack("<IIII", seconds, micros, len(packet), len(packet)) + packet)


Address = ipaddress.IPv4Interface | ipaddress.IPv6Interface


def _address(text: str) -> Address:
    try:
        if "/" in text:
            return ipaddress.ip_interface(text)
    except ValueError:
        pass
    raise ValueError(f"--ip takes an address and a prefix, such as 10.7.0.1/24, not {text!r}")


def _configure(name: str, address: Address | None) -> None:
    family = socket.AF_INET6 if address and address.version == 6 else socket.AF_INET
    with socket.socket(family, socket.SOCK_DGRAM) as control:
        if isinstance(address, ipaddress.IPv4Interface):
            for call, value in ((_SIOCSIFADDR, address.ip), (_SIOCSIFNETMASK, address.netmask)):
                place = struct.pack("HH4s", socket.AF_INET, 0, value.packed)
                fcntl.ioctl(control, call, _REQUEST.pack(name.encode(), place))
        answer = fcntl.ioctl(control, _SIOCGIFFLAGS, _REQUEST.pack(name.encode(), b""))
        flags = struct.pack("H", struct.unpack_from("16xH", answer)[0] | _IFF_UP)
        fcntl.ioctl(control, _SIOCSIFFLAGS, _REQUEST.pack(name.encode(), flags))
        if isinstance(address, ipaddress.IPv6Interface):
            where = address.network.prefixlen, socket.if_nametoindex(name)
            fcntl.ioctl(control, _SIOCSIFADDR, struct.pack("16sIi", address.ip.packed, *where))


class TunPayload:
    """The interface belongs to this process, so the kernel removes it however the process ends."""

    is_done = False

    def __init__(self, end: End, name: str, ip: str | None, pcap: Path | None) -> None:
        if not re.fullmatch(r"[A-Za-z0-9_][\w.-]{0,14}", name, re.ASCII):
            raise ValueError(f"an interface's name has 1 to 15 letters or digits, unlike {name!r}")
        address = _address(ip) if ip else None
        try:
            self._device = open("/dev/net/tun", "r+b", buffering=0)  # noqa: SIM115
            flags = struct.pack("H", _IFF_TUN | _IFF_NO_PI | _IFF_TUN_EXCL)
            fcntl.ioctl(self._device, _TUNSETIFF, _REQUEST.pack(name.encode(), flags))
            _configure(name, address)
        except OSError as error:
            cause = {
                errno.EPERM: "that needs root, or the capability CAP_NET_ADMIN",
                errno.EACCES: "that needs root, or the capability CAP_NET_ADMIN",
                errno.ENOENT: "there is no /dev/net/tun",
                errno.EBUSY: "an interface has that name already",
            }.get(error.errno or 0, error.strerror)
            raise ValueError(f"cannot make the interface {name}: {cause}") from None
        os.set_blocking(self._device.fileno(), False)
        self._end, self._pcap = end, Pcap(pcap) if pcap else None
        self._queue = FairQueue(lambda: end.seconds, self._count_drop)
        end.deliver, end.arq.sender.source, end.arq.refuses = self._deliver, self._queue, False

    def _deliver(self, packet: bytes) -> None:
        try:
            self._device.write(packet)
        except OSError as error:
            problem = f"the interface takes no packet from the other end: {error.strerror}"
            self._end.count_problem("undelivered", problem)
        else:
            self._keep(packet)

    def _keep(self, packet: bytes) -> None:
        if self._pcap:
            self._pcap.write(packet)

    def _count_drop(self) -> None:
        self._end.counters["drops"] += 1

    def poll(self) -> None:
        while packet := self._device.read(_LARGEST_PACKET):
            self._keep(packet)
            self._queue.put(packet)
