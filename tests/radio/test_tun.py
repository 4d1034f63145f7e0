"""IP through the relay, between two network namespaces that the test makes."""

import json
import os
import struct
import subprocess
import sys

import pytest

from helpers import PNC, assert_refused, run_pnc, wait_until

ADDRESSES = {"a": "10.7.0.1", "b": "10.7.0.2"}

# Sends and receives at once, and checks every byte.
SWAP = """
import hashlib, socket, sys, threading
role, size = sys.argv[1], 800_000
data = lambda end: hashlib.shake_128(end.encode()).digest(size)
if role == "a":
    server = socket.create_server(("10.7.0.1", 5001))
    server.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, b"cubic")
    print(flush=True)
    peer = server.accept()[0]
else:
    peer = socket.socket()
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, b"cubic")
    peer.connect(("10.7.0.1", 5001))
threading.Thread(target=peer.sendall, args=[data(role)]).start()
got = b""
while len(got) < size:
    got += peer.recv(2**16)
assert got == data("ab".strip(role))
"""


def packets_of(path):
    data, place, packets = path.read_bytes(), 24, []
    assert struct.unpack_from("<IHH12xI", data) == (0xA1B2C3D4, 2, 4, 101)
    while place + 16 <= len(data):
        (size,) = struct.unpack_from("<8xI", data, place)
        packets.append(data[place + 16 : (place := place + 16 + size)])
    return packets


def test_ping_and_tcp_cross_the_paced_air(wall_clock, inside, tmp_path):
    air = ["--device", address := f"ipc://{tmp_path}/air", "--quiet"]
    inside(None, *PNC, "air", "--paced", "--address", address).stdout.readline()
    inside(None, *PNC, "node", "relay", *air)
    nodes = {}
    for end, ip in ADDRESSES.items():
        files = ["--pcap", tmp_path / f"{end}.pcap", "--log", tmp_path / end]
        nodes[end] = inside(
            end, *PNC, "node", end, *air, "--tun", "pnc0", "--ip", f"{ip}/24", *files
        )
    wait_until(
        lambda: all((tmp_path / end).exists() and (tmp_path / end).stat().st_size for end in "ab")
    )
    assert inside("a", "ping", "-c", 3, "-i", 0.2, "-w", 100, ADDRESSES["b"]).wait() == 0

    server = inside("a", sys.executable, "-c", SWAP, "a")
    server.stdout.readline()
    assert (inside("b", sys.executable, "-c", SWAP, "b").wait(200), server.wait(200)) == (0, 0)

    # By the air's own time, which a busy machine does not stretch.
    ends = [list(map(json.loads, (tmp_path / end).read_text().splitlines())) for end in "ab"]
    rates = []
    for statuses in ends:
        busy = [status for status in statuses if 150_000 < status["bytes"] < 750_000]
        rates.append(
            8 * (busy[-1]["bytes"] - busy[0]["bytes"]) / (busy[-1]["time"] - busy[0]["time"])
        )
    # After slow start, and less the headers of IP and TCP, and acknowledgements.
    assert sum(rates) * 0.9 > 0.7 * 640e3
    assert "POINTOPOINT,MULTICAST,NOARP,UP" in inside("a", "ip", "link").stdout.read()

    protocols = [packet[9] for packet in packets_of(tmp_path / "a.pcap") if packet[0] >> 4 == 4]
    assert protocols.count(1) >= 6 and protocols.count(6) > 1000
    nodes["a"].kill()
    nodes["a"].wait()
    assert "pnc0" not in inside("a", "ip", "link").stdout.read()


def test_without_the_privilege_the_error_says_so():
    command = ["setpriv", "--bounding-set=-net_admin"] * (os.geteuid() == 0)
    done = subprocess.run(
        [*command, *PNC, "node", "a", "--tun", "pnc0"], capture_output=True, text=True
    )
    assert_refused(done, "cannot make the interface pnc0")
    assert "CAP_NET_ADMIN" in done.stderr or "no /dev/net/tun" in done.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--ip 10.7.0.1/24", "need --tun"),
        ("--tun pnc0 --ip 10.7.0.1", "an address and a prefix"),
        ("--tun a/b", "letters or digits"),
        ("--tun pnc0 --udp-listen 5000", "not two of them"),
    ],
)
def test_bad_usage(flags, cause):
    assert_refused(run_pnc("node", "a", *flags.split()), cause)
