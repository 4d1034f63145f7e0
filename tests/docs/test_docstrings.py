import doctest
import importlib
import pkgutil

from gnuradio import pnc

from helpers import can_import


def test_examples_in_docstrings():
    names = [module.name for module in pkgutil.walk_packages(pnc.__path__, "gnuradio.pnc.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in filter(can_import, names)]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10
