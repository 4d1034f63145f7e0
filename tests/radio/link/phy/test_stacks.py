"""Slots with more than a rung's own cells: a loaded lattice, and overlays."""

from dataclasses import replace

import numpy as np
import pytest
from gnuradio.pnc import _native
from gnuradio.pnc.radio.link.adaptive.end_lattice import EndLattice
from gnuradio.pnc.radio.link.phy.aligned import GridBurst, can_send, taps_of
from gnuradio.pnc.radio.link.phy.cell_decoder import RungDecoder
from gnuradio.pnc.radio.link.phy.overlay import decode_overlaid, overlaid_symbols
from gnuradio.pnc.radio.link.policy.loading import _MEASURED_BITS, _NEEDED
from gnuradio.pnc.radio.link.wire import cells
from gnuradio.pnc.radio.link.wire.grids import Grid, ResponseFields, read_grid, write_grid
from gnuradio.pnc.radio.link.wire.messages import Control, Stack
from gnuradio.pnc.radio.link.wire.rungs import Rung
from gnuradio.pnc.radio.ofdm.waveform import Waveform
from scipy import special

from helpers import noise

WAVEFORM, DECODER = Waveform(128), RungDecoder(20)


def control(rung, units, stack, **more):
    idle = {"backlog": 0, "notice": 0, "beacon": 0, "fates": (), "snrs": (), "attenuation": 0}
    fields = idle | {"serial": 0, "slot_time": 5000, "is_timed": True} | more
    return Control(rung=rung, units=units, stack=stack, **fields)


def random_cells(random, end, count):
    return [cells.pack(end, 1 + number, random.bytes(cells.BODY)) for number in range(count)]


def grid_of(responses, bits, rate, shift=0):
    fields = [ResponseFields.of(taps_of(each, WAVEFORM), shift) for each in responses]
    return Grid.after(0, rate, fields, np.asarray(bits, np.uint8))


@pytest.mark.parametrize("bits", [1, 2, 3])
def test_the_llrs_are_those_of_a_sum_over_all_pairs(bits):
    """The dither only relabels the points, so sending zeros shows which parity is which."""
    random, size, spacing = np.random.default_rng(bits), 400, 3.0
    lattice = _native.LoadedLattice(np.full(size, bits, np.uint8), 2 * size, 10**4)
    zeros, nothing = np.zeros(2 * size, np.uint8), np.zeros(0, np.uint8)
    sent = sum(lattice.modulate(end, zeros, nothing) for end in (0, 1))
    y, h = (spacing * sent + noise(random, size)).astype("F"), np.full(size, spacing, "F")
    _, llrs = lattice.locate(y, h, h)

    axis = np.arange(2**bits) - (2**bits - 1) / 2
    sums = (axis[:, None] + axis).ravel()
    logs = -((y.view("f")[:, None] - spacing * sums) ** 2)
    is_even = (sums - sent.view("f")[:, None]) % 2 == 0
    even, odd = (special.logsumexp(logs, axis=1, b=each) for each in (is_even, ~is_even))
    # Only the two nearest sums count. A certain bit has two rivals, of which one is left out, and
    # that one is up to three times as likely as the other.
    assert llrs == pytest.approx(even - odd, abs=np.log(4))
    assert llrs[abs(llrs) < 3] == pytest.approx((even - odd)[abs(llrs) < 3], abs=0.01)


@pytest.mark.parametrize("counts", [(99, 99), (99, 5), (1, 99), (0, 4)], ids=str)
def test_each_end_gets_the_others_cells_back_through_the_sums(counts):
    random, units, span = np.random.default_rng(0), 3, 5600
    responses = [40 * (WAVEFORM.delay(0.4) + 0.3j * WAVEFORM.delay(2.7)), 50j * WAVEFORM.delay(-1)]
    grid = grid_of(responses, random.integers(0, 6, WAVEFORM.used), "2/3", shift=250)
    layout = WAVEFORM.layout("a", [span])
    burst, carriers = GridBurst(grid, units, layout, span), layout.data % WAVEFORM.used
    ends, sent, controls, gains, y = {}, {}, {}, [], noise(random, span)
    for end, count, response, late in zip("ab", counts, responses, (0, 7), strict=True):
        sent[end] = random_cells(random, end, min(count, units + len(burst.words_under)))
        stack = Stack(span, max(0, len(sent[end]) - units), grid=1)
        controls[end] = control(grid.rung, units, stack, shift=(250 + late) % 256, turn=late / 5)
        gains.append((8 * response * WAVEFORM.delay(late) * np.exp(1j * late / 5))[carriers])
        ends[end] = EndLattice(end, WAVEFORM)
        y += gains[-1] * ends[end].symbols(burst, controls[end], sent[end])

    heard = burst.decode(DECODER.fast, controls, np.array([y, *gains], "F"))
    assert heard.bad == 0 and len(burst.words_under) > 4
    assert heard.spread == pytest.approx(np.sqrt(0.5) / 8, rel=0.1)
    for end, other in ("ab", "ba"):
        sums = [(cell, cells.labels_of(cell)) for cell, senders in heard.sums if other in senders]
        words = [(cell, labels) for cell, labels in heard.good if other in labels]
        bodies = [*ends[end].hear(sums), *ends[end].hear(words)]
        assert sorted(bodies) == sorted(cells.body_of(cell) for cell in sent[other][:-units])


@pytest.mark.parametrize(("rate", "place"), [("1/2", 0), ("2/3", 1), ("5/6", 1), ("8/9", 2)])
def test_the_spacings_that_the_codes_need(rate, place):
    def lost(level):
        random, units = np.random.default_rng(0), 150
        grid = grid_of([WAVEFORM.delay(0)] * 2, [_MEASURED_BITS[place]] * WAVEFORM.used, rate)
        span = grid.rung.symbols(units)
        burst = GridBurst(grid, units, WAVEFORM.layout("a", [span]), span)
        each, h = control(grid.rung, units, Stack(span, 0)), np.full(span, 10 ** (level / 20), "F")
        y = noise(random, span)
        for end in "ab":
            y += h * burst.symbols(end, each, burst.encode(random_cells(random, end, units)), [])
        return burst.decode(DECODER.fast, {"a": each, "b": each}, np.array([y, h, h], "F")).bad

    assert lost(_NEEDED[rate][place]) <= 4
    assert lost(_NEEDED[rate][place] - 0.9) >= 15


def test_a_grid_crosses_in_one_cell_and_is_refused_past_full_power():
    grid = grid_of([4 * WAVEFORM.delay(1), 2 * WAVEFORM.delay(0)], [3] * WAVEFORM.used, "3/4")
    cell = write_grid(grid)
    assert read_grid(cell, cells.labels_of(cell)) == grid
    # Eight levels an axis have an energy of 10.5.
    assert [can_send(grid, end, WAVEFORM) for end in "ab"] == [True, False]


@pytest.mark.parametrize(("turn", "snr"), [("16qam 1/2", 12), ("1024qam 3/4", 30)])
def test_both_turns_and_both_overlays_are_decoded(turn, snr):
    random, turn, overlay = np.random.default_rng(0), Rung.named(turn), Rung.named("qpsk 1/3")
    units = overlay.symbols(2) // turn.symbols(1)
    span = 2 * overlay.symbols(2)
    each = control(turn, units, Stack(span, 2, overlay))
    sent = {end: random_cells(random, end, units + 2) for end in "ab"}
    gains = {e: (10 ** (snr / 20) * 1j ** random.uniform(0, 4, span)).astype("F") for e in "ab"}
    y = noise(random, span) + sum(gains[e] * overlaid_symbols(e, each, sent[e]) for e in "ab")
    heard = decode_overlaid(DECODER, {"a": each, "b": each}, y.astype("F"), gains)
    assert {end: [cell for cell, _ in heard.of(end).good] for end in "ab"} == sent

    # Unless the overlay is taken away, the turn under it is lost.
    unaware = {"a": each, "b": replace(each, stack=Stack(span, 0, overlay))}
    assert not decode_overlaid(DECODER, unaware, y.astype("F"), gains).parts["a"][0].good
