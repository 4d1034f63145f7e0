"""Trials with all three nodes on the virtual air."""

import json

import pytest
from gnuradio import pnc
from gnuradio.pnc.sim import Acnc, Cnc1, Cnc2, Cohepnc, Gjcnc, HpncScheme, Sjcnc
from scipy import special

from helpers import ROOT, assert_refused, near, pnc_json, run_pnc

SHORT = {"k": 512}


def rows(*schemes, **options):
    return pnc.trial(*schemes, **{"jobs": 1, "frames": 20} | options).rows()


def test_xor_has_a_floor_at_a_singular_fade_state_and_the_adaptive_map_has_none():
    line = "trial cohepnc --theta 0 --snr-a 8 --snr-b 4.99 --vary mapping=xor,adaptive --frames 100"
    xor, adaptive = pnc_json(line)
    assert xor["rer_low"] > 0.05 and xor["rer_low"] < 1 / 8 * 1.1 and xor["rer_high"] > 1 / 8 / 1.1
    assert adaptive["rer"] == adaptive["ber"] == adaptive["missed"] == 0
    # The same samples give the same estimates.
    assert xor["measured_snr_b"] == adaptive["measured_snr_b"] == pytest.approx(4.99, abs=0.2)


def test_uncoded_errors_are_those_of_the_closed_form():
    """Far above B, A's layers are sure, and only B's BPSK can be wrong."""
    scheme = HpncScheme(lambda1=1.5, lambda2=1.5, theta=0.3, k=20_000)
    (row,) = rows(scheme, snr_a=25, snr_b=4)
    true_gains, with_a_loss = (special.erfc(10 ** (snr / 20)) / 2 for snr in (4, 3.3))
    assert true_gains < row["rer"] < with_a_loss
    assert row["ber_ar"] == 0 and near(row["ber_ba"], row["rer"], 1.01)


@pytest.mark.parametrize(
    "scheme",
    [
        Cohepnc(**SHORT),
        Cohepnc(**SHORT, modulations="qpsk-qpsk", soft=True),
        Acnc(**SHORT),
        Cnc2(**SHORT),
        Gjcnc(),
        Sjcnc(),
        HpncScheme(**SHORT, code="ra", lambda1=1.2, lambda2=1.5),
    ],
    ids=lambda scheme: scheme.name,
)
def test_every_scheme_works_and_can_fail_with_the_simulators_metrics(scheme):
    bad, good = rows(scheme, snr_a=[-5, 14], snr_b=[-7, 10], paired=True, frames=10)
    assert (good["fer"], good["ber"], good["missed"]) == (0, 0, 0)
    assert bad["fer"] > 0.5 and bad["ber"] > 0.01
    (simulated,) = pnc.simulate(scheme, snr_a=14, snr_b=10, frames=2, jobs=1).rows()
    assert simulated.keys() <= good.keys()
    assert good["throughput"] == simulated["throughput"]


def test_every_decoder_and_map_runs_on_the_same_samples():
    decoders = [Cohepnc(**SHORT, decoder=name) for name in pnc.DECODERS if name != "three-state"]
    maps = [Cohepnc(**SHORT, mapping=name) for name in ("distance", "xor", "c1", "c2", "c3")]
    found = rows(*decoders, *maps, snr_a=20, snr_b=10, frames=5)
    assert [row["ber"] for row in found] == [0] * 13
    assert len({row["measured_snr_a"] for row in found}) == 1


def test_missed_frames_count_and_are_reported_apart():
    (row,) = rows(Cohepnc(**SHORT), snr_a=14, snr_b=8, frames=200, air=pnc.Conditions(drop=0.1))
    # The beacon and both ends' bursts must come, and then the broadcast.
    assert row["missed_low"] < 1 - 0.9**3 < row["missed_high"]
    assert row["missed_at_a_low"] < 1 - 0.9**4 < row["missed_at_a_high"]
    assert row["fer"] == row["missed"] and near(row["rer"], row["missed"] / 2, 1.05)
    assert near(row["ber_ba"], row["missed_at_a"] / 2, 1.05)
    assert row["measured_snr_a_high"] - row["measured_snr_a_low"] < 0.3


def test_a_link_that_is_too_weak_misses_every_frame(tmp_path):
    (row,) = rows(Cohepnc(**SHORT), snr=-30, frames=5, out=tmp_path / "a.json")
    assert row["missed"] == row["fer"] == 1 and "measured_snr_a" not in row
    assert pnc.load_result(tmp_path / "a.json").rows() == [row]


def test_counts_depend_on_neither_jobs_nor_interruptions(tmp_path):
    schemes = [Cohepnc(**SHORT, mapping="xor"), Cohepnc(**SHORT), Cohepnc(k=256)]
    options = {"snr_a": 1, "snr_b": -3, "frames": 100, "air": pnc.Conditions(drop=0.05)}
    whole = rows(*schemes, **options | {"jobs": 2})
    assert rows(*schemes, **options | {"seed": 1}) != whole

    path = tmp_path / "cut.json"
    rows(*schemes, **options | {"frames": 50}, out=path)
    stored = json.loads(path.read_text())
    for curve in stored["curves"]:
        curve["sweep"]["frames"] = 100
    path.write_text(json.dumps(stored | {"complete": False}))
    with pytest.raises(ValueError, match=r"air_drop = 0\.05, not 0\.0"):
        rows(*schemes, **options | {"air": pnc.Conditions()}, out=path, resume=True)
    with pytest.raises(ValueError, match="trial = 'virtual air', not None"):
        pnc.simulate(*schemes, snr_a=1, snr_b=-3, frames=100, out=path, resume=True)
    assert rows(*schemes, **options, out=path, resume=True) == whole


def test_a_point_ends_when_every_curve_has_its_errors():
    schemes = (Cohepnc(**SHORT, theta=0.0, mapping=name) for name in ("xor", "adaptive"))
    found = rows(
        *schemes, snr_a=[-3, 8], snr_b=[-6, 5], paired=True, frames=None, errors=5, max_frames=100
    )
    assert [row["frames"] for row in found] == [50, 100, 50, 100]


def decoded(path, *flags):
    done = run_pnc("decode", path, "--json", *flags)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_a_recording_gives_the_true_errors_of_another_decoder(tmp_path):
    schemes = [Cohepnc(**SHORT, theta=0.0, mapping=name) for name in ("adaptive", "xor")]
    schemes.append(Cohepnc(**SHORT, theta=0.0, decoder="separate-two-state", iterations=5))
    found = rows(*schemes, snr_a=[0, 8], snr_b=[-3, 5], paired=True, record=tmp_path / "air")
    flags = [], ["--mapping", "xor"], ["--decoder", "separate-two-state", "--iterations", 5]
    again = [decoded(tmp_path / "air", *each) for each in flags]
    errors = [sum(r["errors"] for r in each if r["point"] == p) for each in again for p in (0, 1)]
    # The recording is cut into other chunks, which moves the estimate of the DC a little.
    assert errors == pytest.approx([row["rer"] * 20 * 1024 for row in found], rel=0.15)
    assert errors[1] == 0 and errors[3] > 0 and len(again[0]) == 40
    assert_refused(run_pnc("decode", tmp_path / "air", "-k", 600), "k cannot change")


def test_a_recording_of_cnc2_can_be_decoded_as_acnc(tmp_path):
    rows(Cnc2(**SHORT), snr=-2, record=tmp_path / "air")
    own, joint = (
        sum(record["errors"] for record in decoded(tmp_path / "air", *flags))
        for flags in ([], ["--decoder", "three-state"])
    )
    assert joint < own


def test_the_stored_recording_of_a_trial():
    (burst,) = decoded(ROOT / "tests/fixtures/trial.sigmf-meta")
    assert (burst["bits"], burst["errors"]) == (128, 0)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("cnc1", "cnc1 runs only in the simulator"),
        ("udc", "udc runs only in the simulator"),
        ("nothing", "a trial takes cohepnc, acnc"),
        ("cohepnc --channel fast", "no channel"),
        ("cohepnc --vary csi_error=0,0.1", "no csi_error"),
        ("cohepnc --coherence 5", "no coherence"),
        ("cohepnc --antennas 2", "no antennas"),
        ("acnc --new-interleaver", "no new_interleaver"),
        ("acnc --doppler 5", "cannot go with doppler"),
        ("cohepnc --tx-gain 3", "--tx-gain is for a radio"),
        ("cohepnc --channel 1", "--channel is for a radio"),
        ("cohepnc --profile pluto", "needs --role"),
        ("cohepnc --role a --drop 0.1", "--drop is for the virtual air"),
        ("cohepnc --role a --jobs 2", "takes no jobs"),
        ("cohepnc --role a --record x", "only the relay"),
        ("cohepnc --role relay --theta 0", "can hold a theta"),
        ("acnc --role relay --theta 0", "can hold a theta"),
        ("cohepnc --role relay --vary k=100,200", "k changes what the ends send"),
        ("cohepnc --record x --jobs 2", "one job"),
        ("cohepnc -k 200000", "a burst holds 1048576"),
    ],
)
def test_refusals(line, cause, tmp_path):
    assert_refused(run_pnc("trial", *line.split(), "--snr", 3, cwd=tmp_path), cause)
    assert not list(tmp_path.iterdir())


def test_python_refuses_other_schemes_by_name():
    class Mine(Cohepnc):
        pass

    for scheme, cause in ((Cnc1(), "cnc1 runs only"), (Mine(), "the class Mine is none")):
        with pytest.raises(ValueError, match=cause):
            pnc.trial(scheme, snr=0)
