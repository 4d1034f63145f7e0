"""The link's kernels for cells and rough LLRs, against their formulas in NumPy."""

import numpy as np
import pytest
from gnuradio.pnc import _native
from gnuradio.pnc.radio.link.phy import modulation
from gnuradio.pnc.radio.link.phy.cell_decoder import RungDecoder
from gnuradio.pnc.radio.link.phy.overlay_llrs import overlay_llrs
from gnuradio.pnc.radio.link.phy.shapes import points_of, rough_llrs
from gnuradio.pnc.radio.link.wire import cells
from gnuradio.pnc.radio.link.wire.rungs import SINGLES, Rung, bits_of
from scipy import interpolate, special

from helpers import noise


def exact_llrs(logs, bits):
    """From a row of log-likelihoods for each symbol, whose lowest index bits are the label."""
    is_one = np.arange(logs.shape[1]) >> np.arange(bits)[::-1, None] & 1 == 1
    return np.transpose(
        [special.logsumexp(logs[:, ~one], 1) - special.logsumexp(logs[:, one], 1) for one in is_one]
    )


def assert_roughly(found, expected):
    doubtful = abs(expected) < 6
    assert doubtful.sum() > 20
    assert abs(found - expected)[doubtful].max() < 0.7
    assert np.std((found - expected)[doubtful]) < 0.15
    assert (found * np.sign(expected))[~doubtful].min(initial=9) > 5


@pytest.mark.parametrize("shape", SINGLES)
def test_rough_llrs_follow_the_formula(simd, shape):
    random, points = np.random.default_rng(1), points_of(shape)
    h = np.sqrt(points.size) * noise(random, 333)
    y = h * random.choice(points, h.size) + noise(random, h.size)
    logs = -(abs(y[:, None] - h[:, None] * points) ** 2)
    assert_roughly(rough_llrs(shape, y, h), exact_llrs(logs, bits_of(shape)))


@pytest.mark.parametrize(
    ("under", "over"), [("bpsk", "qpsk"), ("qpsk", "bpsk"), ("16qam", "16qam"), ("64qam", "qpsk")]
)
def test_an_overlays_llrs_follow_the_formula(simd, under, over):
    random, below, above = np.random.default_rng(2), points_of(under), points_of(over)
    h_under, h = 4 * noise(random, 333), 6 * noise(random, 333)
    y = h_under * random.choice(below, 333) + h * random.choice(above, 333) + noise(random, 333)
    sums = h_under[:, None, None] * below[:, None] + h[:, None, None] * above
    logs = -(abs(y[:, None] - sums.reshape(333, -1)) ** 2)
    assert_roughly(overlay_llrs(under, over, y, h_under, h), exact_llrs(logs, bits_of(over)))


def test_what_is_not_finite_is_an_erasure(simd):
    y, h = np.array([np.nan, np.inf, 1, 1, 1]), np.array([1, 1, np.nan, np.inf, 0])
    assert not rough_llrs("64qam", y, h).any()
    assert not overlay_llrs("qpsk", "qpsk", y, h, h).any()


@pytest.mark.parametrize("units", [1, 2, 5])
@pytest.mark.parametrize("rung", [Rung((shape,), "2/3") for shape in SINGLES], ids=str)
def test_cells_are_coded_and_mapped_as_the_format_says_and_come_back(rung, units):
    random, shape = np.random.default_rng(units), rung.modulations[0]
    sent = [cells.pack("a", 1 + unit, random.bytes(cells.BODY)) for unit in range(units)]
    bits = np.unpackbits(np.frombuffer(b"".join(sent), np.uint8)).reshape(units, -1)
    words = [
        code.encode(bits[part].reshape(-1, code.k))[:, : modulation.sent_bits(rung, code)].ravel()
        for code, part in modulation.runs(rung, units)
    ]
    labels = (
        np.concatenate(words).reshape(-1, bits_of(shape)) @ 2 ** np.arange(bits_of(shape))[::-1]
    )
    symbols = modulation.modulate(rung, "a", sent, units)
    assert np.array_equal(symbols, points_of(shape)[labels])

    h = np.full(symbols.size, 1.5 * np.sqrt(points_of(shape).size), np.complex64)
    decoded = RungDecoder(20).alone(rung, "a", units, h * symbols + noise(random, h.size), h)
    assert decoded.good == [(cell, {"a": 1 + unit}) for unit, cell in enumerate(sent)]


def test_a_mean_over_a_table_is_scipys():
    random = np.random.default_rng(3)
    tables, x, y = random.random((2, 5, 7)), *random.uniform(-8, 14, (2, 3, 40))
    axes = -4 + 2.0 * np.arange(5), -4 + 2.0 * np.arange(7)
    places = np.stack([x.clip(-4, 4), y.clip(-4, 8)], axis=-1)
    expected = [interpolate.interpn(axes, table, places).mean(axis=-1) for table in tables]
    assert np.allclose(_native.mean_lookup(tables, -4, 2, x, y), expected)
