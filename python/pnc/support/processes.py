"""Child processes that end with their parent, even if it is killed."""

import os
import threading
from collections.abc import Callable
from typing import Any

FOLLOW_STDIN = "PNC_EXIT_WITH_STDIN"
"""In the environment, it tells `pnc` that the parent holds the other end of standard input."""
STUCK = threading.Event()
"""Set once a driver has kept threads that cannot be ended. The interpreter's own exit could then
hang or abort."""


def exit_after(wait: Callable[[], Any]) -> None:
    def watch() -> None:
        wait()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
