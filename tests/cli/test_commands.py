import os

import pytest
from pnc_launcher.advice import to_install
from pnc_launcher.doctor import cure_for

from helpers import assert_refused, pnc_json, run_pnc, run_python


@pytest.mark.slow
def test_demo():
    done = run_pnc("demo")
    assert done.returncode == 0, done.stderr
    xor, adaptive = (line for line in done.stdout.splitlines() if "map, 20 dB" in line)
    assert " 0 of" in adaptive
    assert " 0 of" not in xor
    assert "verified" in done.stdout
    assert "Msymbol/s" in done.stdout


@pytest.mark.slow
def test_bench_compares_like_with_like():
    rows = {row["name"]: row["value"] for row in pnc_json("bench --seconds 0.2")}
    ours, theirs = (value for name, value in rows.items() if name.endswith("frame errors"))
    assert ours <= theirs < 6
    assert 2 < rows["the same, iterations"] < 5


def test_sim_points_and_keys():
    points = pnc_json("sim cohepnc -k 64 --snr-a 0:1:0.5 --snr-b -1.5 --frames 21")
    assert [(p["snr_a"], p["snr_b"], p["frames"]) for p in points] == [
        (snr, -1.5, 21) for snr in (0, 0.5, 1)
    ]
    for point in points:
        assert point["ber"] == pytest.approx((2 * point["ber_ab"] + point["ber_ba"]) / 3)
        assert 0 < point["rer"] < point["fer"]


@pytest.mark.slow
def test_sim_stops_on_errors_alike_on_any_number_of_cores():
    line = "sim p2p -k 64 --snr-a -4,-3 --errors 20 --jobs"
    points = pnc_json(line, 1)
    assert points == pnc_json(line, 3)
    assert all(20 <= point["fer"] * point["frames"] < 36 for point in points)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sim nothing --snr 0", "nothing"),
        ("sim cohepnc", "snr"),
        ("sim cohepnc --snr-a 0", "snr-b"),
        ("sim cohepnc --snr abc", "'abc' is no SNR"),
        ("sim cohepnc --snr 5:0:1", "reversed"),
        ("sim cohepnc --snr 0:1:0", "step of 0"),
        ("sim cohepnc --snr 0:10:1e-9", "limit"),
        ("sim cohepnc --snr 1e9", "120"),
        ("sim cohepnc --snr 0 --mapping c9", "c9"),
        ("sim cohepnc --snr 0 --frames 0", "frames"),
        ("sim cohepnc --snr 0 --theta nan", "theta"),
        ("sim cohepnc --snr 0 -k 99999999999", "whole number"),
        ("sim p2p --snr 0 -q 1", "q must"),
        ("sim p2p --snr 0 --seed -1", "seed"),
        ("sim p2p --snr 0 --jobs 0", "jobs"),
        ("bench --simd MMX", "MMX"),
    ],
)
def test_bad_usage(line, cause):
    assert_refused(run_pnc(*line.split()), cause)


@pytest.mark.slow
def test_doctor_passes_a_sound_install():
    done = run_pnc("doctor")
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
def test_doctor_and_launcher_explain_a_broken_install(tmp_path):
    (tmp_path / "gnuradio/pnc").mkdir(parents=True)
    (tmp_path / "gnuradio/pnc/__init__.py").write_text(
        "raise ImportError('generic_type: referenced unknown base type \"gr::block\"')"
    )
    broken = os.environ | {"PYTHONPATH": f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}"}
    for command in ("doctor", "demo"):
        done = run_pnc(command, env=broken)
        assert done.returncode == 1
        assert to_install("pybind11-dev", "pybind11") in done.stdout + done.stderr
        assert "Traceback" not in done.stderr


def test_doctor_names_a_python_that_sees_gnuradio():
    assert "--system-site-packages" in cure_for("No module named 'gnuradio'")


@pytest.mark.slow
def test_demo_over_the_air():
    done = run_pnc("demo", "--link", "air")
    ours, routing = zip(
        *(map(int, line.split()[-2:]) for line in done.stdout.splitlines()[5:]), strict=True
    )
    assert list(ours) == sorted(ours) and ours[0] > 250 and ours[-1] > 2000
    assert all(first > 1.2 * second for first, second in zip(ours, routing, strict=True))


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], ["scipy", "matplotlib", "gnuradio.pnc.cli.sim"]),
        (["doctor", "--help"], ["scipy", "matplotlib"]),
        (["sim", "p2p", "--snr", "0", "--frames", "1", "--jobs", "1"], ["matplotlib", "zmq"]),
        (["node", "--help"], ["matplotlib", "scipy.signal"]),
    ],
)
def test_a_command_loads_only_what_it_uses(arguments, unused):
    printed = run_python(f"""
        import sys
        from gnuradio.pnc.cli import main
        assert main({arguments}) == 0
        print("loaded:", [name for name in {unused} if name in sys.modules])
    """)
    assert printed.endswith("loaded: []\n")
