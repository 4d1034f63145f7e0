"""An end's clock, against a relay whose true times the test knows."""

import pytest
from gnuradio.pnc.radio.link.adaptive.clock import RelayClock, State
from gnuradio.pnc.radio.link.wire.messages import Report

CYCLE, LATENCY = 50_000, 12_345


def local(time, skew=0.0):
    return round(777_000 + time * (1 + skew))


def locked(skew=0.0, cycles=40):
    clock = RelayClock(jump=64, patience=100_000)
    for serial, time in enumerate(range(0, cycles * CYCLE, CYCLE)):
        clock.on_beacon(local(time, skew), time)
        start = clock.handed_over(time + 20_000)
        clock.on_sent(serial, start)
        clock.on_report(Report(serial, round((start + LATENCY - local(0)) / (1 + skew))))
    return clock


def test_it_searches_settles_and_locks():
    clock = RelayClock(64, 100_000)
    assert clock.state is State.SEARCHING
    clock.on_beacon(local(0), 0)
    clock.on_sent(5, 800_000)
    assert not clock.on_report(Report(6, 30_000)) and clock.state is State.SETTLING
    assert clock.on_report(Report(5, 30_000)) and clock.state is State.LOCKED
    assert clock.advance == 7000


@pytest.mark.parametrize("skew", [0, 50e-6, -50e-6])
def test_a_burst_arrives_on_time_though_the_crystals_differ(skew):
    slot = 42 * CYCLE
    assert abs(locked(skew).handed_over(slot) + LATENCY - local(slot, skew)) <= 2


def test_lost_samples_move_it_at_once_and_another_path_only_by_half():
    clock, time = locked(), 40 * CYCLE
    assert clock.on_beacon(local(time) + 6, time)
    assert clock.local(time) == pytest.approx(local(time) + 3)
    assert not clock.on_beacon(local(time + CYCLE) - 5000, time + CYCLE)
    assert clock.local(time + CYCLE) == local(time + CYCLE) - 5000


def test_three_overdue_reports_unlock_it_and_two_do_not():
    clock, states = locked(), []
    for serial in range(40, 46):
        clock.on_sent(serial, local(serial * CYCLE))
        states.append(clock.state)
    assert states == [State.LOCKED] * 5 + [State.SETTLING]
