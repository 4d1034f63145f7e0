"""Files and datagrams: nothing is lost without a word."""

import socket
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.envelope import ExchangeFailed
from gnuradio.pnc.radio.file_payload import FilePayload
from gnuradio.pnc.radio.udp import UdpPayload
from room import Room

from helpers import PNC, last_status, start_air, wait_until

RANDOM = np.random.default_rng(0)


def carry(room, payloads, seconds, until=lambda: False):
    for _ in range(round(seconds / 0.02)):
        for payload in payloads.values():
            payload.poll()
        room.run(0.02, sends=False)
        if until():
            return


@pytest.mark.slow
@pytest.mark.parametrize(("link", "size"), [({}, 150_000), ({"adaptive": False}, 12_000)], ids=str)
@pytest.mark.parametrize("restarted", "ab")
def test_files_survive_the_restart_of_either_end(link, size, restarted, tmp_path):
    room, sizes = Room(**link), {"a": size, "b": 500}

    def payload(end):
        return FilePayload(room.nodes[end], tmp_path / end, tmp_path / f"at_{end}", 0)

    for end in "ab":
        (tmp_path / end).write_bytes(RANDOM.bytes(sizes[end]))
    payloads = {end: payload(end) for end in "ab"}
    carry(room, payloads, 5, lambda: room.nodes["b"].counters["bytes"] > size / 3)
    assert (tmp_path / "at_a").exists() and not (tmp_path / "at_b").exists()
    room.start(restarted)
    payloads[restarted] = payload(restarted)
    carry(room, payloads, 12, lambda: not any(each.unfinished for each in payloads.values()))
    assert not any(each.unfinished for each in payloads.values())
    for sent, got in (("a", "at_b"), ("b", "at_a")):
        assert (tmp_path / sent).read_bytes() == (tmp_path / got).read_bytes()


@pytest.mark.slow
def test_a_second_file_for_one_place_is_refused(tmp_path):
    room, file = Room(), tmp_path / "file"
    file.write_bytes(b"first")
    payloads = {"b": FilePayload(room.nodes["b"], None, tmp_path / "got", 0)}
    payloads["a"] = FilePayload(room.nodes["a"], file, None, 0)
    carry(room, payloads, 1)
    file.write_bytes(b"second")
    room.start("a")
    payloads["a"] = FilePayload(room.nodes["a"], file, None, 0)
    with pytest.raises(ExchangeFailed, match="has had its one file"):
        carry(room, payloads, 2)
    assert (tmp_path / "got").read_bytes() == b"first"
    assert "refused" in room.nodes["b"].status()["warning"]


@pytest.mark.parametrize(("flags", "cause"), [([], "no --receive"), (["-k", 512], "had the whole")])
def test_a_file_for_a_node_that_keeps_none_fails(start, tmp_path, flags, cause):
    node = start_air(start)
    (tmp_path / "file").write_bytes(b"precious")
    node("relay", *flags)
    node("b", *flags, "--log", tmp_path / "log")
    a = node("a", *flags, "--send", tmp_path / "file", "--seconds", 5, stderr=subprocess.PIPE)
    assert cause in a.communicate()[1] and a.returncode == 1


def free_port(family, host):
    with socket.socket(family, socket.SOCK_DGRAM) as probe:
        try:
            probe.bind((host, 0))
        except OSError:
            pytest.skip(f"this machine has no address {host}")
        return probe.getsockname()[1]


def lone_end():
    return pnc.make_node(pnc.Profile(adaptive=True), "a")


def test_every_datagram_of_an_overload_is_queued_or_counted():
    end, port = lone_end(), free_port(socket.AF_INET, "127.0.0.1")
    payload = UdpPayload(end, str(port), None)
    with socket.socket(type=socket.SOCK_DGRAM) as source:
        for _ in range(2000):
            source.sendto(bytes(998), ("127.0.0.1", port))
            payload.poll()
    taken = 0
    while end.arq.sender.queued:
        taken += end.arq.sender.queued // 1000
        end.arq.sender.discard_queue()
        payload.poll()
    assert 0 < end.counters["drops"] == 2000 - taken


@pytest.mark.parametrize(
    ("family", "host", "spelt"),
    [
        (socket.AF_INET, "127.0.0.1", "localhost"),
        (socket.AF_INET6, "::1", "::1"),
        (socket.AF_INET6, "::1", "[::1]"),
    ],
)
def test_datagrams_come_and_go_by_either_family_from_one_port(family, host, spelt):
    end, port = lone_end(), free_port(family, host)
    with socket.socket(family, socket.SOCK_DGRAM) as mine:
        mine.bind((host, 0))
        mine.settimeout(20)
        payload = UdpPayload(end, f"{spelt}:{port}", f"{spelt}:{mine.getsockname()[1]}")
        end.deliver(b"out")
        message, source = mine.recvfrom(99)
        assert (message, source[1]) == (b"out", port)
        mine.sendto(b"back", source)
        wait_until(lambda: payload.poll() or end.arq.sender.queued)
        end.deliver(bytes(2**16))
    assert (end.counters["undelivered"], end.counters["drops"]) == (1, 0)
    assert "too long" in end.status()["problem"]


def test_a_refusal_names_the_address_at_fault():
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", 0))
        port = taken.getsockname()[1]
        with pytest.raises(ValueError, match=f"{port} for --udp-listen: Address already"):
            UdpPayload(lone_end(), str(port), "9")
    with pytest.raises(ValueError, match=r"a\.\.b:9 for --udp-forward"):
        UdpPayload(lone_end(), None, "a..b:9")


SINK = """
import socket
sink = socket.socket(type=socket.SOCK_DGRAM)
sink.bind(("10.8.0.2", 5002))
print(flush=True)
print(sink.recv(99).decode())
"""
SOURCE = "import socket; socket.socket(type=2).sendto(b'hello', ('127.0.0.1', 5001))"


def test_datagrams_are_forwarded_to_another_host(inside, tmp_path):
    """Both ends run in A's namespace, and B's stands for the other host."""
    other = inside("b", "sh", "-c", "echo $$; exec sleep 300").stdout.readline().strip()
    cable = f"ip link add near type veth peer name far netns {other}; ip link set lo up;"
    up = "ip address add 10.8.0.{}/24 dev {name} && ip link set {name} up"
    if inside("a", "sh", "-c", cable + up.format(1, name="near")).wait():
        pytest.skip("this kernel has no veth")
    assert inside("b", "sh", "-c", up.format(2, name="far")).wait() == 0
    sink = inside("b", sys.executable, "-c", SINK)
    sink.stdout.readline()
    air = ["--device", address := f"ipc://{tmp_path}/air", "--quiet"]
    inside(None, *PNC, "air", "--address", address).stdout.readline()
    inside(None, *PNC, "node", "relay", *air)
    inside("a", *PNC, "node", "b", *air, "--udp-listen", 5003, "--udp-forward", "10.8.0.2:5002")
    inside("a", *PNC, "node", "a", *air, "--udp-listen", 5001, "--log", tmp_path / "log")
    wait_until(lambda: last_status(tmp_path / "log").get("beacons"))
    inside("a", sys.executable, "-c", SOURCE).wait()
    assert sink.communicate(timeout=100)[0] == "hello\n"
