"""Every flag of the commands that end by themselves, given values that make no sense."""

import importlib
import signal
import warnings

import click
import pytest
from gnuradio.pnc import cli

from helpers import ROOT

pytestmark = pytest.mark.slow
FIXTURES = ROOT / "tests/fixtures"
SMALL = "--snr 3 --frames 2 --jobs 1 -k 64"
COMMANDS = {
    **{
        f"sim {name}": SMALL
        for name in ("cohepnc", "acnc", "cnc1", "gjcnc", "p2p", "udc", "classical", "analog")
    },
    "sim hpnc": SMALL + " --lambda1 1.5 --lambda2 1.5",
    "trial cohepnc": SMALL,
    "design exit": "--snr-a 3 --snr-b 0 --modulations bpsk-bpsk --iterations 1 --force",
    "design udc": "",
    "design protograph": "--generations 1",
    "design hpnc": "--snr-a 15 --snr-b 9 --variant bpsk-bpsk",
    "plot": f"{FIXTURES}/result.json --force --out figure.png",
    "reproduce": "udc-15 --jobs 1",
    "decode": f"{FIXTURES}/relay.sigmf-meta",
    "exchange": f"{FIXTURES}/code.alist {FIXTURES}/code.alist --out got -k 512",
}
VALUES = ["-1", "0", "1e99", "-1e99", "1e-99", "nan", "inf", "", "x\udcff", "1,,2", "9" * 30]
# An address would be dialled.
LEFT_OUT = {"scheduler"}


def flags_of(words):
    command = importlib.import_module(f"{cli.__name__}.{words[0]}").command
    for word in words[1:]:
        command = command.get_command(None, word)
    options = [p for p in command.params if isinstance(p, click.Option) and not p.is_flag]
    return [option.opts[-1] for option in options if option.name not in LEFT_OUT]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_works_or_says_why_not(name, tmp_path, monkeypatch, capfdbinary):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    warnings.simplefilter("error", RuntimeWarning)
    good = [*name.split(), *COMMANDS[name].split()]
    assert cli.main(good) == 0
    for flag in flags_of(name.split()):
        for value in VALUES:
            capfdbinary.readouterr()
            status = cli.main([*good, flag, value])
            out, errors = capfdbinary.readouterr()
            assert status == 0 or errors.splitlines()[-1].startswith(b"pnc: "), (flag, value)
            assert b" nan" not in out, (flag, value)
