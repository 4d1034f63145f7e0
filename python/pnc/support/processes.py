"""Processes that end when they are told to, and children that end with their parent."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

FOLLOW_STDIN = "PNC_EXIT_WITH_STDIN"
"""In the environment, it tells `pnc` that the parent holds the other end of standard input."""
STUCK = threading.Event()
"""Set once a driver has kept threads that cannot be ended. The interpreter's own exit could then
hang or abort."""
INTERRUPTED = 130
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_GRACE_SECONDS = 4


def exit_after(wait: Callable[[], Any]) -> None:
    def watch() -> None:
        wait()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def ending_on_signals() -> Iterator[None]:
    """Ctrl-C and SIGTERM unwind the stack, which stops radios and removes drafts. Python cannot do
    that within a long call of C++, so after some seconds the process ends as it stands."""
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    has_unwound = threading.Event()

    def watch() -> None:
        with open(reader, "rb", buffering=0) as numbers:
            while number := numbers.read(1):
                if number[0] in _ENDING_SIGNALS and not has_unwound.wait(_GRACE_SECONDS):
                    os.write(2, b"pnc: interrupted\n")
                    os._exit(INTERRUPTED)

    for number in _ENDING_SIGNALS:
        signal.signal(number, signal.default_int_handler)
    earlier = signal.set_wakeup_fd(writer)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        has_unwound.set()
        signal.set_wakeup_fd(earlier)
        os.close(writer)
