"""From cells to symbols and back."""

import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.phy.cell_decoder import RungDecoder, decode_shared
from gnuradio.pnc.radio.link.phy.information import single_rate
from gnuradio.pnc.radio.link.phy.modulation import modulate, rotation
from gnuradio.pnc.radio.link.phy.staged_decoder import StagedDecoder
from gnuradio.pnc.radio.link.wire import cells
from gnuradio.pnc.radio.link.wire.rungs import USUAL_NUMBERING, Rung

from helpers import noise

RANDOM = np.random.default_rng(0)
RUNGS = [rung for _, rung in sorted(USUAL_NUMBERING.rungs.items()) if not rung.is_aligned]
DECODER = RungDecoder(20)


def together(rung, units, y, gains):
    seen = np.array([y, *gains], np.complex64)
    return decode_shared(StagedDecoder("plain"), rung, units, seen, is_rotated=True)


def random_cells(end, count, random=RANDOM):
    return [cells.pack(end, 1 + number, random.bytes(cells.BODY)) for number in range(count)]


@pytest.mark.parametrize("rung", [*RUNGS[:176:5], *RUNGS[176:496:37], *RUNGS[496::5]], ids=str)
def test_a_rung_carries_its_cells(rung):
    sent = {end: random_cells(end, 3 * rung.cells(end)) for end in "ab"[: len(rung.modulations)]}
    symbols = [modulate(rung, end, own, 3) for end, own in sent.items()]
    gains = [np.full(rung.symbols(3), gain, np.complex64) for gain in (900, 300j)[: len(sent)]]
    if rung.is_paired:
        gains[1] *= rotation(gains[1].size)
    y = sum(h * x for h, x in zip(gains, symbols, strict=True)) + noise(RANDOM, gains[0].size)
    if not rung.is_paired:
        assert [cell for cell, _ in DECODER.alone(rung, "a", 3, y, *gains).good] == sent["a"]
        return
    got = together(rung, 3, y, gains)
    assert (got.bad, len(got.good)) == (0, 3 * max(map(rung.cells, "ab")))
    for cell, labels in got.good:
        a, b = (sent[end][labels[end] - 1] if end in labels else cells.EMPTY for end in "ab")
        assert cell == cells.xor(a, b)


def test_the_joint_decoder_saves_words_that_the_fast_one_loses(monkeypatch):
    rung, random = Rung(("qpsk", "qpsk"), "1/3"), np.random.default_rng(0)
    h_a = np.full(rung.symbols(8), 10 ** (1.9 / 20), np.complex64)
    gains = h_a, h_a * rotation(h_a.size)
    a, b = (modulate(rung, end, random_cells(end, 16, random), 8) for end in "ab")
    y = gains[0] * a + gains[1] * b
    y = y + noise(random, y.size)
    assert together(rung, 8, y, gains).bad == 0
    monkeypatch.setattr(
        "gnuradio.pnc.radio.link.phy.staged_decoder._has_joint_decoder", lambda _: False
    )
    assert together(rung, 8, y, gains).bad == 16


@pytest.mark.parametrize("snr", [-8, -3, 0, 4])
def test_the_information_is_that_of_the_integral(snr):
    assert single_rate("bpsk", np.array([snr])) == pytest.approx(pnc.link_rate(snr), abs=0.012)
