import copy
import pickle

import numpy as np
import pytest
from gnuradio import digital, pnc

from helpers import noise, run_python

CODE = pnc.RaCode(32)
PAIR = [digital.constellation_qpsk(), "bpsk"]
Y = noise(np.random.default_rng(0), 4000)
BITS = np.arange(64).reshape(2, 32) % 3 % 2
SENT = pnc.Broadcast(CODE).length


@pytest.mark.parametrize(
    ("thing", "use"),
    [
        (pnc.Decoder(CODE, 3, "flooding", False), lambda it: vars(it.decode(Y[:96].real))),
        (pnc.RelayDecoder(CODE, PAIR, "c2", 2), lambda it: vars(it.decode(Y[:96], 1, 0.5j, 1))),
        (pnc.Broadcast(CODE, PAIR), lambda it: it.modulate("c1", BITS)),
        (pnc.EndDecoder(CODE, "a", PAIR, 2), lambda it: vars(it.decode(Y[:SENT], 1, 1, BITS))),
        (pnc.Hpnc("8qam-case2", 0.6, 0.4, 20), lambda it: vars(it.receive(Y[:20], 1, 0.5j, 1))),
        (pnc.Hpnc(code=CODE, iterations=2), lambda it: vars(it.receive(Y[:96], 1, 0.5j, 1))),
        (pnc.Udc(3, "af", "hard", "qpsk", 12), lambda it: it.receive(Y[: it.n], [1, 1, 1])),
        (pnc.Profile(k=512), lambda it: it.fingerprint),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_copy_does_the_same(thing, use):
    expected = use(thing)
    for twin in (pickle.loads(pickle.dumps(thing)), copy.deepcopy(thing)):
        np.testing.assert_equal(use(twin), expected)


def test_a_subclass_keeps_what_it_added():
    class Named(pnc.RelayDecoder):
        def __init__(self, name):
            super().__init__(CODE)
            self.name = name

    twin = copy.deepcopy(Named("mine"))
    assert (type(twin), twin.name, twin.decode(Y[:96], 1, 1, 1).bits.shape) == (
        Named,
        "mine",
        (2, 32),
    )


@pytest.mark.slow
def test_simulate_in_a_pool():
    printed = run_python(
        """
        import functools, multiprocessing
        from gnuradio import pnc
        run = functools.partial(pnc.simulate, snr=-6, frames=40)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(run, [pnc.sim.P2p(k=64)]).rows() == run(pnc.sim.P2p(k=64)).rows())
        """
    )
    assert printed == "True\n"


@pytest.mark.slow
def test_workers_neither_fork_nor_run_the_script_again(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os\nfrom gnuradio import pnc\nprint('started')\nos.fork = None\n"
        "class Mine(pnc.sim.P2p): pass\n"
        "print(pnc.simulate(Mine(k=64), snr=0, frames=40, jobs=2).rows()[0]['frames'])\n"
    )
    assert run_python(tmp_path / "script.py").split() == ["started", "40"]


class AlwaysWrong(pnc.Scheme):
    def trial(self):
        return lambda frame: {"fer": (1, 1)}


def test_workers_get_a_scheme_from_a_module_that_they_cannot_import():
    assert pnc.simulate(AlwaysWrong(), snr=0, frames=40, jobs=2).rows()[0]["fer"] == 1
