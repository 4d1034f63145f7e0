"""A user's rate control, scheduler and pair decoder."""

import json
import re
import sys

import numpy as np
import pytest
from gnuradio import pnc

from examples.running import run
from helpers import ROOT, run_pnc

EXAMPLES = ROOT / "examples/radio"
STEADY = {"uplink": {"a": "qpsk 1/2", "b": "bpsk 1/2"}, "downlink": dict.fromkeys("ab", "qpsk 2/3")}


def part(kind, **methods):
    return type("Mine", (kind,), methods)()


def fail(*_):
    raise ZeroDivisionError("oops")


def rig_with(profile=None, **parts):
    profile = pnc.Profile(**profile or {"rung": "qpsk-bpsk 1/2"})
    return pnc.Rig(profile, pnc.Conditions(snr_a=20, snr_b=14), **parts)


def figures_of(name, folder):
    path = EXAMPLES / f"own_{name}.py"
    assert len(path.read_text().splitlines()) < 40
    lines = run([sys.executable, path], folder).splitlines()
    return [float(re.search(r"[\d.]+", line)[0]) for line in lines]


@pytest.mark.parametrize(("name", "least"), [("rate_control", 0.4), ("pair_decoder", 0.8)])
def test_an_example_carries_data(name, least, tmp_path):
    ours, own = figures_of(name, tmp_path)
    assert own > least * ours > 100
    assert own != ours or name == "pair_decoder"


def test_the_example_scheduler_favours_a(tmp_path):
    assert figures_of("scheduler", tmp_path) == pytest.approx([1, 3], rel=0.15)


def test_a_rate_control_is_told_of_the_channel_and_obeyed():
    told = []
    mine = part(
        pnc.RateControl,
        measure=lambda _, measurement: told.append(measurement),
        choose=lambda _: pnc.Rates(**STEADY),
    )
    rig = rig_with({"adaptive": True}, rate_control=mine)
    rig.saturate(20)
    used = {(row["ends"], row["rung"]) for row in rig.relay.status(rungs=True)["rungs"]}
    assert used == {("a", "qpsk 1/2"), ("b", "bpsk 1/2"), ("a", "qpsk 2/3"), ("b", "qpsk 2/3")}
    for end, snr in (("a", 20), ("b", 14)):
        measured = [10 ** (each.uplink / 10) for each in told if each.end == end]
        assert 10 * np.log10(np.mean(measured)) == pytest.approx(snr, abs=1.5)


def word(words, **changes):
    sound = {"bits": np.zeros((2, words.code.k), np.uint8), "mapping": "c1"}
    return pnc.RelayDecoded(**{"iterations": 1, "converged": True} | sound | changes)


def decoding(**changes):
    return lambda _, words: [word(words, **changes)] * len(words.y)


@pytest.mark.parametrize(
    ("name", "methods", "cause"),
    [
        ("rate_control", {}, "in choose: NotImplementedError"),
        ("rate_control", {"choose": lambda _: "fast"}, "'fast' in place of a Rates"),
        ("rate_control", {"choose": lambda _: pnc.Rates({}, {})}, "uplink must have a rung"),
        ("rate_control", {"choose": lambda _: pnc.Rates(**STEADY), "report": fail}, "report.*oops"),
        ("scheduler", {"grant": fail}, r"in grant: ZeroDivisionError: oops \(test_parts.py, line"),
        ("scheduler", {"grant": lambda *_: None}, "None in place of a list"),
        ("scheduler", {"grant": lambda *_: [pnc.Grant("a", 1)] * 2}, "in two grants"),
        ("scheduler", {"grant": lambda *_: [pnc.Grant("a", 10**6)]}, "units"),
        ("pair_decoder", {"decode": fail}, "in decode.*oops"),
        ("pair_decoder", {"decode": lambda *_: []}, "0 answers"),
        ("pair_decoder", {"decode": decoding(mapping="c77")}, "c77"),
        ("pair_decoder", {"decode": decoding(bits=np.zeros(3))}, "bits"),
        ("pair_decoder", {"decode": decoding(converged=np.ones(2, bool))}, "must be one bool"),
        ("pair_decoder", {"rate": lambda *_: np.nan}, "in rate"),
    ],
)
def test_a_part_that_fails_ends_the_node_by_name(name, methods, cause):
    kind = getattr(pnc, name.title().replace("_", ""))
    with pytest.raises(pnc.PartFailed, match=f"the {name} Mine failed.*{cause}"):
        rig_with(**{name: part(kind, **methods)}).saturate(20)


@pytest.mark.parametrize("profile", [{"rung": "qpsk-bpsk 1/2"}, {"k": 1024}], ids=str)
def test_either_link_asks_the_pair_decoder_and_does_not_believe_wrong_words(profile):
    calls, random = [], np.random.default_rng(0)

    def guess(_, words):
        calls.append(words)
        return [word(words, bits=random.integers(0, 2, (2, words.code.k))) for _ in words.y]

    rig = rig_with(profile, pair_decoder=part(pnc.PairDecoder, decode=guess))
    rig.saturate(25)
    assert len(calls) > 5
    assert rig.relay.counters["coded"] == 0


def test_a_part_must_be_an_instance_that_the_link_can_use():
    with pytest.raises(ValueError, match=r"instance of a pnc\.Scheduler"):
        pnc.make_node(pnc.Profile(adaptive=True), "relay", scheduler=pnc.FairScheduler)
    with pytest.raises(ValueError, match="takes no rate_control"):
        pnc.make_node(pnc.Profile(), "relay", rate_control=pnc.Ladder())


@pytest.mark.parametrize("recording", ["relay", "adaptive"])
def test_decode_takes_a_pair_decoder(recording, tmp_path):
    decode = "decode", ROOT / f"tests/fixtures/{recording}.sigmf-meta", "--json", "--pair-decoder"
    done = run_pnc(*decode, f"{EXAMPLES}/own_pair_decoder.py:AlwaysJoint")
    assert json.loads(done.stdout)["content"] == "coded"


@pytest.mark.parametrize(
    ("suffix", "cause"),
    [
        (":Mine", "Mine failed in decode: ZeroDivisionError: division by zero (mine.py, line 5)"),
        (":No", "no class 'No'"),
        (":Other", "Other is no subclass of pnc.PairDecoder"),
        ("", "names no class"),
    ],
)
def test_a_command_says_what_is_wrong_with_a_parts_file(suffix, cause, tmp_path):
    (tmp_path / "beside.py").write_text("ZERO = 0")
    (tmp_path / "mine.py").write_text(
        "from gnuradio import pnc\n"
        "from beside import ZERO\n"
        "class Mine(pnc.PairDecoder):\n"
        "    def decode(self, words):\n"
        "        return 1 / ZERO\n"
        "class Other(pnc.Scheduler): ...\n"
    )
    recording = ROOT / "tests/fixtures/adaptive.sigmf-meta"
    failed = run_pnc("decode", recording, "--pair-decoder", f"{tmp_path}/mine.py{suffix}")
    assert failed.returncode and cause in failed.stderr and "Traceback" not in failed.stderr
