import os
import re
import subprocess

from helpers import ROOT


def test_ctest_runs_the_blocks_tests_without_any_set_up():
    bare = {k: v for k, v in os.environ.items() if k != "PYTHONPATH" and "PYTEST" not in k}

    def ctest(*flags):
        return subprocess.check_output(
            ["ctest", *flags], cwd=ROOT / "build/cmake", env=bare, text=True
        )

    assert {"qa_relaying", "qa_restarts", "qa_radio_node"} <= set(ctest("-N").split())
    assert re.search("100% tests passed.* out of 1$", ctest("-R", "qa_nodes"), re.M)
