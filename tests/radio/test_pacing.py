"""The pacer against a queue that is simulated sample by sample, on a clock of the test's own."""

import numpy as np
import pytest
from gnuradio.pnc.radio.blocks.real_radio import SilenceWatch
from gnuradio.pnc.radio.pacing import RadioClock, StreamPacer

RATE, LEAD = 1e6, 20_000


def stream(block, held, stall, ppm=0, seconds=6):
    """The transmitter's queue after each block, with the clock and the pacer."""
    wall, random = [0.0], np.random.default_rng(0)
    clock, pacer = RadioClock(RATE, lambda: wall[0]), StreamPacer(RATE, LEAD)
    speed, received, empty_at, queues = RATE * (1 + ppm * 1e-6), 0, 0, []
    for taken in np.arange(block, seconds * RATE, block) / speed:
        if 2 + held / RATE < taken < 2 + stall:
            continue
        wall[0] = max(wall[0] + block / 2e7, taken + random.exponential(3e-4))
        wall[0] = max(wall[0], 2 + stall) if taken > 2 else wall[0]
        count = block + LEAD * (not received)
        received += block
        empty_at = max(empty_at, wall[0]) + pacer.admit(clock.read(received), count) / speed
        queues.append((empty_at - wall[0]) * RATE)
    return np.array(queues), clock, pacer


@pytest.mark.parametrize(("block", "held"), [(32768, 131072), (2040, 4e6), (4096, 131072)])
def test_a_stall_leaves_no_latency_and_is_counted(block, held):
    queues, clock, pacer = stream(block, held, stall=0.5)
    assert np.median(queues[-20:]) == pytest.approx(np.median(queues[10:30]), abs=3000)
    assert (pacer.underflows, clock.losses) == (1, held < 5e5)


@pytest.mark.parametrize("ppm", [-100, 100])
def test_a_crystals_drift_is_no_event(ppm):
    queues, clock, pacer = stream(32768, 131072, 0, ppm, seconds=1000)
    assert (pacer.underflows, clock.losses) == (0, 0)
    assert np.median(queues[-20:]) == pytest.approx(np.median(queues[:20]), abs=500)


def test_a_queue_that_only_the_drivers_block_fills_is_an_underflow():
    def underflows(lead):
        pacer = StreamPacer(1e6, lead, held_back=4095)
        pacer.admit(0, lead + 1000)
        for now in range(1000, 20_000, 1000):
            assert pacer.admit(now, 1000) == 1000
        return pacer.underflows

    assert (underflows(4000), underflows(4200)) == (19, 0)


def test_only_the_radios_silence_counts_and_not_a_stall_of_our_own():
    now = [0.0]
    watch = SilenceWatch(lambda: now[0])
    now[0] = 60
    assert watch.failure() is None
    watch.hear()
    failures = []
    for _ in range(13):
        now[0] += 0.25
        failures.append(watch.failure() is not None)
    assert failures == [False] * 11 + [True] * 2
