import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.sim.result import Panel, Result
from gnuradio.pnc.sim.sweep import Sweep


def drawn(scheme, bad_frames, overlays=()):
    """The axes for 100 frames a point, of which the given numbers have 8 wrong bits."""
    curve = Sweep(scheme, [(snr, snr) for snr in bad_frames]).empty_curve()
    for point, bad in zip(curve.points, bad_frames.values(), strict=True):
        for frame in range(100):
            point.add({"ber": (8 * (frame < bad), 64)})
    return pnc.plot(Result("", [curve], [Panel(overlays=list(overlays))])).axes[0]


def legend(axes):
    return [" ".join(text.get_text().split()) for text in axes.get_legend().get_texts()]


def test_a_point_with_few_bad_frames_is_not_joined():
    axes = drawn(pnc.sim.P2p(k=64), {0: 50, 1: 5, 2: 4, 3: 1, 4: 0, 5: 0})
    joined, few, bound = axes.lines
    assert list(joined.get_xdata()[np.isfinite(joined.get_ydata())]) == [0, 1]
    assert few.get_xydata().tolist() == [[2, 4 / 800], [3, 1 / 800]]
    assert few.get_linestyle() == "None"
    assert list(bound.get_xdata()) == [4]
    assert legend(axes) == ["p2p", "fewer than 5 bad frames", "no error: 95% upper bound"]


@pytest.mark.parametrize(("first", "is_shown"), [(-5, True), (-2, False)])
def test_a_far_limit_leaves_the_axis_to_the_points(first, is_shown):
    axes = drawn(pnc.sim.P2p(k=64), {first: 50, first + 2: 10}, ["limits"])
    assert first - 0.5 < axes.get_xlim()[0] < first
    assert (axes.get_xlim()[0] < -5.27) == is_shown
    assert legend(axes)[-1] == "limit, one link: -5.27 dB" + ", off the axis" * (not is_shown)


def test_equal_limits_share_a_line():
    axes = drawn(pnc.sim.Gjcnc(), {-7: 50, -3: 10}, ["limits"])
    names = [text.partition(":")[0] for text in legend(axes)[1:]]
    assert names == ["limit, joint; network-coded", "limit, XOR"]
    assert len(axes.lines) == 3


def test_a_limit_keeps_its_label_when_another_scheme_joins_the_plot():
    def limits(*schemes):
        result = pnc.simulate(
            *schemes, snr_a=[-1, 1], snr_b=[-4, -2], paired=True, frames=1, jobs=1
        )
        texts = (text.get_text() for text in pnc.plot(result).axes[0].get_legend().get_texts())
        return dict(" ".join(t.split()).split(": ") for t in texts if t.startswith("limit"))

    pair = [pnc.sim.Cohepnc(k=64, mapping=name, theta=0.0) for name in ("xor", "adaptive")]
    alone, mixed = limits(*pair), limits(*pair, pnc.sim.Acnc(k=64))
    (own,) = (snr for label, snr in alone.items() if "network-coded" in label)
    (shown,) = (snr for label, snr in mixed.items() if "network-coded (cohepnc)" in label)
    assert shown == own
    assert not any("mapping" in label for label in mixed)
