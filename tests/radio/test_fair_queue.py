import struct

import pytest
from gnuradio.pnc.radio.fair_queue import MOST_BYTES, FairQueue, flow_of


def packet(port, size=1500, number=0):
    header = struct.pack(">B8xB2x8sHHI", 0x45, 6, bytes(8), port, 80, number)
    return header.ljust(size, b"\0")


class Bottleneck:
    def __init__(self):
        self.now, self.drops = 0, []
        self.queue = FairQueue(lambda: self.now, lambda: self.drops.append(self.now))


def test_a_quiet_flow_goes_first_and_busy_ones_share_bytes_in_order():
    queue = Bottleneck().queue
    for number in range(30):
        queue.put(packet(1, 1500, number))
        queue.put(packet(2, 500, number))
    first = [queue.pop() for _ in range(20)]
    assert first.count(packet(1, 1500, 4)) == 1
    assert [each for each in first if len(each) == 500] == [packet(2, 500, n) for n in range(15)]
    queue.put(ping := packet(3, 84))
    assert queue.pop() == ping


def test_a_standing_queue_loses_packets_at_the_times_of_rfc_8289():
    link = Bottleneck()
    for _ in range(80):
        link.queue.put(packet(1))
    for step in range(200):
        link.now = step / 100
        link.queue.put(packet(1))
        link.queue.pop()
    # The target, an interval, and then intervals over the square root of the count.
    assert link.drops == pytest.approx([1.0, 1.5, 1.854], abs=0.02)


def test_a_flood_is_bounded_and_costs_only_itself():
    link = Bottleneck()
    link.queue.put(kept := packet(2))
    for _ in range(1000):
        link.queue.put(packet(1))
    assert link.queue.size <= MOST_BYTES
    left = list(iter(link.queue.pop, None))
    assert kept in left and len(left) + len(link.drops) == 1001 and link.queue.size == 0


def test_ipv6_flows_go_by_ports_too():
    six = [struct.pack(">B5xBx32xHH", 0x60, 17, port, 53) for port in (1, 2)]
    assert flow_of(six[0]) == flow_of(six[0] + b"more") != flow_of(six[1])
