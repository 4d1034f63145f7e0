import numpy as np
import pytest
from gnuradio import pnc
from gnuradio.pnc.sim.intervals import rate_interval
from gnuradio.pnc.sim.scheme import errors
from gnuradio.pnc.sim.tally import Tally
from scipy import special, stats


class Uncoded(pnc.Scheme):
    def trial(self):
        def run(frame):
            bits = frame.bits(1, 200)
            y, gains = frame.send(1.0 - 2.0 * bits, [frame.snr_a], self.channel)
            wrong = errors((y * gains.conj()).real < 0, bits)
            return {"ber": wrong, "fer": (wrong[0] > 0, 1)}

        return run


def exact_bpsk(snr, channel):
    s = 10 ** (snr / 10)
    return special.erfc(s**0.5) / 2 if channel == "awgn" else (1 - (s / (1 + s)) ** 0.5) / 2


def points_of_many_seeds(channel, snr, **stopping):
    scheme = Uncoded(channel=channel)
    results = (pnc.simulate(scheme, snr=snr, seed=seed, jobs=1, **stopping) for seed in range(400))
    return [result.rows()[0] for result in results]


# Of 400 runs, a share of 95% scatters by 1.1%.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("channel", "snr", "stopping", "most"),
    [
        ("awgn", 2, {"frames": 40}, 0.98),
        ("awgn", 8, {"frames": 40}, 1),
        ("awgn", 6, {"errors": 30}, 0.995),
        ("block", 3, {"frames": 100}, 0.99),
        ("block", 13, {"errors": 25}, 0.995),
    ],
)
def test_intervals_cover_the_exact_bpsk_rate(channel, snr, stopping, most):
    exact, points = exact_bpsk(snr, channel), points_of_many_seeds(channel, snr, **stopping)
    covered = np.mean([point["ber_low"] <= exact <= point["ber_high"] for point in points])
    assert 0.93 <= covered <= most
    if channel == "block":
        # Intervals that took the bits as independent would fail here.
        half = [1.96 * (p["ber"] / 200 / p["frames"]) ** 0.5 for p in points]
        assert (
            np.mean([abs(p["ber"] - exact) <= h for p, h in zip(points, half, strict=True)]) < 0.5
        )


@pytest.mark.parametrize("bad", [0, 1, 7, 50])
def test_frame_error_rates_get_clopper_and_pearson(bad):
    exact = stats.binomtest(bad, 50).proportion_ci()
    assert rate_interval(Tally(bad, 50, bad, bad), 50) == pytest.approx(tuple(exact))


def test_no_error_gives_the_bound_of_the_frames_whatever_the_neighbours_show():
    _, clean = pnc.simulate(Uncoded(), snr=[2, 20], frames=100, jobs=1).rows()
    assert clean["ber"] == 0
    assert clean["ber_high"] == clean["fer_high"] == pytest.approx(1 - 0.025 ** (1 / 100))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "metric", "snr_a", "snr_b"),
    [
        (pnc.sim.P2p(code="qc-1/2", k=512), "ber", -1.3, -1.3),
        (pnc.sim.P2p(k=256), "ber", -3, -3),
        (pnc.sim.P2p(k=256, channel="block"), "ber", 14, 14),
        (pnc.sim.Cohepnc(k=256), "rer", 1, -2.5),
        (pnc.sim.Acnc(k=256), "rer", -1.8, -1.8),
        (pnc.sim.HpncScheme(k=256, lambda1=1.8, lambda2=1.8, channel="block"), "ber", 38, 28),
    ],
    ids=["ldpc", "ra", "ra in fading", "cohepnc", "acnc", "hpnc in fading"],
)
def test_upper_bounds_hold_where_few_frames_are_bad(scheme, metric, snr_a, snr_b):
    """Short runs are drawn from one long one, whose rate is then the true one."""
    run = scheme.trial()
    counts = [run(pnc.sim.Frame(snr_a, snr_b, 0, number))[metric] for number in range(3000)]
    wrong, bits = np.array(counts)[:, 0], counts[0][1]
    truth, bad_share, random = wrong.mean() / bits, np.mean(wrong > 0), np.random.default_rng(0)
    assert 30 < 3000 * bad_share < 750
    for bad_frames in (0.5, 1, 2, 3):
        frames = round(bad_frames / bad_share) + 1
        runs = random.choice(wrong, (1000, frames))
        tallies = (Tally(r.sum(), frames * bits, r @ r, np.count_nonzero(r)) for r in runs)
        held = np.mean([rate_interval(tally, frames)[1] >= truth for tally in tallies])
        assert held >= 0.95, (bad_frames, held)
